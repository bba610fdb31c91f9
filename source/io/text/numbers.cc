#include "io/text/numbers.h"

#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Whether a comma between these two could be the decimal mark of one number.
bool could_be_one_number(std::string_view left, std::string_view right) {
  return left.find_first_of(".eEdD") == std::string_view::npos && is_digit(right.front()) &&
         right.find('.') == std::string_view::npos;
}

} // namespace

std::optional<double> to_number(std::string_view text, char decimal_mark) {
  text = trimmed(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  std::array<char, 400> digits;
  if (text.empty() || text.size() > digits.size())
    return {};
  char *end = digits.data();
  for (const char c : text)
    if (is_digit(c) || c == '-' || c == '+')
      *end++ = c;
    else if (c == decimal_mark)
      *end++ = '.';
    else if (c == 'e' || c == 'E' || c == 'd' || c == 'D')
      *end++ = 'e';
    else
      return {};

  double value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (stop != end)
    return {};
  if (error == std::errc())
    return value;
  long double wide = 1; // The far tail of a pulse may lie below the range of a double.
  std::from_chars(digits.data(), end, wide);
  return std::abs(wide) < 1 ? std::optional<double>(wide) : std::nullopt;
}

std::optional<double> to_printed_number(std::string_view text, char decimal_mark) {
  text = trimmed(text);
  const std::optional<double> plain = to_number(text, decimal_mark);
  const std::size_t sign = text.find_last_of("+-");
  if (plain || sign == std::string_view::npos || sign + 4 != text.size() || text[sign + 1] == '0' ||
      text.find(decimal_mark) > sign)
    return plain;
  return to_number(std::string(text).insert(sign, "e"), decimal_mark);
}

double parse_number(std::string_view text, const std::string &entry) {
  if (const std::optional<double> value = to_number(text))
    return *value;
  if (text.find(',') != std::string_view::npos)
    throw InputError(entry, excerpt(text) + " is not one number: write a decimal point, not a "
                                            "comma, and no separator of thousands");
  throw InputError(entry, excerpt(text) + " is not a finite number");
}

std::uint64_t parse_whole_number(std::string_view text, std::uint64_t least, std::uint64_t most,
                                 const std::string &entry) {
  text = trimmed(text);
  const std::optional<double> value = to_number(text);
  if (!value || *value != std::floor(*value))
    throw InputError(entry, excerpt(text) + " is not a whole number");
  if (text.size() > 4 && text.substr(text.size() - 4) == ".000" && *value != 0)
    throw InputError(entry,
                     excerpt(text) + " may hold a separator of thousands: write digits only");
  if (*value < static_cast<double>(least))
    throw InputError(entry,
                     number_text(*value) + " is below the least value, " + std::to_string(least));
  if (*value > static_cast<double>(most))
    throw InputError(entry, excerpt(text) + " is above the limit of " + std::to_string(most));
  return static_cast<std::uint64_t>(*value);
}

std::vector<double> parse_numbers(std::string_view text, std::size_t max_count,
                                  const std::string &entry) {
  text = trimmed(text);
  std::vector<double> numbers;
  std::string_view previous, separator;
  bool doubtful_comma = false, other_separator = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of(",; \t"));
    if (word.empty() || std::count_if(separator.begin(), separator.end(),
                                      [](char c) { return c == ',' || c == ';'; }) > 1)
      throw InputError(entry, "a number is missing before " + excerpt(rest));
    if (numbers.size() == max_count)
      throw InputError(entry, excerpt(text) + " has more numbers than the limit of " +
                                  std::to_string(max_count));
    numbers.push_back(parse_number(word, entry));
    if (separator == ",")
      doubtful_comma |= could_be_one_number(previous, word);
    else
      other_separator |= !separator.empty();
    if (doubtful_comma && other_separator)
      throw InputError(entry, excerpt(text) + " may hold decimal commas: write decimal points, "
                                              "and a space after each comma");
    rest.remove_prefix(word.size());
    separator = rest.substr(0, rest.find_first_not_of(",; \t"));
    rest.remove_prefix(separator.size());
    previous = word;
  }
  return numbers;
}

std::string number_text(double value) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

} // namespace splinewave::internal
