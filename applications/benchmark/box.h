#pragma once

#include "problem.h"
#include "stepping.h"

#include "space/deal_ii_tools.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>

namespace splinewave::benchmark {

template <int dim>
std::vector<dealii::Point<dim>> receiver_points(const Problem &problem) {
  std::vector<dealii::Point<dim>> points;
  for (const Position &receiver : problem.receivers())
    points.push_back(internal::to_point<dim>(receiver));
  return points;
}

/// The tetrahedra of rooms/room.geo, each split into four hexahedra.
std::shared_ptr<dealii::Triangulation<3>> split_room(bool has_detail, MPI_Comm communicator);

/// The deal.II objects of a Mesh. Every solver under comparison starts from these.
template <int dim>
struct Box {
  explicit Box(const Mesh &mesh, MPI_Comm communicator = MPI_COMM_SELF)
      : triangulation(make_triangulation(mesh, communicator)), dof_handler(*triangulation) {
    dof_handler.distribute_dofs(dealii::FE_Q<dim>(mesh.degree));
    no_constraints.close();
  }

  /// On one rank only.
  std::vector<Probe> probes(const Problem &problem) const {
    const auto &element = dof_handler.get_fe();
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    std::vector<Probe> result;
    for (const auto &point : receiver_points<dim>(problem)) {
      const auto [cell, unit_point] =
          dealii::GridTools::find_active_cell_around_point(mapping, dof_handler, point);
      cell->get_dof_indices(indices);
      result.emplace_back();
      for (unsigned int i = 0; i < indices.size(); ++i)
        result.back().emplace_back(indices[i], element.shape_value(i, unit_point));
    }
    return result;
  }

  std::shared_ptr<dealii::Triangulation<dim>> triangulation;
  dealii::MappingQ<dim> mapping{1};
  dealii::DoFHandler<dim> dof_handler;
  dealii::AffineConstraints<double> no_constraints;

private:
  static std::vector<std::vector<double>> cell_widths(unsigned int cells, const Mesh &mesh) {
    std::vector<std::vector<double>> widths(dim, std::vector<double>(cells, 1. / cells));
    if (mesh.shape == Mesh::Shape::sliver) {
      const double width = 1 / (cells + 1 / mesh.sliver_ratio);
      widths[0].assign(cells + 1, width);
      widths[0][cells / 2] = width / mesh.sliver_ratio;
    }
    return widths;
  }

  static dealii::Point<dim> deform(const dealii::Point<dim> &x) {
    double bump = 0.1;
    for (int d = 0; d < dim; ++d)
      bump *= std::sin(dealii::numbers::PI * x[d]);
    dealii::Point<dim> moved = x;
    for (int d = 0; d < dim; ++d)
      moved[d] += bump / (d + 1);
    return moved;
  }

  /// As many of the cells as possible come from refinement, as in a user's mesh.
  static std::shared_ptr<dealii::Triangulation<dim>> make_triangulation(const Mesh &mesh,
                                                                        MPI_Comm communicator) {
    if constexpr (dim == 3)
      if (mesh.shape == Mesh::Shape::room || mesh.shape == Mesh::Shape::room_with_detail)
        return split_room(mesh.shape == Mesh::Shape::room_with_detail, communicator);
    unsigned int refinements = 0;
    while (mesh.shape != Mesh::Shape::sliver && (mesh.cells >> refinements) % 2 == 0)
      ++refinements;
    std::unique_ptr<dealii::Triangulation<dim>> result;
    if (dealii::Utilities::MPI::n_mpi_processes(communicator) == 1)
      result = std::make_unique<dealii::Triangulation<dim>>();
    else
      result = std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(communicator);
    dealii::Point<dim> corner;
    for (int d = 0; d < dim; ++d)
      corner[d] = 1;
    dealii::GridGenerator::subdivided_hyper_rectangle(
        *result, cell_widths(mesh.cells >> refinements, mesh), dealii::Point<dim>(), corner);
    result->refine_global(refinements);
    if (mesh.shape == Mesh::Shape::deformed)
      dealii::GridTools::transform(&deform, *result);
    return result;
  }
};

} // namespace splinewave::benchmark
