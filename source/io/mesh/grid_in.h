#pragma once

#include "io/mesh/file_mesh.h"

#include <deal.II/grid/tria.h>

namespace splinewave::internal {

/// Reads a file of any mesh_format() but "gmsh" with deal.II's GridIn, in a process of its own.
template <int dim>
FileMesh read_with_grid_in(const std::string &file, const std::string &format,
                           const std::string &bytes);

/// The active cells and their boundary faces, with their ids as groups.
template <int dim, int spacedim>
FileMesh to_file_mesh(const dealii::Triangulation<dim, spacedim> &triangulation);

/// What an exception of deal.II says, on one short line and without its place in the source.
std::string cause_of(const std::exception &error);

} // namespace splinewave::internal
