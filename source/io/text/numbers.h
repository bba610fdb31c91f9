#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/// The finite number that all of `text` spells, in any locale. Fortran's 1D-3 is a number too.
std::optional<double> to_number(std::string_view text, char decimal_mark = '.');

/// As to_number(), and also 1.0-101, as Fortran prints an exponent of three digits. That is for
/// files that programs write: a person would mean a difference.
std::optional<double> to_printed_number(std::string_view text, char decimal_mark = '.');

/// As to_number(), but throws an InputError for `entry` that says what is wrong.
double parse_number(std::string_view text, const std::string &entry);

std::uint64_t parse_whole_number(std::string_view text, std::uint64_t least, std::uint64_t most,
                                 const std::string &entry);

/// Numbers between commas, semicolons or spaces. Refuses a list that may hold decimal commas.
std::vector<double> parse_numbers(std::string_view text, std::size_t max_count,
                                  const std::string &entry);

/// The shortest text that reads back as the same number.
std::string number_text(double value);

} // namespace splinewave::internal
