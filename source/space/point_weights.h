#pragma once

#include "space/space.h"

namespace splinewave::internal {

/// The value of each owned basis function at some points, one matrix row a point. A value at a
/// point is the sum over all ranks, and a row is this rank's share of a point load.
struct PointWeights : SparseRows {};

/// What points are for, in the words of messages.
struct PointRole {
  const char *entry;
  const char *noun;
  /// What follows from a place on a Dirichlet boundary. Without it, any place in the mesh is good.
  const char *on_fixed_wall = nullptr;
};

/// Collective, with the same points on every rank. Moves a point that is just outside the mesh onto
/// it, and refuses one that is further out.
template <int dim>
PointWeights locate(const Space<dim> &space, const std::vector<dealii::Point<dim>> &points,
                    const PointRole &role);

} // namespace splinewave::internal
