#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/// In the order in which they are tried.
constexpr std::array<char, 4> table_delimiters = {';', ',', '\t', ' '};

/// With a decimal point or a decimal comma.
bool is_number(std::string_view cell);

/// The lines of a table that hold something, without their comments.
struct TableLines {
  std::string_view rest;
  std::string_view line = {};
  std::size_t number = 0;

  bool next();
};

/// A line in cells, without the empty ones at both ends.
struct TableRow {
  std::size_t leading_empty = 0;
  /// It stops a little above the limit on signals.
  std::vector<std::string_view> cells;

  /// A space as the delimiter stands for any run of spaces and tabs.
  void split(std::string_view line, char delimiter);
};

/// Whether `text` starts with the likes of #N/A or #DIV/0!, which are values and not comments.
bool is_spreadsheet_error(std::string_view text);

} // namespace splinewave::internal
