#include "table.h"

#include <splinewave/error.h>

#include <cmath>
#include <fstream>
#include <iomanip>
#include <sstream>

namespace splinewave::benchmark {
namespace {

void write_line(std::ostream &out, const Row &row, std::string Row::Cell::*part) {
  const char *separator = "";
  for (const Row::Cell &cell : row.cells) {
    out << separator;
    if ((cell.*part).find_first_of(",\"\n") == std::string::npos)
      out << cell.*part;
    else
      out << std::quoted(cell.*part, '"', '"');
    separator = ",";
  }
  out << '\n';
}

} // namespace

void Row::add(const std::string &column, const std::string &text) {
  cells.push_back({column, text});
}

void Row::add(const std::string &column, double value) {
  std::ostringstream text;
  text << std::setprecision(value == std::round(value) ? 15 : 4) << value;
  add(column, text.str());
}

void Row::append(const Row &other) {
  cells.insert(cells.end(), other.cells.begin(), other.cells.end());
}

std::string to_text(const Row &row) {
  std::ostringstream text;
  for (const Row::Cell &cell : row.cells)
    text << std::left << std::setw(36) << cell.column << cell.text << '\n';
  return text.str();
}

void write_csv(const std::filesystem::path &file, const std::vector<Row> &rows) {
  std::filesystem::path draft = file;
  draft += ".part";
  std::ofstream out(draft);
  write_line(out, rows.at(0), &Row::Cell::column);
  for (const Row &row : rows)
    write_line(out, row, &Row::Cell::text);
  out.close();
  std::error_code failure;
  if (out)
    std::filesystem::rename(draft, file, failure);
  if (!out || failure) {
    std::filesystem::remove(draft, failure);
    throw RunError(file.string() + " could not be written");
  }
}

} // namespace splinewave::benchmark
