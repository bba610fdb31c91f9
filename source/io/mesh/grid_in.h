#pragma once

#include "io/mesh/formats/formats.h"

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace splinewave::internal {

/// Reads what only deal.II can: Exodus II, and a VTU file that holds its serialized triangulation.
template <int dim>
FileMesh read_with_grid_in(const MeshFile &file);

/// The active cells and their boundary faces, with their ids as groups. With a mapping, the cells
/// are of second order.
template <int dim>
FileMesh to_file_mesh(const dealii::Triangulation<dim> &triangulation,
                      const dealii::Mapping<dim> *mapping = nullptr);

/// What an exception of deal.II says, on one short line and without its place in the source.
std::string cause_of(const std::exception &error);

} // namespace splinewave::internal
