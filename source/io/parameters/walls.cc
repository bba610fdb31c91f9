#include "io/parameters/walls.h"

#include "base/message.h"
#include "io/data_files/signal_table.h"
#include "io/formulas/formula_syntax.h"
#include "io/parameters/file_names.h"
#include "io/text/checksum.h"
#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <regex>
#include <set>

namespace splinewave::internal {
namespace {

struct WallValue {
  Impedance impedance;
  std::vector<double> frequencies;
  /// The same for all spellings, and for a file wherever it lies.
  std::string canonical;
  std::string portable;
};

std::string text_of_numbers(const std::vector<double> &numbers) {
  std::string text;
  for (const double number : numbers)
    text.append(number_text(number)).append(",");
  return text;
}

/// Other columns than the expected ones would be misread without a sign.
void check_columns(const SignalTable &table, const std::string &name) {
  const std::string wanted = "; it needs the frequency in cycles, and the real and the imaginary "
                             "part of the impedance";
  if (table.columns.size() != 2)
    throw InputError(name, message("it has ", table.columns.size() + 1, " columns", wanted));
  static const std::regex other(
      R"(abs|magn|modulus|phase|angle|\barg|\bdeg|\bdb\b|admit|reflect|alpha|khz|rad/s|omega\s*[,;\t]|[,;\t]\s*"?im.*[,;\t]\s*"?re(al|\b))");
  const std::string header = lower_case(table.header.substr(0, 200));
  if (std::regex_search(header, other) && header.find_first_of(",;\t") != std::string::npos)
    throw InputError(name, "its header is " + excerpt(table.header) + wanted);
}

WallValue read_table(const std::filesystem::path &file) {
  const SignalTable table = parse_signal_table(read_text_file(file, limits::impedance_file_bytes),
                                               file.string(), "frequency");
  check_columns(table, file.string());
  std::vector<std::complex<double>> values;
  for (std::size_t i = 0; i < table.times.size(); ++i)
    values.emplace_back(table.columns[0][i], table.columns[1][i]);
  TextChecksum checksum;
  for (const std::vector<double> &column : {table.times, table.columns[0], table.columns[1]})
    checksum.add(text_of_numbers(column));
  return {{table.times, values}, table.times, checksum.text(), path_text(file, ";\"()")};
}

WallValue read_impedance(const Entry &entry, std::string_view text) {
  const std::filesystem::path file = entry.path_of(unquoted(text));
  std::error_code ignored;
  if (!to_number(text) &&
      (std::filesystem::exists(file, ignored) ||
       std::regex_match(file.extension().string().substr(0, 9), std::regex(R"(\.[A-Za-z]+)"))))
    return read_table(file);
  if (std::regex_search(std::string(text.substr(0, 200)), std::regex(R"([\d.]\s*\*?\s*[ij]\b)")))
    entry.refuse("a complex number for all frequencies is not causal; give a table");
  const double value = *Formula(entry.name(), text, entry.scope({})).constant();
  return {value, {}, number_text(value), std::string(text)};
}

std::vector<Wall> read_walls(Entry &entry, const std::function<WallValue(std::string_view)> &read) {
  std::vector<Wall> walls;
  std::set<std::string> canonical;
  std::vector<std::string> portable;
  if (lower_case(entry.text()) == "none") {
    entry.spell("none");
    return walls;
  }
  for (const std::string_view piece :
       split_formulas(entry.text(), ";", limits::walls, entry.name())) {
    const std::size_t colon = label_end(piece);
    const std::string label(colon == std::string_view::npos ? "all"
                                                            : trimmed(piece.substr(0, colon)));
    const std::string_view text = trimmed(piece.substr(colon + 1));
    if (label.empty() || text.empty())
      entry.refuse(excerpt(piece) + " needs a boundary before its colon, and a value after it");
    std::vector<std::string> names;
    if (lower_case(label) != "all")
      for (const std::string_view name : split_list(label, ",", limits::names, entry.name()))
        names.emplace_back(unquoted(name));
    try {
      const WallValue value = read(text);
      walls.push_back({entry.name(), names, value.impedance, value.frequencies});
      canonical.insert(lower_case(joined(names, ",")) + ":" + value.canonical);
      portable.push_back(label + ": " + value.portable);
    } catch (const InputError &error) {
      entry.refuse(error.entry() == entry.name() ? excerpt(piece) + ": " + error.cause()
                                                 : error.what());
    }
  }
  entry.spell(joined({canonical.begin(), canonical.end()}, ";"));
  entry.spell_with_paths(joined(portable, "; "));
  return walls;
}

} // namespace

std::string Wall::label() const {
  return boundaries.empty() ? "all others" : joined(boundaries, ", ");
}

std::vector<Wall> read_impedances(Entry &entry) {
  return read_walls(entry, [&](std::string_view text) { return read_impedance(entry, text); });
}

std::vector<Wall> read_absorption(Entry &entry, const std::vector<double> &bands) {
  return read_walls(entry, [&](std::string_view text) {
    const std::vector<double> shares = parse_numbers(text, limits::names, entry.name());
    if (shares.size() != 1 && shares.size() != bands.size())
      entry.refuse(message("it has ", shares.size(), " coefficients for ", bands.size(),
                           " Absorption bands; give one for all, or one for each"));
    const bool flat = shares.size() == 1;
    return WallValue{Impedance::from_absorption(flat ? std::vector{1.} : bands, shares),
                     flat ? std::vector<double>() : bands, text_of_numbers(shares),
                     std::string(text)};
  });
}

} // namespace splinewave::internal
