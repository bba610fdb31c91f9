// The syntax is that of the Abaqus manual, "Input syntax rules".
#include "io/mesh/formats/abaqus_deck.h"

#include "io/mesh/mesh_limits.h"
#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

void add_parameters(const DeckLine &line, std::size_t first, Card &card) {
  const std::vector<std::string_view> fields = line.fields();
  for (std::size_t i = first; i < fields.size(); ++i) {
    const std::size_t equals = fields[i].find('=');
    card.parameters[folded(fields[i].substr(0, equals))] =
        equals == std::string_view::npos ? "yes" : unquoted(fields[i].substr(equals + 1));
  }
}

} // namespace

std::vector<std::string_view> DeckLine::fields() const {
  std::vector<std::string_view> items;
  for (std::size_t start = 0, end = 0; start < text.size(); start = ++end) {
    for (bool quoted = false; end < text.size() && (quoted || text[end] != ','); ++end)
      quoted = quoted != (text[end] == '"');
    items.push_back(trimmed(text.substr(start, end - start)));
  }
  while (!items.empty() && items.back().empty())
    items.pop_back();
  return items;
}

double DeckLine::real(std::string_view field) const {
  const std::optional<double> value = field.empty() ? 0 : to_printed_number(field);
  if (!value)
    refuse("expected a number, but found " + excerpt(field));
  return *value;
}

std::uint64_t DeckLine::whole_number(std::string_view field) const {
  const double value = to_number(field).value_or(-1);
  if (value < 0 || value > 1e15 || value != std::floor(value))
    refuse("expected the number of a node or an element, but found " + excerpt(field));
  return static_cast<std::uint64_t>(value);
}

void DeckLine::refuse(const std::string &cause) const {
  refuse_mesh_file("line ", number, file->empty() ? "" : " of " + excerpt(*file), ": ", cause);
}

std::string Card::parameter(const std::string &name) const {
  const auto found = parameters.find(name);
  return found == parameters.end() ? "" : found->second;
}

std::string Card::name() const {
  return std::string(trimmed(line.text.substr(0, std::min<std::size_t>(line.text.find(','), 40))));
}

AbaqusDeck::AbaqusDeck(const MeshFile &file)
    : main_folder(file.path.parent_path()),
      bytes_left(std::min<double>(mesh_limits::file_bytes,
                                  file.most_bytes / mesh_limits::bytes_of_file_byte) -
                 file.bytes.size()) {
  read(file.path, text_of(file), "");
}

void AbaqusDeck::read(const std::filesystem::path &path, std::string text,
                      const std::string &name) {
  DeckLine line{{}, &texts.emplace_back(name), 0};
  std::string_view rest = texts.emplace_back(std::move(text));
  const auto next_line = [&] {
    line.text = trimmed(take_line(rest));
    ++line.number;
  };
  while (!rest.empty()) {
    next_line();
    if (line.text.empty() || line.text.substr(0, 2) == "**")
      continue;
    if (line.text[0] != '*') {
      if (cards.empty())
        line.refuse("data stand before the first keyword");
      cards.back().data.push_back(line);
      continue;
    }
    Card card{line, folded(line.fields()[0].substr(1)), {}, {}};
    add_parameters(line, 1, card);
    // A comma at the end announces more parameters, but some writers put one before data too.
    while (!line.text.empty() && line.text.back() == ',' &&
           rest.substr(0, rest.find('\n')).find('=') != std::string_view::npos &&
           trimmed(rest.substr(0, 80)).substr(0, 1) != "*") {
      next_line();
      add_parameters(line, 0, card);
    }
    if (card.keyword != "include")
      cards.push_back(card);
    if (card.keyword == "include" ||
        ((card.keyword == "node" || card.keyword == "element") && !card.parameter("input").empty()))
      include(card, path.parent_path());
  }
}

/// Abaqus looks in the folder of the job, and some writers mean that of the including file.
void AbaqusDeck::include(const Card &card, const std::filesystem::path &folder) {
  std::string name = card.parameter("input");
  std::replace(name.begin(), name.end(), '\\', '/');
  if (name.empty())
    card.line.refuse("*Include names no input");
  if (included.size() == limits::included_files)
    card.line.refuse(message("more includes than the limit of ", limits::included_files,
                             "; does a file include itself?"));
  std::error_code ignored;
  const std::filesystem::path path =
      std::filesystem::exists(main_folder / name, ignored) ? main_folder / name : folder / name;
  std::string text;
  try {
    text = read_text_file(path, static_cast<std::size_t>(std::max(bytes_left, 0.)));
  } catch (const InputError &error) {
    card.line.refuse("the included file " + excerpt(name) + " fails: " + error.cause());
  }
  bytes_left -= text.size();
  included.push_back(path);
  read(path, std::move(text), name);
}

} // namespace splinewave::internal
