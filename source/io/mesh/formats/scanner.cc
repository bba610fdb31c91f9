#include "io/mesh/formats/scanner.h"

#include "io/mesh/parts/file_part.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Space, control characters, and the end-of-file mark and padding that some programs add.
bool is_blank(char character) {
  return static_cast<unsigned char>(character) <= ' ';
}

bool ends_line(char character) {
  return character == '\n' || character == '\r';
}

} // namespace

void Scanner::refuse(const std::string &cause) const {
  const std::string place =
      binary ? message("byte ", position)
             : message("line ", 1 + std::count(bytes.begin(), bytes.begin() + position, '\n'));
  refuse_mesh_file(place, section.empty() ? "" : " in " + section, ": ", cause,
                   position == bytes.size() ? "; the file ends there, and may be truncated" : "");
}

void Scanner::refuse_truncated() const {
  refuse_mesh_file("the file is truncated", section.empty() ? "" : ": it ends inside " + section);
}

bool Scanner::at_end_of_line() {
  while (position < bytes.size() && is_blank(bytes[position]) && !ends_line(bytes[position]))
    ++position;
  return position == bytes.size() || ends_line(bytes[position]) || bytes[position] == comment;
}

std::string_view Scanner::peek() {
  while (at_end_of_line() && position < bytes.size())
    rest_of_line();
  std::size_t end = position;
  while (end < bytes.size() && !is_blank(bytes[end]) && bytes[end] != comment)
    ++end;
  return bytes.substr(position, end - position);
}

std::string_view Scanner::word() {
  const std::string_view found = peek();
  if (found.empty())
    refuse_truncated();
  position += found.size();
  return found;
}

std::string_view Scanner::rest_of_line() {
  const std::size_t start = position;
  while (position < bytes.size() && !ends_line(bytes[position]))
    ++position;
  const std::string_view line = bytes.substr(start, position - start);
  if (position < bytes.size())
    position += bytes.substr(position, 2) == "\r\n" ? 2 : 1;
  return line;
}

void Scanner::skip_past(std::string_view mark) {
  constexpr std::size_t stretch = 1U << 20U;
  for (std::size_t from = position; from < bytes.size(); from += stretch) {
    if (part != nullptr)
      part->passed(from);
    if (const std::size_t found = bytes.substr(from, stretch + mark.size()).find(mark);
        found != std::string_view::npos) {
      position = from + found + mark.size();
      return;
    }
  }
  refuse_truncated();
}

void Scanner::skip_lines(std::uint64_t number) {
  position = part->after_lines(position, number);
}

void Scanner::end_record(std::size_t start) {
  const bool is_last_word = at_end_of_line();
  rest_of_line();
  part->passed(position);
  if (!is_last_word || bytes.find('\n', start) + 1 != position)
    refuse("a node or an element does not fill exactly one line");
}

void Scanner::skip_words(std::uint64_t number) {
  for (; number > 0; --number)
    word();
}

std::string_view Scanner::take(std::uint64_t size) {
  binary = true;
  if (size > bytes.size() - position)
    refuse_truncated();
  if (part != nullptr)
    part->passed(position);
  position += size;
  return bytes.substr(position - size, size);
}

template <typename Number>
Number Scanner::parse(const char *expected) {
  const std::string_view text = word();
  const char *const end = text.data() + text.size();
  Number value{};
  const auto result = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  if (result.ec == std::errc() && result.ptr == end)
    return value;
  if constexpr (std::is_floating_point_v<Number>) {
    // Gmsh rounds the largest double upwards when it writes the bounding box of an empty entity.
    if (text.substr(text[0] == '-' ? 1 : 0) == "1.797693134862316e+308")
      return text[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    if (const std::optional<double> number = to_printed_number(text))
      return *number;
  }
  refuse(text[0] == '$' ? "the section is truncated: it holds fewer entries than it announces"
                        : message("expected ", expected, ", but found ", excerpt(text)));
}

std::int64_t Scanner::integer() {
  return parse<std::int64_t>("a whole number");
}

std::uint64_t Scanner::count() {
  return parse<std::uint64_t>("a whole number without a sign");
}

double Scanner::real() {
  return parse<double>("a number");
}

Position Scanner::point(unsigned int dimension) {
  Position result{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
    result[axis] = real();
  return result;
}

} // namespace splinewave::internal
