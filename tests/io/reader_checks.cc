#include "reader_checks.h"

#include "scratch_folder.h"

#include "io/data_files/gridded_model.h"
#include "io/data_files/signal_table.h"
#include "io/mesh/coarse_mesh.h"
#include "io/mesh/formats/formats.h"
#include "io/parameters/fingerprint.h"
#include "io/parameters/parameter_texts.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <cmath>

namespace splinewave::testing {
namespace {

using namespace internal;

void require(bool condition, const char *what) {
  if (!condition)
    throw std::logic_error(what);
}

template <typename Read>
auto unless_refused(const Read &read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError &error) {
    require(!error.entry().empty() && !error.cause().empty(), "a message lacks a part");
    require(error.cause().find('\n') == std::string::npos, "a message has several lines");
    return {};
  }
}

const ScratchFolder &folder() {
  static const ScratchFolder scratch;
  [[maybe_unused]] static const auto files = {scratch.write("base.prm", "set Space/Degree = 2\n"),
                                              scratch.write("signal.csv", "0,0\n1,2\n2,0\n"),
                                              scratch.write("speed.bin", "AAAABBBBCCCC")};
  return scratch;
}

/// Without separators of folders, no file name leads out of the scratch folder.
std::string confined(std::string text) {
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '/' || (text[i] == '\\' && text[i + 1] != '\n'))
      text[i] = '*';
  return text;
}

bool check_signals(const std::optional<SignalTable> &table) {
  if (!table)
    return false;
  const std::vector<double> &times = table->times;
  require(times.size() >= 2 && !table->columns.empty() &&
              std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) == times.end(),
          "the times do not increase");
  for (const std::vector<double> &column : table->columns) {
    require(column.size() == times.size(), "a column is ragged");
    if (const auto signal = unless_refused([&] { return interpolate_signal(times, column); }))
      for (std::size_t i = 0; i < times.size(); ++i)
        require((*signal)(times[i]) == column[i] &&
                    std::isfinite((*signal)(times[i] / 2 + times[0] / 2)),
                "the spline misses a sample or is not finite");
  }
  return true;
}

bool check_model(const std::string &name, std::string_view bytes, unsigned int dimension) {
  GridDescription grid;
  grid.section = "grid";
  grid.dimension = dimension;
  grid.file = folder().write(name, bytes);
  grid.spacing = {1, 1, 1};
  if (bytes.size() < 32)
    grid.shape = {2, 3};
  const auto read = [&] {
    const GriddedModel model(grid, {{}, {1, 1, 1}});
    model.check_against_mesh({{{}, {1, 1, 1}}},
                             [](auto &points) { return std::vector<int>(points.size()); });
    for (const Position &point : {Position{}, Position{0.5, 0.25}, Position{1, 1}})
      require(model(point) > 0 && std::isfinite(model(point)), "a value is not positive");
    return true;
  };
  return unless_refused(read).has_value();
}

} // namespace

bool check_text(std::string_view bytes) {
  const auto text = unless_refused([&] { return decode_text(bytes, "text"); });
  if (!text)
    return false;
  require(text->find('\r') == std::string::npos && text->find('\0') == std::string::npos,
          "a control character is left");
  require(decode_text(*text, "text") == *text, "decoding twice changes the text");
  return true;
}

bool check_parameters(std::string_view bytes) {
  const auto parameters = unless_refused([&] {
    return read_parameters(folder().write("case.prm", confined(decode_text(bytes, "text"))));
  });
  if (!parameters)
    return false;
  const TimeSection &time = parameters->time;
  require(time.final_time > 0 && time.regularity >= 1 &&
              time.regularity < static_cast<int>(time.degree),
          "the time space is impossible");
  const std::string fingerprint = problem_fingerprint(*parameters);
  const Parameters again =
      read_parameters(folder().write("output/parameters.prm", parameters_as_used(*parameters)));
  require(problem_fingerprint(again) == fingerprint, "parameters.prm is another problem");
  return true;
}

bool check_formula(std::string_view bytes) {
  const FormulaScope scope = {3, true, true, {{"c", -2.5}}};
  const auto formula = unless_refused([&] { return Formula("formula", bytes, scope); });
  if (!formula)
    return false;
  const auto value = [](const Formula &f) {
    return unless_refused([&] { return f({0.25, -1.5, 3}, 0.75, 2); });
  };
  const std::optional<double> found = value(*formula);
  require(std::isfinite(found.value_or(0)), "a value is not finite");
  require(value(Formula(*formula)) == found, "a copy has another value");
  return true;
}

bool check_table(std::string_view bytes) {
  return check_signals(unless_refused([&] { return parse_signal_table(bytes, "table"); }));
}

bool check_wav(std::string_view bytes) {
  return check_signals(unless_refused([&] { return parse_wav(bytes, "wav"); }));
}

bool check_grid(std::string_view bytes) {
  return check_model("case.bin", bytes, 2);
}

bool check_segy(std::string_view bytes) {
  return check_model("case.sgy", bytes, 2) || check_model("case.sgy", bytes, 3);
}

bool check_mesh_file(std::string_view bytes, const std::string &suffix) {
  const bool may_include = trimmed(head_of(bytes)).substr(0, 1) == "*";
  const auto read_in = [&](unsigned int dimension) {
    const std::string own = may_include ? confined(decode_text(bytes, "text")) : std::string(bytes);
    auto file = read_mesh_file({folder().path / ("mesh" + suffix), own, dimension, "", 1e8});
    if (!file)
      return false;
    CheckedMesh mesh = internal::check_mesh(std::move(*file), dimension);
    const CoarseMesh coarse =
        make_coarse_mesh(mesh, decide_split(mesh, bytes.size() % 4 == 0 ? "A reason" : ""));
    for (const auto &[face, id] : coarse.boundary_ids)
      require(mesh.boundaries.numbers.count(id) > 0, "a face has an unknown id");
    for (const CoarseCell &cell : coarse.cells)
      require(mesh.materials.numbers.count(cell.material) > 0, "a cell has an unknown id");
    unless_refused([&] { return mesh.boundaries.find("ends", "Boundary/Neumann"); });
    return true;
  };
  for (const unsigned int dimension : {2, 3, 1})
    if (unless_refused([&] { return read_in(dimension); }).value_or(false))
      return true;
  return false;
}

bool check_mesh(std::string_view bytes) {
  const char *const suffix = std::getenv("SPLINEWAVE_SUFFIX");
  return check_mesh_file(bytes, suffix == nullptr ? ".msh" : suffix);
}

std::string mutated(std::string bytes, std::mt19937 &random) {
  static const std::string syntax = " \t\r\n\\#\"(),;:=.-e019";
  for (int edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random() % bytes.size(), length = 1 + random() % 8;
    switch (random() % 4) {
    case 0:
      bytes[at] = static_cast<char>(random());
      break;
    case 1:
      bytes.insert(at, 1, syntax[random() % syntax.size()]);
      break;
    case 2:
      bytes.erase(at, length);
      break;
    default:
      bytes.insert(at, bytes.substr(random() % bytes.size(), length));
    }
  }
  return bytes;
}

} // namespace splinewave::testing
