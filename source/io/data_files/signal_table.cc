#include "io/data_files/signal_table.h"

#include "io/data_files/table_notes.h"
#include "io/text/input_file.h"
#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <optional>

namespace splinewave::internal {
namespace {

bool names_time(std::string_view cell) {
  const std::string word = lower_case(trimmed(cell.substr(0, cell.find_first_of("([/"))));
  return word == "t" || word == "time";
}

class TableReader {
public:
  TableReader(std::string_view text, const std::string &name, const std::string &axis)
      : name(name), axis(axis), lines{text}, notes(TableNotes::find(text)) {}

  SignalTable read() {
    const TableLines start = lines;
    find_first_row();
    first_line = lines.number;
    leading_empty = row.leading_empty;
    table.columns.resize(row.cells.size() - 1);
    if (table.columns.size() > limits::point_sources)
      refuse("more signals than the limit of " + std::to_string(limits::point_sources));
    for (lines = start; lines.next();) {
      split_line();
      if (row.cells.empty())
        continue;
      if (lines.number >= first_line)
        read_samples();
      else if (is_number(row.cells[0]))
        refuse_as_title();
      else if (lines.number == header_line)
        read_header();
    }
    if (table.times.size() < 2)
      throw InputError(name, "a table needs at least two rows of numbers");
    if (doubtful && !comma_is_decimal)
      throw InputError(place(doubtful->first), excerpt(doubtful->second) +
                                                   " may hold a decimal comma or a separator of "
                                                   "thousands; save the table with decimal points");
    if (notes)
      table.ignored = "column " + std::to_string(notes->column) + " holds notes such as " +
                      excerpt(notes->example) + ", and is no signal";
    return std::move(table);
  }

private:
  void split_line() {
    row.split(lines.line, delimiter);
    if (notes)
      notes->strip(row);
  }

  /// The first line of two or more numbers decides the delimiter.
  void find_first_row() {
    std::optional<TableLines> nearly;
    for (std::size_t titles = 0; titles <= limits::signal_title_rows && lines.next(); ++titles) {
      for (const char candidate : table_delimiters) {
        delimiter = notes ? notes->delimiter : candidate;
        split_line();
        if (row.cells.size() >= 2 && std::all_of(row.cells.begin(), row.cells.end(), is_number))
          return;
        if (!nearly && std::any_of(row.cells.begin(), row.cells.end(), is_number))
          nearly = lines;
      }
      header_line = lines.number;
    }
    throw InputError(nearly ? place(nearly->number) : name,
                     "found no row of samples" +
                         (nearly ? ", and " + excerpt(nearly->line) + " is none" : "") +
                         ": each needs a " + axis +
                         " and one or more values, all numbers, between commas, "
                         "semicolons, tabs or spaces");
  }

  /// The line above the first row may name the columns, or be a damaged row of samples.
  void read_header() {
    table.header = lines.line;
    const std::vector<std::string_view> &cells = row.cells;
    const std::size_t width = table.columns.size() + 1;
    const auto time = std::find_if(cells.begin(), cells.end(), names_time);
    if (time == cells.end()) {
      if (cells.size() == width && std::all_of(cells.begin() + 1, cells.end(), [](auto cell) {
            return is_number(cell) || lower_case(cell) == "nan" || is_spreadsheet_error(cell);
          }))
        refuse_as_title();
      return;
    }
    if (delimiter == ' ' || cells.size() == 1) // The spaces may be those of a sentence.
      return;
    if (cells.size() + 1 == width && row.leading_empty == leading_empty + 1)
      refuse(
          "the first column has no name and seems to number the rows; save the table without it");
    if (cells.size() != width)
      refuse("the header names " + std::to_string(cells.size()) + " columns, but line " +
             std::to_string(first_line) + " has " + std::to_string(width) + " numbers");
    time_column = time - cells.begin();
  }

  [[noreturn]] void refuse_as_title() const {
    refuse(excerpt(lines.line) + " is not a whole row of numbers; if it is a title, put # first");
  }

  void read_samples() {
    const std::size_t width = table.columns.size() + 1;
    if (row.cells.size() != width || row.leading_empty != leading_empty)
      refuse(excerpt(lines.line) + " does not fill the " + std::to_string(width) +
             " columns of line " + std::to_string(first_line) + " with one number each");
    if ((table.times.size() + 1) * width > limits::signal_values)
      refuse("more numbers than the limit of " + std::to_string(limits::signal_values));
    const double time = value(time_column);
    if (!table.times.empty() && time <= table.times.back())
      refuse("the " + axis + " " + number_text(time) + " does not come after " +
             number_text(table.times.back()) + "; the column must increase" +
             (delimiter == ',' ? ", and commas separate the columns of this table" : ""));
    table.times.push_back(time);
    for (std::size_t signal = 0; signal + 1 < width; ++signal)
      table.columns[signal].push_back(value(signal + (signal >= time_column)));
  }

  double value(std::size_t column) {
    const std::string_view cell = row.cells[column];
    const std::size_t position = std::min(cell.find(','), cell.find('.'));
    const char mark = position == std::string_view::npos ? '\0' : cell[position];
    const std::optional<double> number = to_printed_number(cell, mark == ',' ? ',' : '.');
    if (!number)
      refuse(excerpt(cell) + " in column " + std::to_string(leading_empty + column + 1) +
             " is not a finite number");
    if (mark != '\0' && decimal_mark != '\0' && mark != decimal_mark)
      refuse(excerpt(cell) + " has another decimal mark than the numbers before it; use one mark, "
                             "and no separator of thousands");
    if (mark != '\0')
      decimal_mark = mark;
    if (mark == ',' && !comma_is_decimal)
      weigh_comma(cell, position);
    return *number;
  }

  /// 1,250 has two meanings. One number such as 0,125 or 1,25 settles them all.
  void weigh_comma(std::string_view cell, std::size_t comma) {
    const std::size_t digits = cell.find_first_not_of("+-");
    const std::string_view tail = cell.substr(comma + 1);
    if (tail.size() != 3 || !std::all_of(tail.begin(), tail.end(), is_digit) || comma == digits ||
        comma > digits + 3 || cell[digits] == '0')
      comma_is_decimal = true;
    else if (!doubtful)
      doubtful = {lines.number, cell};
  }

  std::string place(std::size_t line) const { return name + ":" + std::to_string(line); }

  [[noreturn]] void refuse(const std::string &cause) const {
    throw InputError(place(lines.number), cause);
  }

  const std::string &name;
  const std::string &axis;
  TableLines lines;
  std::optional<TableNotes> notes;
  TableRow row;
  char delimiter = ',';
  char decimal_mark = '\0';
  std::size_t header_line = 0;
  std::size_t first_line = 0;
  std::size_t leading_empty = 0;
  std::size_t time_column = 0;
  bool comma_is_decimal = false;
  std::optional<std::pair<std::size_t, std::string_view>> doubtful;
  SignalTable table;
};

} // namespace

SignalTable parse_signal_table(std::string_view text, const std::string &name,
                               const std::string &axis) {
  return TableReader(text, name, axis).read();
}

SignalTable read_signal_table(const std::filesystem::path &file) {
  if (InputFile input(file);
      starts_like_wav(input.read(0, 12)) || lower_case(file.extension().string()) == ".wav")
    return parse_wav(read_whole_file(file, limits::signal_file_bytes), file.string());
  return parse_signal_table(read_text_file(file, limits::signal_file_bytes), file.string());
}

} // namespace splinewave::internal
