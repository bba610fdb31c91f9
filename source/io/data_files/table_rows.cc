#include "io/data_files/table_rows.h"

#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {

bool is_number(std::string_view cell) {
  return to_printed_number(cell, '.') || to_printed_number(cell, ',');
}

bool TableLines::next() {
  while (!rest.empty()) {
    ++number;
    line = take_line(rest);
    const std::size_t indent = line.find_first_not_of(" \t");
    for (std::size_t i = 0; i < line.size(); ++i)
      if (line[i] == '#' && !is_spreadsheet_error(line.substr(i)) &&
          (line.substr(i + 1, 1) == " " || i == indent))
        line = line.substr(0, i);
    const std::size_t first = line.find_first_not_of(" \t,;\"");
    if (first != std::string_view::npos && line[first] != '%')
      return true;
  }
  return false;
}

void TableRow::split(std::string_view line, char delimiter) {
  constexpr std::size_t too_many = limits::point_sources + 2;
  leading_empty = 0;
  cells.clear();
  std::size_t pending_empty = 0;
  for (std::size_t start = 0, end = 0; start < line.size() && cells.size() < too_many;
       start = ++end) {
    for (bool quoted = false; end < line.size(); ++end)
      if (line[end] == '"')
        quoted = !quoted;
      else if (!quoted && (line[end] == delimiter || (delimiter == ' ' && line[end] == '\t')))
        break;
    const std::string_view cell = end == start ? "" : unquoted(line.substr(start, end - start));
    if (!cell.empty()) {
      cells.resize(std::min(cells.size() + pending_empty, too_many));
      cells.push_back(cell);
      pending_empty = 0;
    } else if (cells.empty()) {
      leading_empty += delimiter != ' ';
    } else {
      pending_empty += delimiter != ' ' && delimiter != '\t'; // Those may only align.
    }
  }
}

bool is_spreadsheet_error(std::string_view text) {
  if (text.substr(0, 1) != "#")
    return false;
  const std::string_view word = text.substr(0, text.substr(0, 12).find_first_of(" \t,;\""));
  return word == "#N/A" || word == "#NV" ||
         (word.size() > 3 &&
          word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1) == word.size() - 1 &&
          (word.back() == '!' || word.back() == '?'));
}

} // namespace splinewave::internal
