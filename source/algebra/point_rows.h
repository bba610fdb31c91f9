#pragma once

#include "algebra/sparse_rows.h"

namespace splinewave::internal {

/// The value of each owned basis function at some points, one matrix row for each point that has
/// any. A value at a point is the sum over all ranks, and a row is this rank's share of a point
/// load.
struct PointWeights : SparseRows {
  /// The point of each row, ascending.
  std::vector<unsigned int> points;
  /// On all ranks together.
  std::size_t n_points = 0;
};

} // namespace splinewave::internal
