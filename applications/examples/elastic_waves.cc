// Elastic waves, rho u_tt = div(lambda (div u) I + 2 mu eps(u)), on matrices that we assemble here.
//
//     build/bin/example-elastic-waves
//     mpirun -n 2 build/bin/example-elastic-waves
//
// splinewave knows nothing of elasticity. It takes M and K of M U'' + K U = 0 and does the rest.
// The body is the unit square between slippery walls, where a pressure wave and a shear wave stand
// without mixing. The program compares their sum with the closed form after each slab.

#include <splinewave/solvers/solver.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <iostream>

using namespace dealii;

namespace {

constexpr double density = 2, lambda = 4, mu = 2;
constexpr unsigned int degree = 4;

using DofVector = LinearAlgebra::distributed::Vector<double>;

// The gradient of cos(pi x) cos(pi y) and the curl of sin(pi x) sin(2 pi y), both over pi. Each
// swings with its wave number times the speed of its kind of wave.
class StandingWaves : public Function<2> {
public:
  explicit StandingWaves(double t) : Function<2>(2, t) {}

  double value(const Point<2> &point, unsigned int component) const override {
    const double x = numbers::PI * point[0], y = numbers::PI * point[1];
    const double t = numbers::PI * get_time();
    const double pressure = std::cos(std::sqrt(2 * (lambda + 2 * mu) / density) * t);
    const double shear = std::cos(std::sqrt(5 * mu / density) * t);
    return component == 0 ? std::sin(x) * (2 * shear * std::cos(2 * y) - pressure * std::cos(y))
                          : std::cos(x) * (-shear * std::sin(2 * y) - pressure * std::sin(y));
  }
};

// Step 1. A wall holds the normal displacement and lets the tangential one slide.
IndexSet unknowns_on_walls(const DoFHandler<2> &dof_handler) {
  const ComponentMask along_x(std::vector<bool>{true, false});
  const ComponentMask along_y(std::vector<bool>{false, true});
  IndexSet fixed = DoFTools::extract_boundary_dofs(dof_handler, along_x, {0, 1});
  fixed.add_indices(DoFTools::extract_boundary_dofs(dof_handler, along_y, {2, 3}));
  return fixed;
}

// Step 2. M and K as in any deal.II program, without boundary conditions. The operator copies them.
splinewave::SpatialOperator assemble(const DoFHandler<2> &dof_handler) {
  TrilinosWrappers::SparsityPattern pattern(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  DoFTools::make_sparsity_pattern(dof_handler, pattern);
  pattern.compress();
  TrilinosWrappers::SparseMatrix mass(pattern), stiffness(pattern);

  FEValues<2> values(dof_handler.get_fe(), QGauss<2>(degree + 1),
                     update_values | update_gradients | update_JxW_values);
  const auto &u = values[FEValuesExtractors::Vector(0)];
  std::vector<types::global_dof_index> indices(values.dofs_per_cell);
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    values.reinit(cell);
    FullMatrix<double> cell_mass(indices.size()), cell_stiffness(indices.size());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices()) {
          const double compression = u.divergence(i, q) * u.divergence(j, q);
          const double strain = u.symmetric_gradient(i, q) * u.symmetric_gradient(j, q);
          cell_mass(i, j) += density * (u.value(i, q) * u.value(j, q)) * values.JxW(q);
          cell_stiffness(i, j) += (lambda * compression + 2 * mu * strain) * values.JxW(q);
        }
    cell->get_dof_indices(indices);
    mass.add(indices, cell_mass);
    stiffness.add(indices, cell_stiffness);
  }
  mass.compress(VectorOperation::add);
  stiffness.compress(VectorOperation::add);
  return {mass, stiffness, unknowns_on_walls(dof_handler)};
}

// Step 3. A LocalVector holds the locally owned entries of a deal.II vector, in the same order.
DofVector zero_vector(const DoFHandler<2> &dof_handler) {
  return {dof_handler.locally_owned_dofs(), DoFTools::extract_locally_relevant_dofs(dof_handler),
          MPI_COMM_WORLD};
}

splinewave::LocalVector initial_displacement(const DoFHandler<2> &dof_handler) {
  DofVector vector = zero_vector(dof_handler);
  VectorTools::interpolate(dof_handler, StandingWaves(0), vector);
  return {vector.begin(), vector.end()};
}

double l2_error(const DoFHandler<2> &dof_handler, const splinewave::LocalVector &unknowns,
                double t) {
  DofVector vector = zero_vector(dof_handler);
  std::copy(unknowns.begin(), unknowns.end(), vector.begin());
  vector.update_ghost_values();
  Vector<double> on_cells;
  VectorTools::integrate_difference(dof_handler, vector, StandingWaves(t), on_cells,
                                    QGauss<2>(degree + 2), VectorTools::L2_norm);
  return VectorTools::compute_global_error(dof_handler.get_triangulation(), on_cells,
                                           VectorTools::L2_norm);
}

} // namespace

int main(int argc, char **argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh, 0, 1, /*colorize*/ true);
  mesh.refine_global(3);
  DoFHandler<2> dof_handler(mesh);
  dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(degree), 2));

  // Step 4. The same splines in time and the same solvers as for acoustics.
  splinewave::SystemData data;
  data.initial_value = initial_displacement(dof_handler);
  splinewave::SolverSettings settings;
  settings.elements_per_slab = 10;
  settings.tolerance = 1e-8;
  splinewave::Solver solver(assemble(dof_handler), splinewave::SplineSpace::uniform(1, 40, 5), data,
                            settings);

  // Step 5. Each slab is a spline in time, to be read at any of its times.
  bool accurate = true;
  while (!solver.finished()) {
    const splinewave::Slab slab = solver.advance();
    const double t = slab.time().end();
    const double error = l2_error(dof_handler, slab.at(t), t);
    const double energy = slab.energy({t}).front();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << "t = " << t << ": energy " << energy << ", L2 error " << error << '\n';
    accurate = accurate && error < 1e-4;
  }
  return accurate ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
