#include "box_model.h"

#include "space/deal_ii_tools.h"

#include <splinewave/splinewave.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

namespace acoustics {
namespace {

using splinewave::internal::position_of;
using splinewave::internal::to_point;

template <int dim>
auto on_points(const Profile &profile) {
  return [profile](const dealii::Point<dim> &point) { return profile(position_of(point)); };
}

template <int dim>
auto medium_of(const BoxModel &model) {
  typename splinewave::Discretization<dim>::AdditionalData medium;
  medium.wave_speed = on_points<dim>(model.wave_speed);
  medium.density = on_points<dim>(model.density);
  if (model.damping)
    medium.damping = on_points<dim>(model.damping);
  if (model.pressure_form)
    medium.equation = splinewave::Equation::pressure;
  if (model.quality_factor)
    medium.quality_factor = on_points<dim>(model.quality_factor);
  medium.reference_frequency = model.reference_frequency;
  medium.impedance.insert(model.walls.begin(), model.walls.end());
  for (unsigned int face = 0; face < 2 * dim; ++face)
    if (model.walls.count(face) == 0)
      (model.absorbing.count(face) ? medium.absorbing : medium.neumann).insert(face);
  medium.absorbing_layer = model.absorbing_layer;
  if (model.matched)
    medium.layer = splinewave::Layer::matched;
  if (model.lumped)
    medium.mass = splinewave::MassMatrix::lumped;
  return medium;
}

template <int dim>
splinewave::WaveData<dim> data_of(const BoxModel &model) {
  splinewave::WaveData<dim> data;
  data.initial_value = on_points<dim>(model.initial_value);
  data.initial_velocity = on_points<dim>(model.initial_velocity);
  if (model.source_profile)
    data.separable_sources.push_back({on_points<dim>(model.source_profile), model.signal});
  else if (model.signal)
    data.point_sources.push_back({to_point<dim>(model.source_location), model.signal});
  return data;
}

template <int dim>
Record record_of(const BoxModel &model, const splinewave::Solution<dim> &solution) {
  Record record;
  const unsigned int intervals = 2 * model.time_elements;
  for (unsigned int i = 0; i <= intervals; ++i) {
    record.times.push_back(model.final_time * (double(i) / intervals));
    record.energy.push_back(solution.energy(record.times.back()));
  }
  for (const Position &position : model.receivers) {
    const splinewave::Receivers<dim> receiver(solution.space(), {to_point<dim>(position)});
    Trace &trace = record.traces.emplace_back();
    for (const std::vector<double> &row : receiver.sample(solution, record.times))
      trace.push_back(row.front());
  }
  return record;
}

template <int dim>
Record simulate_in(const BoxModel &model) {
  dealii::parallel::shared::Triangulation<dim> mesh(MPI_COMM_WORLD);
  Position corner = {};
  std::copy(model.lengths.begin(), model.lengths.end(), corner.begin());
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh, model.cells, dealii::Point<dim>(),
                                                    to_point<dim>(corner), true);
  const dealii::MappingQ<dim> mapping(1);
  dealii::DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(dealii::FE_Q<dim>(4));
  dealii::AffineConstraints<double> constraints;
  constraints.close();

  const splinewave::Discretization<dim> space(mapping, dof_handler, constraints,
                                              medium_of<dim>(model));
  const auto time = splinewave::SplineSpace::uniform(model.final_time, model.time_elements, 5);
  splinewave::SolverSettings settings;
  settings.elements_per_slab = model.elements_per_slab;
  settings.tolerance = model.tolerance;
  settings.preconditioner = model.preconditioner;
  return record_of(model, splinewave::solve(space, time, data_of<dim>(model), settings));
}

} // namespace

Record simulate(const BoxModel &model) {
  const std::array by_dimension = {simulate_in<1>, simulate_in<2>, simulate_in<3>};
  return by_dimension.at(model.lengths.size() - 1)(model);
}

std::complex<double> Record::at_frequency(double frequency, unsigned int receiver) const {
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < times.size(); ++i)
    sum += traces[receiver][i] * std::polar(1., -2 * pi * frequency * times[i]);
  return sum;
}

double ricker(double t) {
  const double square = std::pow(pi * (t - 1.5), 2);
  return (1 - 2 * square) * std::exp(-square);
}

Trace sample(const Signal &signal, const Record &record) {
  Trace trace(record.times.size());
  std::transform(record.times.begin(), record.times.end(), trace.begin(), signal);
  return trace;
}

double relative_difference(const Trace &found, const Trace &expected) {
  double difference = 0, scale = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double gap = std::abs(found.at(i) - expected[i]);
    if (std::isnan(gap))
      return gap;
    difference = std::max(difference, gap);
    scale = std::max(scale, std::abs(expected[i]));
  }
  return difference / scale;
}

bool is_first_rank() {
  return dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
}

} // namespace acoustics
