#include "io/data_files/table_notes.h"

#include "io/text/text_tools.h"

#include <algorithm>
#include <set>

namespace splinewave::internal {
namespace {

/// Neither a number, nor a damaged one, nor a word for a missing one.
bool is_note(std::string_view cell) {
  static const std::set<std::string> missing = {"nan", "inf", "infinity", "na", "n/a", "null"};
  const std::size_t start = cell.find_first_not_of("+-.,");
  return start != std::string_view::npos && !is_digit(cell[start]) && !is_spreadsheet_error(cell) &&
         missing.count(lower_case(cell.substr(start))) == 0;
}

} // namespace

/// All that follows a note and the last number is part of that note, which may hold delimiters.
bool TableNotes::learn(const TableRow &row) {
  of_numbers.assign(row.leading_empty, false);
  std::size_t count = 0;
  for (const std::string_view cell : row.cells) {
    if (is_note(cell) && count >= 2)
      break;
    if (!cell.empty() && !is_note(cell) && !is_number(cell))
      return false;
    of_numbers.push_back(is_number(cell));
    count += of_numbers.back() ? 1 : 0;
  }
  return count >= 2;
}

bool TableNotes::has_note(const TableRow &row) {
  const std::size_t end = row.leading_empty + row.cells.size();
  for (std::size_t position = 0; position < of_numbers.size(); ++position)
    if (of_numbers[position] && (position < row.leading_empty || position >= end ||
                                 !is_number(row.cells[position - row.leading_empty])))
      return false;
  for (column = row.leading_empty + 1; column <= end; ++column)
    if (example = row.cells[column - 1 - row.leading_empty]; is_note(example))
      return true;
  return false;
}

std::optional<TableNotes> TableNotes::find(std::string_view text) {
  // The last row is no title. Its note may begin like a number, so those before it have a try too.
  std::array<std::string_view, 3> last_rows;
  for (TableLines lines{text}; lines.next();)
    last_rows = {lines.line, last_rows[0], last_rows[1]};
  TableNotes notes;
  TableRow row;
  const auto teaches = [&](std::string_view line) {
    return std::any_of(table_delimiters.begin(), table_delimiters.end(), [&](char delimiter) {
      row.split(line, notes.delimiter = delimiter);
      return notes.learn(row);
    });
  };
  if (std::none_of(last_rows.begin(), last_rows.end(), teaches))
    return std::nullopt;
  for (TableLines lines{text}; lines.next();) {
    row.split(lines.line, notes.delimiter);
    if (notes.has_note(row))
      return notes;
  }
  return std::nullopt;
}

void TableNotes::strip(TableRow &row) const {
  std::vector<std::string_view> kept(row.leading_empty);
  kept.insert(kept.end(), row.cells.begin(), row.cells.end());
  row = {};
  bool in_last_note = false;
  for (std::size_t position = 0; position < kept.size() && !in_last_note; ++position)
    if (is_of_numbers(position) || is_number(kept[position]))
      row.cells.push_back(kept[position]);
    else
      in_last_note = position >= of_numbers.size() && !kept[position].empty();
}

} // namespace splinewave::internal
