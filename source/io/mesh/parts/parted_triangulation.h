#pragma once

#include "io/mesh/coarse_mesh.h"

#include <deal.II/distributed/fully_distributed_tria.h>

namespace splinewave::internal {

/**
 * deal.II's fully distributed triangulation, made from a mesh in parts and able to refine.
 *
 * A rank owns whole cells of the file, with their pieces and all their children. It refines so:
 *
 * 1. Ghosts take their flags from their owners.
 * 2. deal.II flags what keeps cells with a common vertex within one level of each other.
 * 3. While that flags an own cell on any rank, both are repeated.
 * 4. Of the new ghosts, those that touch no own cell become artificial.
 *
 * Flags only cause flags, so the result is the coarsest such mesh, which is also that of p4est. A
 * coarse cell's id is its place in the file, times the most pieces of one, plus its own place among
 * the pieces. Neither depends on the number of ranks. It cannot coarsen. All calls that change it
 * are collective.
 */
template <int dim>
class PartedTriangulation : public dealii::parallel::fullydistributed::Triangulation<dim> {
public:
  PartedTriangulation(CheckedMesh cells, bool split);

  /// In the order of the coarse cells, also after balance(). Null unless some are curved.
  std::shared_ptr<const CoarseMesh> curved_cells() const {
    return mesh.order > 1 ? coarse : nullptr;
  }

  /// Deals the cells out anew by a cost for each active one, which invalidates all iterators.
  void balance(const std::function<double(const dealii::CellAccessor<dim> &)> &cost);

  void execute_coarsening_and_refinement() override;
  bool prepare_coarsening_and_refinement() override;
  using dealii::parallel::fullydistributed::Triangulation<dim>::create_triangulation;
  void create_triangulation(const std::vector<dealii::Point<dim>> &vertices,
                            const std::vector<dealii::CellData<dim>> &cells,
                            const dealii::SubCellData &faces) override;
  unsigned int coarse_cell_id_to_coarse_cell_index(dealii::types::coarse_cell_id id) const override;
  dealii::types::coarse_cell_id
  coarse_cell_index_to_coarse_cell_id(unsigned int index) const override;
  dealii::types::coarse_cell_id n_global_coarse_cells() const override { return n_ids; }

private:
  using Serial = dealii::Triangulation<dim>;

  void build();
  void complete_flags();
  void keep_one_layer_of_ghosts();

  CheckedMesh mesh;
  bool split;
  std::shared_ptr<CoarseMesh> coarse = std::make_shared<CoarseMesh>();
  unsigned int n_ids = 0;
  /// For each coarse cell: its id, ascending, and the index of its cell in `mesh`.
  std::vector<unsigned int> ids;
  std::vector<unsigned int> parents;
};

} // namespace splinewave::internal
