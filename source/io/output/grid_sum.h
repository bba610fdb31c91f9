#pragma once

#include "io/data_files/gridded_model.h"
#include "io/output/file.h"

#include <unordered_map>

namespace splinewave::internal {

/// A derivative by each value of a gridded model. Each rank holds a Share of them, in the order of
/// the model's file.
class GridSum {
public:
  /// Starts from zeros.
  GridSum(GriddedModel model, MPI_Comm communicator);

  /// Adds a derivative by the interpolated value at a point. It waits on this rank for collect().
  void add(const Position &point, double derivative);

  // These are collective.
  void collect();
  /// As .npy, in the shape of the model's file.
  FileRecord write(const std::filesystem::path &path) const;
  /// What write() has written, on any number of ranks.
  void read(const std::filesystem::path &path);

private:
  static constexpr std::uint64_t block_size = 64;
  using Block = std::array<double, block_size>;

  GriddedModel model;
  MPI_Comm communicator;
  std::vector<double> own;
  /// By the number of their first value, over their size.
  std::unordered_map<std::uint64_t, Block> waiting;
  std::vector<std::pair<std::uint64_t, double>> weights;
};

} // namespace splinewave::internal
