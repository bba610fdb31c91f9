#pragma once

#include "algebra/point_rows.h"
#include "space/space.h"

namespace splinewave::internal {

/// What points are for, in the words of messages.
struct PointRole {
  const char *entry;
  const char *noun;
  /// What follows from a place on a Dirichlet boundary. Without it, any place in the mesh is good.
  const char *on_fixed_wall = nullptr;
};

constexpr PointRole receiver_role = {"Output/Receivers", "receiver",
                                     "only the Dirichlet value is recorded there"};
constexpr PointRole source_role = {"Point sources/Locations", "source",
                                   "nothing is sent from there"};

/// Collective, with the same points on every rank. Moves a point that is just outside the mesh onto
/// it, and refuses one that is further out.
template <int dim>
PointWeights locate(const Space<dim> &space, const std::vector<dealii::Point<dim>> &points,
                    const PointRole &role);

} // namespace splinewave::internal
