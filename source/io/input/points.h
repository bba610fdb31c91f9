#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/// x, y and z. Those beyond the dimension are 0.
using Coordinates = std::array<double, 3>;

/// "x, y".
Coordinates parse_point(std::string_view text, unsigned int dimension, const std::string &entry);

/**
 * Points, `line(from; to; n)` and `grid(from; to; nx, ny)` between semicolons, in the order given.
 * Both ends belong to a line or grid, and x varies fastest.
 */
std::vector<Coordinates> parse_points(std::string_view text, unsigned int dimension,
                                      std::size_t max_count, const std::string &entry);

/// "(1.25, 0.5)", for messages.
std::string point_text(const Coordinates &point, unsigned int dimension);

} // namespace splinewave::internal
