#include "experiments.h"

#include <splinewave/splinewave.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

namespace splinewave::paper {
namespace {

using Point = dealii::Point<1>;
constexpr double pi = dealii::numbers::PI;
/// The solution (75) is sin(pi x) (1 - cos(omega t)) / 2.
constexpr double omega = 2.5 * pi;

double profile(const Point &x) {
  return std::sin(pi * x[0]);
}

double amplitude(double t) {
  return std::pow(std::sin(omega * t / 2), 2);
}

ExactSolution<1> exact_solution() {
  return {[](const Point &x, double t) { return profile(x) * amplitude(t); },
          [](const Point &x, double t) { return profile(x) * omega * std::sin(omega * t) / 2; },
          [](const Point &x, double t) { return Point(pi * std::cos(pi * x[0]) * amplitude(t)); }};
}

double source_signal(double t) {
  return omega * omega * std::cos(omega * t) / 2 + pi * pi * amplitude(t);
}

} // namespace

Values wave_errors(const Case &point) {
  dealii::MultithreadInfo::set_thread_limit(1);
  dealii::Triangulation<1> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, point.space_elements.value_or(1));
  dealii::DoFHandler<1> dof_handler(mesh);
  dof_handler.distribute_dofs(dealii::FE_Q<1>(point.degree));
  const dealii::MappingQ<1> mapping(1);
  dealii::AffineConstraints<double> constraints;
  constraints.close();
  Discretization<1>::AdditionalData splines;
  splines.element = Element::spline;
  const Discretization<1> space(mapping, dof_handler, constraints, splines);

  WaveData<1> data;
  data.separable_sources.push_back({profile, source_signal});
  // Without damping, schur is a direct solver, so the tolerance does not limit the errors.
  SolverSettings settings;
  settings.preconditioner = Preconditioner::schur;
  settings.elements_per_slab = SolverSettings::all;
  settings.weight = point.weight;

  ErrorNorms<1>::AdditionalData with_h2;
  with_h2.second_derivatives = true;
  ErrorNorms<1> norms(exact_solution(), with_h2);
  norms.add(solve(space, point.time(), data, settings));
  const Norms error = norms.error();
  const Norms size = norms.exact();
  return {{"L2", error.l2 / size.l2}, {"H1", error.h1 / size.h1}, {"H2", error.h2 / size.h2}};
}

} // namespace splinewave::paper
