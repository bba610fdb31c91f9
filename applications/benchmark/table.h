#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splinewave::benchmark {

/// The named figures of one case. All rows of a table have the same columns.
struct Row {
  struct Cell {
    std::string column;
    std::string text;
  };

  void add(const std::string &column, const std::string &text);
  void add(const std::string &column, double value);
  void append(const Row &other);

  std::vector<Cell> cells;
};

/// One line for each cell.
std::string to_text(const Row &row);

/// Replaces the file in one step, so that a failure leaves an earlier one whole.
void write_csv(const std::filesystem::path &file, const std::vector<Row> &rows);

} // namespace splinewave::benchmark
