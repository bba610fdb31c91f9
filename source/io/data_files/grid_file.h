#pragma once

#include "base/position.h"
#include "io/data_files/value_type.h"
#include "io/text/input_file.h"

#include <mpi.h>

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

/// Where the values of a grid lie in its file. They are read when they are asked for.
struct GridValues {
  InputFile file;
  GridShape shape;
  ValueType type;
  std::array<std::uint64_t, 3> strides = {};
  /// The byte of the first value, and those between two lines along the fastest axis.
  std::uint64_t start = 0;
  std::uint64_t line_gap = 0;
  std::vector<std::string> notices = {};
  bool fortran_order = false;

  std::uint64_t size() const;
  unsigned int fastest_axis() const;
  /// The axis that each index runs along, if NumPy holds the values as the file does.
  std::vector<unsigned int> axes_of_array() const;
  /// The bytes of `count` values that follow each other in the file.
  void read(std::uint64_t first, std::uint64_t count, char *to) const;
  /// Up to 100,000 values, in runs that are spread over all.
  std::vector<double> sample() const;
};

/// Opens a raw, .npy or SEG-Y file. Where an array may be meant either way round, `covers_mesh`
/// tells the shapes that can be. An error's entry is the file's name. The ranks share the checks of
/// the trace headers without a message, so only some may throw.
GridValues read_grid_file(const GridDescription &grid,
                          const std::function<bool(const GridShape &)> &covers_mesh,
                          MPI_Comm communicator);

/// One trace for each x, and in 3D for each y too, with the last axis along it.
GridValues read_segy_model(const GridDescription &grid, MPI_Comm communicator);

/// "(401, 201)"
std::string shape_text(const GridShape &shape);
/// Refuses a shape that does not fit the dimension or the limits.
std::uint64_t count_values(const GridDescription &grid, const GridShape &shape);

} // namespace splinewave::internal
