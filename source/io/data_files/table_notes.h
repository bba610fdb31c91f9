#pragma once

#include "io/data_files/table_rows.h"

#include <optional>

namespace splinewave::internal {

/**
 * The columns of a table that hold notes beside its numbers.
 *
 * The last row shows the delimiter and the columns of numbers. The table has notes if some row has
 * numbers in all of those, and words in another. A number in another column is never dropped, so
 * the row is then refused as too long.
 */
class TableNotes {
public:
  /// Nothing if the table has no notes.
  static std::optional<TableNotes> find(std::string_view text);

  /// Removes the cells of the other columns from a row that was split at `delimiter`.
  void strip(TableRow &row) const;

  char delimiter = ',';
  /// For the user: the first note, and its column from 1 on.
  std::string_view example;
  std::size_t column = 0;

private:
  bool learn(const TableRow &row);
  bool has_note(const TableRow &row);
  bool is_of_numbers(std::size_t position) const {
    return position < of_numbers.size() && of_numbers[position];
  }

  std::vector<bool> of_numbers;
};

} // namespace splinewave::internal
