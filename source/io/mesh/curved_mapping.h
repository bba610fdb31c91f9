#pragma once

#include "io/mesh/coarse_mesh.h"

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <memory>

namespace splinewave::internal {

/**
 * The mapping that follows the curved cells of a file exactly, on every level of refinement. On
 * simplices it is quadratic, so there a cell of higher order is followed as it is refined.
 *
 * It finds a cell's geometry by its descent from a coarse cell, so it also serves copies and
 * coarsenings of the triangulation. The coarse cells must be `mesh->cells`, in their order.
 */
template <int dim>
std::unique_ptr<dealii::Mapping<dim>> make_curved_mapping(std::shared_ptr<const CoarseMesh> mesh);

/// Moves the vertices that refinement put on straight lines to where that mapping has them.
template <int dim>
void move_vertices_onto_curved_cells(const CoarseMesh &mesh,
                                     dealii::Triangulation<dim> &triangulation);

} // namespace splinewave::internal
