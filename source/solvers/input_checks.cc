#include "solvers/input_checks.h"

#include <splinewave/error.h>

#include "base/collective.h"
#include "base/message.h"
#include "spacetime/right_hand_side.h"

#include <cmath>

namespace splinewave::internal {

namespace {

void check_settings(const SolverSettings &settings) {
  if (!(settings.tolerance > 0 && settings.tolerance < 1))
    throw InputError("Solver/Tolerance", message(settings.tolerance, " is not between 0 and 1"));
  if (!(settings.target_error >= 0 && settings.target_error < 1))
    throw InputError("Solver/Target error",
                     message(settings.target_error, " is not between 0 and 1"));
  if (settings.max_iterations == 0)
    throw InputError("Solver/Maximum iterations", "it must be at least 1");
  if (!(settings.memory_limit_mb >= 0))
    throw InputError("Solver/Memory limit", "it must not be negative");
  if (settings.runs == 0)
    throw InputError("SolverSettings::runs", "it must be at least 1");
  if (!(settings.history_mb >= 0))
    throw InputError("Gradient/Memory", "it must not be negative");
  if (settings.extra_quadrature_points > 32)
    throw InputError("extra_quadrature_points", "the most is 32");
}

void check_data(SystemData &data, std::size_t size) {
  for (LocalVector *x : {&data.initial_value, &data.initial_velocity})
    if (x->empty())
      x->resize(size, 0.);
  check_vector(data.initial_value, size, "Problem/Initial value");
  check_vector(data.initial_velocity, size, "Problem/Initial velocity");
  for (const SystemData::SeparableLoad &separable : data.separable_loads) {
    const char *const entry = "SystemData::separable_loads";
    check_vector(separable.load, separable.positions ? separable.positions->size() : size, entry);
    if (!separable.signal)
      throw InputError(entry, "a load has no signal");
    if (separable.positions && std::any_of(separable.positions->begin(), separable.positions->end(),
                                           [size](unsigned int row) { return row >= size; }))
      throw InputError(entry, "a position lies beyond the unknowns of its rank");
  }
}

void impose_fixed_values(SystemData &data, const Layout &layout, const SplineSpace &time,
                         const SolverSettings &settings) {
  std::vector<double> values(layout.fixed.size(), 0.);
  if (data.fixed_values)
    call(data.fixed_values, time.start(), values, layout.communicator());
  double largest = 0;
  for (const double value : data.initial_value)
    largest = std::max(largest, std::abs(value));
  double jump = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    jump = std::max(jump, std::abs(data.initial_value[layout.fixed[k]] - values[k]));
    data.initial_value[layout.fixed[k]] = values[k];
    if (!data.fixed_values)
      data.initial_velocity[layout.fixed[k]] = 0;
  }
  jump = max_over(layout.communicator(), jump);
  largest = max_over(layout.communicator(), largest);
  if (settings.notice && jump > 1e-3 * largest && jump > 1e-14)
    settings.notice(message("the initial value and the Dirichlet value differ by up to ", jump,
                            " on the boundary; the Dirichlet value holds there"));
}

} // namespace

void check_vector(const LocalVector &x, std::size_t size, const char *entry) {
  if (x.size() != size)
    throw InputError(entry, message("it has ", x.size(), " entries on a rank that needs ", size));
  if (!std::all_of(x.begin(), x.end(), [](double value) { return std::isfinite(value); }))
    throw InputError(entry, "it has an entry that is not finite");
}

SystemData checked_input(const Layout &layout, const SplineSpace &time, SystemData data,
                         const SolverSettings &settings) {
  require_smooth(time);
  check_settings(settings);
  collectively(layout.communicator(), [&] { check_data(data, layout.n_owned()); });
  impose_fixed_values(data, layout, time, settings);
  return data;
}

} // namespace splinewave::internal
