#pragma once

#include "space/space.h"

namespace splinewave::internal {

/// Where a point lies in this rank's cells.
template <int dim>
struct Place {
  /// Its index among all.
  unsigned int point;
  /// Of the Numbering.
  std::size_t cell;
  dealii::Point<dim> in_cell;
  /// How far the point had to go to reach the mesh.
  double moved = 0;
};

/// Both lists are in the order of the points.
template <int dim>
struct Places {
  /// Each point in the mesh is on one rank.
  std::vector<Place<dim>> own;
  /// The same on all ranks.
  std::vector<unsigned int> outside;
};

/// Each rank searches its cells for the points in their box. One rank for each point then picks the
/// nearest of the claims. Collective, with the same points on every rank.
template <int dim>
Places<dim> find_places(const Space<dim> &space, const std::vector<dealii::Point<dim>> &points);

/// The lowest rank whose cells have each point, or -1. Collective, with other points on each rank.
template <int dim>
std::vector<int> owners_of(const Space<dim> &space, const std::vector<Position> &points);

/// One for each own cell, with room for round-off, and for a curved cell to bulge.
template <int dim>
std::vector<Box> boxes_around_cells(const Space<dim> &space);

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
                        Places<dim> &places);

} // namespace splinewave::internal
