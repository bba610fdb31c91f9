#pragma once

#include "space/space.h"

namespace splinewave::internal {

/// The value of each owned basis function at some points, one matrix row a point. A value at a
/// point is the sum over all ranks, and a row is this rank's share of a point load.
struct PointWeights : SparseRows {};

/// Collective, with the same points on every rank. Refuses a point outside the mesh by `entry`.
template <int dim>
PointWeights locate(const Space<dim> &space, const std::vector<dealii::Point<dim>> &points,
                    const char *entry);

} // namespace splinewave::internal
