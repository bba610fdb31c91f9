#include "io/mesh/parts/parted_triangulation.h"

#include "base/mail.h"
#include "io/mesh/mesh_input.h"
#include "io/mesh/parts/edge_directions.h"
#include "io/mesh/parts/moving_cells.h"
#include "io/mesh/parts/partition.h"

#include <deal.II/grid/grid_tools.h>

namespace splinewave::internal {

using namespace dealii;

template <int dim>
PartedTriangulation<dim>::PartedTriangulation(CheckedMesh cells, bool split)
    : parallel::fullydistributed::Triangulation<dim>(cells.communicator), mesh(std::move(cells)),
      split(split) {
  build();
}

template <int dim>
void PartedTriangulation<dim>::build() {
  renew_ghosts(mesh);
  *coarse = make_coarse_mesh(mesh, split);
  unsigned int most_pieces = 1;
  for (const CheckedCell &cell : mesh.cells)
    most_pieces = std::max(most_pieces, split ? cell.shape->n_corners : 1);
  most_pieces = static_cast<unsigned int>(max_over(mesh.communicator, most_pieces));
  const double end = most_pieces * max_over(mesh.communicator, mesh.cells.back().number + 1);
  if (end >= no_index)
    refuse_mesh_file("its cells need ", end, " numbers, and the limit is ", no_index - 1);
  n_ids = static_cast<unsigned int>(end);
  ids.clear();
  parents.clear();
  for (const CoarseCell &cell : coarse->cells) {
    const bool is_first = parents.empty() || parents.back() != cell.parent;
    ids.push_back(is_first ? most_pieces * mesh.cells[cell.parent].number : ids.back() + 1);
    parents.push_back(cell.parent);
  }
  if (dim > 1 && coarse->cells[0].vertices.size() == 1U << dim) {
    align_edges(*coarse, mesh, ids);
    this->set_mesh_smoothing(Serial::limit_level_difference_at_vertices);
  }

  create_from(*coarse, *this);
  for (const auto &cell : this->active_cell_iterators()) {
    const int owner = mesh.cells[parents[cell->index()]].owner;
    cell->set_subdomain_id(owner < 0 ? numbers::artificial_subdomain_id : owner);
  }
  if (mesh.order == 1)
    *coarse = {};
  keep_one_layer_of_ghosts();
}

template <int dim>
void PartedTriangulation<dim>::keep_one_layer_of_ghosts() {
  std::vector<bool> is_own(this->n_vertices());
  for (const auto &cell : this->active_cell_iterators())
    if (cell->is_locally_owned())
      for (const unsigned int vertex : cell->vertex_indices())
        is_own[cell->vertex_index(vertex)] = true;
  for (const auto &cell : this->active_cell_iterators()) {
    bool touches = false;
    for (const unsigned int vertex : cell->vertex_indices())
      touches = touches || is_own[cell->vertex_index(vertex)];
    if (!touches)
      cell->set_subdomain_id(numbers::artificial_subdomain_id);
  }
  parallel::TriangulationBase<dim>::update_number_cache(); // NOLINT(bugprone-parent-virtual-call)
}

template <int dim>
void PartedTriangulation<dim>::complete_flags() {
  const auto count_own_flags = [&] {
    std::uint64_t count = 0;
    for (const auto &cell : this->active_cell_iterators())
      count += cell->is_locally_owned() && cell->refine_flag_set() ? 1 : 0;
    return count_over(mesh.communicator, count);
  };
  bool coarsens = false;
  for (const auto &cell : this->active_cell_iterators()) {
    coarsens = coarsens || (cell->is_locally_owned() && cell->coarsen_flag_set());
    cell->clear_coarsen_flag();
    if (!cell->is_locally_owned())
      cell->clear_refine_flag();
  }
  std::uint64_t flagged = count_own_flags();
  if (on_any_rank(mesh.communicator, coarsens))
    throw InputError("Mesh/In parts", "a mesh in parts cannot be coarsened");
  // deal.II refines simplices only all at once, so the artificial ones go along.
  if (flagged > 0 && !this->all_reference_cells_are_hyper_cube())
    return this->set_all_refine_flags();

  using Cell = typename Serial::active_cell_iterator;
  for (std::uint64_t before = 0; flagged != before;
       before = std::exchange(flagged, count_own_flags())) {
    GridTools::exchange_cell_data_to_ghosts<char, Serial>(
        *this, [](const Cell &cell) -> char { return cell->refine_flag_set() ? 1 : 0; },
        [](const Cell &cell, char flag) {
          if (flag != 0)
            cell->set_refine_flag();
        });
    prepare_coarsening_and_refinement();
  }
}

template <int dim>
void PartedTriangulation<dim>::execute_coarsening_and_refinement() {
  complete_flags();
  Serial::execute_coarsening_and_refinement(); // NOLINT(bugprone-parent-virtual-call)
  keep_one_layer_of_ghosts();
}

// These two pass by the base class, which forbids them.

template <int dim>
bool PartedTriangulation<dim>::prepare_coarsening_and_refinement() {
  return Serial::prepare_coarsening_and_refinement(); // NOLINT(bugprone-parent-virtual-call)
}

template <int dim>
void PartedTriangulation<dim>::create_triangulation(const std::vector<Point<dim>> &vertices,
                                                    const std::vector<CellData<dim>> &cells,
                                                    const SubCellData &faces) {
  Serial::create_triangulation(vertices, cells, faces); // NOLINT(bugprone-parent-virtual-call)
}

/// The new owner of a cell is told which of its descendants have children, and refines them again.
template <int dim>
void PartedTriangulation<dim>::balance(
    const std::function<double(const CellAccessor<dim> &)> &cost) {
  const auto parent_of = [&](const CellId &id) {
    return parents[coarse_cell_id_to_coarse_cell_index(id.get_coarse_cell_id())];
  };
  std::vector<float> weights(mesh.cells.size());
  for (const auto &cell : this->active_cell_iterators())
    if (cell->is_locally_owned())
      weights[parent_of(cell->id())] += cost(*cell);
  const std::vector<int> owners = partition(mesh, weights);

  const unsigned int n_levels = this->n_global_levels();
  Mail mail(mesh.communicator);
  for (const auto &cell : this->cell_iterators())
    if (const unsigned int parent = parent_of(cell->id());
        cell->has_children() && mesh.owns(mesh.cells[parent]))
      mail.to(owners[parent]) << cell->level() << cell->id().template to_binary<dim>();
  std::vector<std::vector<CellId::binary_type>> refined(n_levels - 1);
  mail.deliver([&](Letter &letter, int) { letter >> refined[letter.take<int>()].emplace_back(); });

  this->clear();
  move_cells(mesh, owners);
  build();
  for (const std::vector<CellId::binary_type> &on_level : refined) {
    for (const CellId::binary_type &id : on_level)
      this->create_cell_iterator(CellId(id))->set_refine_flag();
    execute_coarsening_and_refinement();
  }
}

template <int dim>
unsigned int
PartedTriangulation<dim>::coarse_cell_id_to_coarse_cell_index(types::coarse_cell_id id) const {
  return std::lower_bound(ids.begin(), ids.end(), id) - ids.begin();
}

template <int dim>
types::coarse_cell_id
PartedTriangulation<dim>::coarse_cell_index_to_coarse_cell_id(unsigned int index) const {
  return ids[index];
}

template class PartedTriangulation<1>;
template class PartedTriangulation<2>;
template class PartedTriangulation<3>;

} // namespace splinewave::internal
