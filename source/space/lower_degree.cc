#include "space/space.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace splinewave::internal {

using namespace dealii;

namespace {

template <int dim>
SparseRows interpolation(const Space<dim> &fine, const Space<dim> &coarse) {
  const unsigned int n = fine.element.size();
  SparseRows in_cell;
  for (const Point<dim> &x : fine.element.nodes.get_points()) {
    for (unsigned int node = 0; node < coarse.element.size(); ++node)
      if (const double value = coarse.element.value(node, x); std::abs(value) > 1e-13)
        in_cell.add(node, value);
    in_cell.end_row();
  }

  constexpr std::size_t nowhere = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> places(fine.layout().n_stored(), nowhere);
  for (std::size_t i = 0; i < fine.numbering.cell_rows.size(); ++i)
    places[fine.numbering.cell_rows[i]] = i;
  for (const unsigned int row : fine.layout().fixed)
    places[row] = nowhere;

  SparseRows matrix;
  for (std::size_t row = 0; row < fine.layout().n_owned(); ++row) {
    if (places[row] != nowhere)
      in_cell.for_row(places[row] % n, [&](unsigned int node, double value) {
        matrix.add(coarse.numbering.rows(places[row] / n)[node], value);
      });
    matrix.end_row();
  }
  return matrix;
}

} // namespace

template <int dim>
AffineConstraints<double> constraints_of(const DoFHandler<dim> &dofs) {
  AffineConstraints<double> constraints = empty_constraints(dofs);
  if (dofs.get_fe().reference_cell().is_hyper_cube())
    DoFTools::make_hanging_node_constraints(dofs, constraints);
  if constexpr (dim > 1)
    for (const auto &cell : dofs.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && cell->has_periodic_neighbor(f)) {
          const auto other = cell->periodic_neighbor(f)->face(cell->periodic_neighbor_face_no(f));
          if (cell->face(f)->index() < other->index())
            DoFTools::make_periodicity_constraints(cell->face(f), other, constraints);
        }
  constraints.close();
  return constraints;
}

template <int dim>
std::shared_ptr<const DoFHandler<dim>> dofs_of_degree(const Space<dim> &space,
                                                      unsigned int degree) {
  const auto dofs = std::make_shared<DoFHandler<dim>>(space.dof_handler.get_triangulation());
  if (space.element.tensor)
    dofs->distribute_dofs(FE_Q<dim>(degree));
  else
    dofs->distribute_dofs(FE_SimplexP<dim>(degree));
  return dofs;
}

template <int dim>
Coarsening lower_degree(const Space<dim> &space) {
  const auto dofs = dofs_of_degree(space, space.element.fe.degree / 2);
  const auto coarse = std::make_shared<const Space<dim>>(
      space.mapping, *dofs, constraints_of(*dofs), space.data, dofs, &space);
  return {{coarse, coarse->matrices.get()}, interpolation(space, *coarse)};
}

template AffineConstraints<double> constraints_of(const DoFHandler<1> &);
template AffineConstraints<double> constraints_of(const DoFHandler<2> &);
template AffineConstraints<double> constraints_of(const DoFHandler<3> &);
template std::shared_ptr<const DoFHandler<1>> dofs_of_degree(const Space<1> &, unsigned int);
template std::shared_ptr<const DoFHandler<2>> dofs_of_degree(const Space<2> &, unsigned int);
template std::shared_ptr<const DoFHandler<3>> dofs_of_degree(const Space<3> &, unsigned int);
template Coarsening lower_degree(const Space<1> &);
template Coarsening lower_degree(const Space<2> &);
template Coarsening lower_degree(const Space<3> &);

} // namespace splinewave::internal
