#pragma once

#include <splinewave/splinewave.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

namespace splinewave::testing {

enum class Cells { cubes, distorted, hanging, simplices };

/// The unit cube, shared by all ranks, with an element and its constraints.
template <int dim>
struct UnitBox {
  UnitBox(unsigned int subdivisions, unsigned int degree, Cells cells = Cells::cubes)
      : mesh(MPI_COMM_WORLD, dealii::Triangulation<dim>::none, false,
             dealii::parallel::shared::Triangulation<dim>::partition_zorder),
        dof_handler(mesh) {
    using namespace dealii;
    Triangulation<dim> coarse;
    if constexpr (dim > 1)
      if (cells == Cells::simplices)
        GridGenerator::subdivided_hyper_cube_with_simplices(coarse, subdivisions);
    if (cells != Cells::simplices)
      GridGenerator::subdivided_hyper_cube(coarse, subdivisions);
    if (cells == Cells::distorted)
      GridTools::distort_random(0.2, coarse);
    mesh.copy_triangulation(coarse);
    if (cells == Cells::hanging) {
      mesh.begin_active()->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
    if (cells == Cells::simplices) {
      mapping = std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
      dof_handler.distribute_dofs(FE_SimplexP<dim>(degree));
    } else {
      mapping = std::make_unique<MappingQ<dim>>(1);
      dof_handler.distribute_dofs(FE_Q<dim>(degree));
    }
    if (cells == Cells::hanging)
      DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    constraints.close();
  }

  Discretization<dim> space(const typename Discretization<dim>::AdditionalData &data = {}) const {
    return {*mapping, dof_handler, constraints, data};
  }

  dealii::parallel::shared::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> dof_handler;
  std::unique_ptr<dealii::Mapping<dim>> mapping;
  dealii::AffineConstraints<double> constraints;
};

/// The product of sin(pi x_k).
template <int dim>
double sines(const dealii::Point<dim> &x) {
  double product = 1;
  for (unsigned int k = 0; k < dim; ++k)
    product *= std::sin(M_PI * x[k]);
  return product;
}

/// The published method: one slab, solved directly.
inline SolverSettings one_slab() {
  SolverSettings settings;
  settings.preconditioner = Preconditioner::schur;
  settings.elements_per_slab = SolverSettings::all;
  return settings;
}

} // namespace splinewave::testing
