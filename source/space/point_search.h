#pragma once

#include "space/space.h"

namespace splinewave::internal {

/// Where a point lies in a mesh. All but `cell` and `in_cell` is the same on every rank.
template <int dim>
struct Place {
  /// The one rank that has it, or -1 if the point is outside the mesh.
  int rank = -1;
  /// Of that rank's Numbering.
  std::size_t cell = 0;
  dealii::Point<dim> in_cell;
  /// How far the point had to go to reach the mesh.
  double moved = 0;
};

/// Collective, with the same points on every rank.
template <int dim>
std::vector<Place<dim>> find_places(const Space<dim> &space,
                                    const std::vector<dealii::Point<dim>> &points);

/**
 * Gives a point outside the mesh the nearest place on the boundary, if it may be meant to lie
 * there. Collective. The way there may be the sum of:
 *
 * - what rounding the point to single precision may have moved it;
 * - on a curved wall, h a / 4 for a face of diameter h that meets its neighbours at the angle a.
 *   That is twice the height of the arc over a chord. Faces at more than 50 degrees form a corner,
 *   and do not count. The unrefined face counts too, since refinement may not follow the curve.
 */
template <int dim>
void move_onto_boundary(const Space<dim> &space, const std::vector<dealii::Point<dim>> &points,
                        std::vector<Place<dim>> &places);

} // namespace splinewave::internal
