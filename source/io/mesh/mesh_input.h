#pragma once

#include "io/mesh/coarse_mesh.h"
#include "io/mesh/mesh_limits.h"
#include "io/mesh/mesh_settings.h"

#include <deal.II/grid/tria.h>

// The way from a mesh file to a triangulation, for a mesh that is whole or in parts.
namespace splinewave::internal {

/// Reads all of the file.
template <int dim>
FileMesh read_whole_mesh(const MeshSettings &settings, const MeshBudget &budget);

/// Each rank reads its share of a Gmsh file. Any other is read by rank 0, and so is one that cannot
/// be taken apart, which also finds the line at fault in a damaged one. Collective.
template <int dim>
FileMesh read_mesh_in_parts(const MeshSettings &settings, const MeshBudget &budget,
                            MPI_Comm communicator);

/// Puts the name of the file before the errors of `work`.
void blaming_the_file(const MeshSettings &settings, const std::function<void()> &work);

/// Why simplices will not do, or nothing.
std::string against_simplices(const MeshSettings &settings);

/// decide_split(), and a check of the size that it leads to. Collective.
bool split_within_budget(CheckedMesh &mesh, const MeshSettings &settings, const MeshBudget &budget);

template <int dim>
std::vector<dealii::CellData<dim>> cell_data_of(const CoarseMesh &coarse);

/// The cells must agree on their edges.
template <int dim>
void create_from(const CoarseMesh &coarse, dealii::Triangulation<dim> &triangulation);

} // namespace splinewave::internal
