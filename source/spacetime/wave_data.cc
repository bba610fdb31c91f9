#include <splinewave/error.h>
#include <splinewave/spacetime/wave_data.h>

#include "space/point_weights.h"
#include "space/sampling.h"

namespace splinewave {

using namespace internal;

namespace {

double steady(double /*t*/) {
  return 1;
}

template <int dim>
void add_separable(SystemData &system, const Space<dim> &space, const Integrator<dim> &integrator,
                   const Field<dim> &profile, TimeFunction signal, const char *entry) {
  LocalVector load(space.layout().n_owned(), 0.);
  integrator.add(profile, 0, entry, load);
  system.separable_loads.push_back({std::move(load), std::move(signal)});
}

/// A constant is separable. Anything else joins the general load.
template <int dim>
void add_general(SystemData &system, const Discretization<dim> &space,
                 const std::shared_ptr<const Integrator<dim>> &integrator, const Field<dim> &f,
                 const char *entry) {
  if (f.constant_value())
    return add_separable(system, space.implementation(), *integrator, f, steady, entry);
  // The integrator refers to the space, which this copy keeps alive.
  system.load = [space, integrator, f, entry, others = system.load](double t, LocalVector &load) {
    if (others)
      others(t, load);
    integrator->add(f, t, entry, load);
  };
}

template <int dim>
void add_point_sources(SystemData &system, const Space<dim> &space, const WaveData<dim> &data) {
  std::vector<dealii::Point<dim>> locations(data.point_sources.size());
  for (std::size_t i = 0; i < locations.size(); ++i)
    locations[i] = data.point_sources[i].location;
  const PointWeights weights = locate(space, locations, source_role);
  const std::size_t first = system.separable_loads.size();
  for (const auto &source : data.point_sources)
    system.separable_loads.push_back({{}, source.signal, std::vector<unsigned int>()});
  for (std::size_t i = 0; i < weights.n_rows(); ++i)
    weights.for_row(i, [&](unsigned int row, double weight) {
      SystemData::SeparableLoad &term = system.separable_loads[first + weights.points[i]];
      term.positions->push_back(row);
      term.load.push_back(weight);
    });
}

} // namespace

template <int dim>
SystemData discretize(const Discretization<dim> &discretization, const WaveData<dim> &data,
                      double initial_time) {
  const Space<dim> &space = discretization.implementation();
  SystemData system;
  system.initial_value =
      interpolate(space, data.initial_value, initial_time, "Problem/Initial value");
  system.initial_velocity =
      interpolate(space, data.initial_velocity, initial_time, "Problem/Initial velocity");
  add_point_sources(system, space, data);

  if (!data.source.is_zero() || !data.separable_sources.empty()) {
    const auto cells = std::make_shared<const Integrator<dim>>(space);
    for (const auto &source : data.separable_sources)
      add_separable(system, space, *cells, source.profile, source.signal, "Problem/Source profile");
    if (!data.source.is_zero())
      add_general(system, discretization, cells, data.source, "Problem/Source");
  }
  if (!data.neumann_value.is_zero()) {
    if (space.data.neumann.empty())
      throw InputError("Boundary/Neumann value", "there is no Neumann boundary for it");
    add_general(system, discretization,
                std::make_shared<const Integrator<dim>>(space, space.neumann_faces),
                data.neumann_value, "Boundary/Neumann value");
  }
  if (!data.dirichlet_value.is_zero()) {
    if (space.numbering.has_zero_constraints)
      throw InputError("Boundary/Dirichlet value", "the constraints hold values at zero; leave "
                                                   "Dirichlet conditions out of them");
    system.fixed_values = [discretization, boundary = BoundaryInterpolator<dim>(space),
                           g = data.dirichlet_value](double t, std::vector<double> &values) {
      boundary.fill(g, t, values);
    };
  }
  return system;
}

template SystemData discretize(const Discretization<1> &, const WaveData<1> &, double);
template SystemData discretize(const Discretization<2> &, const WaveData<2> &, double);
template SystemData discretize(const Discretization<3> &, const WaveData<3> &, double);

} // namespace splinewave
