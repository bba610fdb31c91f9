#include "library.h"

#include "box.h"

#include <splinewave/solvers/gradient.h>

namespace splinewave::benchmark {
namespace {

template <int dim>
Discretization<dim> discretization(const Box<dim> &box, const Problem &problem, bool lumped) {
  typename Discretization<dim>::AdditionalData data;
  data.mass = lumped ? MassMatrix::lumped : MassMatrix::consistent;
  if (problem.kind == Problem::Kind::shot) {
    for (const auto &face : box.triangulation->active_face_iterators())
      if (face->at_boundary() && face->center()[dim - 1] > 0)
        face->set_boundary_id(1);
    data.wave_speed = [](const dealii::Point<dim> &x) { return Problem::speed_at(x[dim - 1]); };
    data.equation = Equation::pressure;
    data.absorbing = {1};
    data.absorbing_layer = problem.width;
    data.layer = Layer::matched;
  }
  if (problem.kind == Problem::Kind::room) {
    data.wave_speed = Problem::speed_of_sound;
    data.equation = Equation::pressure;
    data.neumann = {0};
  }
  return {box.mapping, box.dof_handler, box.no_constraints, data};
}

template <int dim>
WaveData<dim> wave_data(const Problem &problem) {
  const auto gaussian = [problem, time = 0., centre = problem.centre(0)](
                            const dealii::Point<dim> &x, double t) mutable {
    if (t != time) {
      time = t;
      centre = problem.centre(t);
    }
    return problem.gaussian(internal::position_of(x), centre);
  };
  WaveData<dim> data;
  if (problem.has_point_source())
    data.point_sources = {{internal::to_point<dim>(problem.centre(0)),
                           [problem](double t) { return problem.wavelet(t); }}};
  else
    (problem.kind == Problem::Kind::pulse ? data.initial_value : data.source) = gaussian;
  return data;
}

template <int dim>
double density_slope(const Discretization<dim> &space, Solver &run, const Receivers<dim> &receivers,
                     const std::vector<double> &times, const Traces &traces) {
  Gradient<dim> gradient(space);
  gradient.add(run, receivers, times, traces);
  double slope = 0;
  gradient.for_each_sample([&](const auto &sample) {
    slope += sample.by_density * space.additional_data().density(sample.point, sample.material);
  });
  double misfit = 0;
  for (const std::vector<double> &row : traces)
    for (const double value : row)
      misfit += value * value / 2;
  return slope / misfit;
}

template <int dim>
SplineRun run(const Problem &problem, const SplineMethod &method, MPI_Comm communicator) {
  const Box<dim> box(method.mesh, communicator);
  const Discretization<dim> space = discretization(box, problem, method.lumped);
  const Receivers<dim> receivers(space, receiver_points<dim>(problem));
  SolverSettings settings = method.settings;
  settings.keeps_history = method.with_gradient;
  Solver solver(space.spatial_operator(),
                SplineSpace::uniform(problem.final_time, method.time_elements, method.time_degree),
                discretize(space, wave_data<dim>(problem)), settings);

  std::vector<double> times = problem.sample_times();
  if (method.sample_intervals > 0)
    times = SplineSpace::uniform(problem.final_time, method.sample_intervals, 1).breakpoints();
  Traces traces;
  while (!solver.finished()) {
    const Solution<dim> slab(space, {solver.advance()});
    const std::vector<double> due(times.begin() + traces.size(),
                                  std::upper_bound(times.begin(), times.end(), slab.end()));
    for (const std::vector<double> &values : receivers.sample(slab, due))
      traces.push_back(values);
  }
  return {traces, box.dof_handler.n_dofs(), solver.plan(), solver.report(),
          method.with_gradient ? density_slope(space, solver, receivers, times, traces) : 0};
}

template <int dim>
LibrarySpace make_space(const Problem &problem, const Mesh &mesh, bool lumped) {
  const auto box = std::make_shared<const Box<dim>>(mesh);
  const Discretization<dim> space = discretization(*box, problem, lumped);
  return {box, space.spatial_operator(), discretize(space, wave_data<dim>(problem)),
          box->probes(problem)};
}

} // namespace

SplineRun run_splinewave(const Problem &problem, const SplineMethod &method,
                         MPI_Comm communicator) {
  return (problem.dimension == 2 ? run<2> : run<3>)(problem, method, communicator);
}

LibrarySpace library_space(const Problem &problem, const Mesh &mesh, bool lumped) {
  return (problem.dimension == 2 ? make_space<2> : make_space<3>)(problem, mesh, lumped);
}

} // namespace splinewave::benchmark
