#pragma once

#include "io/mesh/coarse_mesh.h"

namespace splinewave::internal {

/**
 * Turns quadrilaterals and hexahedra so that neighbours agree on the direction of each edge, as
 * deal.II needs. `ids` has the cells' ascending numbers in the whole mesh. Collective.
 *
 * The parallel edges of a cell point the same way, so edges form sheets that cross the mesh
 * (Agelek, Anderson, Bangerth and Barth 2017). Here each axis of a cell has two arrows:
 *
 * 1. Arrows that point the same way along a shared edge join a class. A sheet has two classes.
 * 2. A class takes the least label of its arrows, where a label is the id, the axis and the way.
 * 3. Ranks pass their labels to the ghosts of their cells, until none changes.
 * 4. An axis follows the arrow whose class has the lower label.
 *
 * So a sheet follows its first cell, on any number of ranks. One that is twisted like a Moebius
 * strip has a single class, and stays as it is. That happens only in 3D, where deal.II allows it.
 */
void align_edges(CoarseMesh &coarse, const CheckedMesh &mesh, const std::vector<unsigned int> &ids);

} // namespace splinewave::internal
