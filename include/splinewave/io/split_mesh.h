#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <memory>
#include <set>
#include <string>
#include <vector>

namespace splinewave {

namespace internal {
template <int dim>
class Mesh;
}

/**
 * Any mesh as one of quadrilaterals or hexahedra, distributed over the ranks. That opens FE_Q of
 * every degree, a lumped mass and local refinement to triangles, tetrahedra, prisms and mixtures.
 *
 *     SplitMesh<3> mesh("room.msh", MPI_COMM_WORLD);
 *     dealii::DoFHandler<3> dof_handler(mesh.triangulation());
 *     dof_handler.distribute_dofs(dealii::FE_Q<3>(4));
 *
 * Each cell becomes one piece for each of its corners, unless all are quadrilaterals or hexahedra
 * already. The pieces keep the shape, the material and the boundary ids. The constructors are
 * collective, and refuse a bad mesh with an InputError.
 */
template <int dim>
class SplitMesh {
public:
  /// Reads any format of doc/mesh-formats.md, with its names and its curved cells.
  /// With `in_parts`, no rank holds all cells of the file. Such a mesh may be refined but not
  /// coarsened, and keeps its partition.
  SplitMesh(const std::string &file, MPI_Comm communicator, bool in_parts = false);

  /// Takes the active cells of a mesh that every rank holds whole, and that has no hanging nodes.
  /// Cells are straight, or follow `mapping` to second order. A mesh with manifolds needs one.
  SplitMesh(const dealii::Triangulation<dim> &mesh, MPI_Comm communicator,
            const dealii::Mapping<dim> *mapping = nullptr);

  /// It may be refined and coarsened, and its cells keep to their curves.
  dealii::Triangulation<dim> &triangulation();
  const dealii::Triangulation<dim> &triangulation() const;
  const dealii::Mapping<dim> &mapping() const;

  /// The ids that a name of the file stands for, or a number, or "all". Groups may overlap, so one
  /// may have several ids.
  std::set<dealii::types::boundary_id> boundary_ids(const std::string &name) const;
  std::set<dealii::types::material_id> material_ids(const std::string &name) const;

  /// What was repaired, changed or ignored: one sentence each.
  const std::vector<std::string> &notices() const;

private:
  std::shared_ptr<internal::Mesh<dim>> mesh;
};

} // namespace splinewave
