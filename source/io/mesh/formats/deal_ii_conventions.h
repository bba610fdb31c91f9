#pragma once

#include "io/mesh/file_mesh.h"

namespace splinewave::internal {

/// The ways in which deal.II 9.4's GridIn lays its axes into the cells of a file.
enum class DealIIFrame { plain, ucd, unv };

/**
 * Gives a mesh what it would have from GridIn, in the formats that GridIn reads.
 *
 * Stored checkpoints name an unknown by its place along the axes of its cell, and parameter files
 * name the ends of a 1D mesh by deal.II's ids, so neither may change:
 *
 * - Quadrilaterals and hexahedra of first order are turned to GridIn's axes.
 * - If all hexahedra are then inverted, they are mirrored along their second axis.
 * - In 1D, unless the file labels points, an end has the id 0 where its line starts, and 1 where
 *   its line ends.
 */
void follow_deal_ii(FileMesh &mesh, DealIIFrame frame, unsigned int dimension);

} // namespace splinewave::internal
