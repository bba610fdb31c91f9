#pragma once

#include "io/mesh/checked_mesh.h"

namespace splinewave::internal {

/**
 * The ranks that should own the cells, so that all get compact parts of equal weight. Both vectors
 * have an entry for each cell, of which those of the own ones count. Collective.
 *
 * It is Zoltan's recursive coordinate bisection (Berger and Bokhari 1987), which cuts the ranks and
 * the cells into halves again and again. It needs no graph, which a mesh in stretches of its file
 * does not have yet, and its boxes are what a rank reads of a grid and searches for points.
 */
std::vector<int> partition(const CheckedMesh &mesh, const std::vector<float> &weights);

} // namespace splinewave::internal
