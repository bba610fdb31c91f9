// A pulse in a square, to an accuracy. The library chooses the time elements and the solver, and
// its estimate and indicator drive deal.II's refinement.
//
//   mpirun -n 2 example-to-accuracy

#include <splinewave/splinewave.h>

#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <complex>
#include <iostream>

using namespace dealii;

static double pulse(const Point<2> &x, double t) {
  const std::complex<double> s(1, t / 0.1);
  return std::real(s / std::pow(s * s + x.square() / (0.1 * 0.1), 1.5));
}

/// The relative error of the final field, from the closed form.
static double true_error(const splinewave::Solution<2> &solution) {
  splinewave::ErrorNorms<2> norms({pulse});
  norms.add(solution);
  return norms.error().final_l2 / norms.exact().final_l2;
}

int main(int argc, char **argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool prints = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  // The pulse has 99.9% of its variance below the frequency 9, and 90% below 3.
  const splinewave::AccuracyGoal goal = {1e-4, /*final time*/ 0.3, 9, 3};

  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh, -1, 1);
  mesh.refine_global(3);
  const MappingQ<2> mapping(1);
  splinewave::WaveData<2> data;
  data.initial_value = pulse;
  data.dirichlet_value = pulse;

  for (int cycle = 0; cycle < 8; ++cycle) {
    DoFHandler<2> dof_handler(mesh);
    dof_handler.distribute_dofs(FE_Q<2>(5));
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    constraints.close();
    splinewave::Discretization<2>::AdditionalData medium;
    medium.mass = splinewave::MassMatrix::lumped;
    const splinewave::Discretization<2> space(mapping, dof_handler, constraints, medium);

    const splinewave::AccuracySettings settings = splinewave::settings_for(space, goal);
    const auto solution = splinewave::solve(space, settings.time, data, settings.solver);
    splinewave::ErrorEstimate<2> estimate(space, settings.time, data, settings.solver);
    estimate.add(solution);
    const double estimated = estimate.relative_error();
    const double error = true_error(solution);
    if (prints)
      std::cout << mesh.n_global_active_cells() << " cells: estimate " << estimated << ", error "
                << error << '\n';
    // Uniform refinement needs 1,024 cells or more.
    if (estimated <= goal.accuracy)
      return error < 2 * goal.accuracy && error > estimated / 5 &&
                     mesh.n_global_active_cells() < 1024
                 ? 0
                 : 1;

    parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(
        mesh, estimate.indicator(), 0.25, 0);
    mesh.execute_coarsening_and_refinement();
  }
  return 1;
}
