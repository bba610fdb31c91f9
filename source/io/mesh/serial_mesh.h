#pragma once

#include "io/mesh/coarse_mesh.h"
#include "io/mesh/mesh_limits.h"
#include "io/mesh/mesh_settings.h"

#include <deal.II/grid/tria.h>

#include <memory>

namespace splinewave::internal {

/// What a mesh has besides its triangulation.
struct MeshDetails {
  /// Null unless a file has curved cells. The curves of a generator are manifolds instead.
  std::shared_ptr<const CoarseMesh> curved_cells;
  Labels boundaries{"boundary", {}, {}};
  Labels materials{"material", {}, {}};
  std::vector<std::string> notices;
};

/// The unrefined mesh of the settings, which every rank makes alike and on its own.
template <int dim>
struct SerialMesh : MeshDetails {
  SerialMesh(const MeshSettings &settings, const MeshBudget &budget);

  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
};

/// Whether p4est can hold the mesh.
template <int dim>
bool is_distributable(const dealii::Triangulation<dim> &triangulation) {
  return dim > 1 && triangulation.all_reference_cells_are_hyper_cube();
}

} // namespace splinewave::internal
