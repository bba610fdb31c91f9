#pragma once

#include "base/position.h"
#include "io/data_files/value_type.h"

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace splinewave::internal {

enum class FastestAxis { first, last };
/// What a point beyond the grid gets: a refusal, or the value at the nearest point of the grid.
enum class Outside { refuse, edge };

using GridShape = std::vector<std::uint64_t>;

/// The entries of a section such as "Wave speed grid". Value (i, j) lies at origin + (i, j)
/// spacing.
struct GridDescription {
  std::string section;
  unsigned int dimension = 2;
  std::filesystem::path file;
  /// The number of values along x, y and z. Only a raw file needs it.
  GridShape shape;
  Position origin = {};
  Position spacing = {};
  FastestAxis fastest_axis = FastestAxis::last;
  double scale = 1;
  Outside outside = Outside::refuse;
  /// Of a raw file, as value_type() takes it.
  std::string raw_type = "<f4";
};

/// The values of a grid. They stay as the file stores them, so they take no more memory than it.
struct GridValues {
  GridShape shape;
  std::array<std::uint64_t, 3> strides = {};
  std::string bytes;
  ValueType type;
  std::vector<std::string> notices;

  std::uint64_t size() const { return bytes.size() / type.size; }
  double operator[](std::uint64_t index) const { return type.decode(&bytes[index * type.size]); }
  /// Up to 100,000 values, spread over all.
  std::vector<double> sample() const;
};

/// Reads a raw, .npy or SEG-Y file. Where an array may be meant either way round, `covers_mesh`
/// tells the shapes that can be. An error's entry is the file's name.
GridValues read_grid_file(const GridDescription &grid,
                          const std::function<bool(const GridShape &)> &covers_mesh);

/// One trace for each x, and in 3D for each y too, with the last axis along it.
GridValues read_segy_model(const GridDescription &grid);

/// "(401, 201)"
std::string shape_text(const GridShape &shape);
/// Refuses a shape that does not fit the dimension or the limits.
std::uint64_t count_values(const GridDescription &grid, const GridShape &shape);

} // namespace splinewave::internal
