#include "solvers/prepared_solver.h"

#include "base/assertion.h"
#include "solvers/slab_iteration.h"
#include "spacetime/lifting.h"

#include <deque>
#include <utility>

namespace splinewave::internal {

PreparedSolver::PreparedSolver(SpatialOperator given_matrices, SplineSpace given_time,
                               SolverSettings given_settings, const SystemData &typical)
    : matrices(std::move(given_matrices)), time(std::move(given_time)),
      settings(std::move(given_settings)),
      chosen(make_plan(matrices.implementation(), time, typical, settings)),
      control(time, chosen.elements_per_slab, settings.time_tolerance) {}

SolverState PreparedSolver::start(SystemData &data) const {
  SolverState state;
  state.value = std::move(data.initial_value);
  state.velocity = std::move(data.initial_velocity);
  for (const std::vector<unsigned int> &unknowns : matrices.memory_unknowns())
    state.memory.emplace_back(unknowns.size(), 0.);
  return state;
}

std::vector<Slab> PreparedSolver::advance(const std::vector<Task> &tasks) {
  SolverState &state = tasks.at(0).state;
  const SolverReport before = state.report;
  while (true) {
    try {
      if (std::vector<Slab> slabs = try_slab(tasks, true); !slabs.empty())
        return slabs;
    } catch (const NotConverged &) {
      if (state.adaptation.stride == 1)
        throw;
      control.longest_stride = std::exchange(state.adaptation.stride, 1) / 2;
    }
    state.report = before;
  }
}

std::vector<Slab> PreparedSolver::try_slab(const std::vector<Task> &tasks, bool may_reject) {
  const Layout &layout = matrices.implementation().layout;
  const SolverState &first = tasks[0].state;
  SPLINEWAVE_ASSERT(first.elements < time.n_elements() && first.value.size() == layout.n_owned());
  stride = first.adaptation.stride;
  const TimeForms forms(control.slab_after(first), rate_of(settings.weight, time));
  std::vector<MultiVector> changes;
  std::vector fixed_velocities(tasks.size(), std::vector<double>(layout.fixed.size(), 0.));
  solve(forms, Direction::forward, stride == 1, [&] {
    changes.clear();
    changes.reserve(tasks.size());
    std::deque<RightHandSide> loads;
    std::vector<SlabTask> slab_tasks;
    for (const auto &[data, state] : tasks) {
      MultiVector &change = changes.emplace_back(vector_for(forms, data));
      if (data.fixed_values)
        fixed_velocities[loads.size()] =
            lift(data.fixed_values, forms, chosen.formulation, layout, change);
      loads.emplace_back(*system->matrix, forms, data,
                         SlabStart{state.value, state.velocity, state.memory},
                         settings.extra_quadrature_points + stride - 1);
      slab_tasks.push_back({loads.back(), change, bool(data.fixed_values), state.report});
    }
    solve_slab(*system, forms.splines(), slab_tasks);
  });
  std::vector<Slab> slabs;
  for (std::size_t i = 0; i < tasks.size(); ++i)
    if (const auto slab = end_slab(tasks[i], forms.splines(), std::move(changes[i]),
                                   fixed_velocities[i], may_reject))
      slabs.push_back(*slab);
  return slabs;
}

std::optional<Slab> PreparedSolver::end_slab(const Task &task, const SplineSpace &splines,
                                             MultiVector change,
                                             const std::vector<double> &fixed_velocity,
                                             bool may_reject) {
  SolverState &state = task.state;
  const unsigned int count = control.length_after(state);
  SlabEnd end = end_of_slab(*system->matrix, {state.value, state.velocity, state.memory}, change);
  const auto slab = std::make_shared<SlabData>(
      SlabData{matrices, splines, std::move(state.value), std::move(change)});
  if (system->preconditioner->guesses() && !task.data.fixed_values)
    spare = slab;
  if (may_reject && !control.accepts(*slab, state.adaptation)) {
    state.value = std::move(slab->initial);
    return std::nullopt;
  }
  state.elements += count;
  state.adaptation.saved_elements += count - splines.n_elements();
  state.value = std::move(end.value);
  state.velocity = std::move(end.velocity);
  state.memory = std::move(end.memory);
  // The lifting of the next slab starts from the slope of the data, not of their projection.
  for (std::size_t k = 0; k < fixed_velocity.size(); ++k)
    state.velocity[matrices.fixed_unknowns()[k]] = fixed_velocity[k];
  return Slab(slab);
}

SlabSystem &PreparedSolver::solve_transposed(
    const TimeForms &forms, const SlabStart &start,
    const std::function<std::vector<RightHandSide::Source>(const TimeMatrices &)> &sources,
    MultiVector &change) {
  solve(forms, Direction::backward, true, [&] {
    if (change.columns() != system->matrix->in_time().size())
      change = system->matrix->vector();
    else if (!system->preconditioner->guesses())
      change.set_zero();
    const RightHandSide load(*system->matrix, start, sources(system->matrix->in_time()));
    SolverReport report;
    solve_slab(*system, forms.splines(), {{load, change, false, report}});
  });
  return system.value();
}

/// Fresh memory costs as much as several steps of a sweep for each column. A guess overwrites the
/// free rows, so it can have the last slab's if the caller has let go of that.
MultiVector PreparedSolver::vector_for(const TimeForms &forms, const SystemData &data) {
  const unsigned int columns = forms.splines().size() - 1;
  if (spare.use_count() == 1 && spare->change.columns() == columns && !data.fixed_values)
    return std::move(std::exchange(spare, nullptr)->change);
  spare.reset();
  return matrices.implementation().layout.vector(columns);
}

void PreparedSolver::release() {
  system.reset();
  spare.reset();
}

void PreparedSolver::solve(const TimeForms &forms, Direction direction, bool may_switch,
                           const std::function<void()> &work) {
  while (true) {
    if (!system)
      system.emplace(matrices.implementation(), chosen, settings);
    system->prepare(forms, direction);
    try {
      return work();
    } catch (const NotConverged &) {
      if (!may_switch || !switch_to_schur())
        throw;
    }
  }
}

/// An automatic choice that does not converge gives way to factorisations, if they fit. The slabs
/// keep their length, so the discrete solution stays the same.
bool PreparedSolver::switch_to_schur() {
  if (settings.preconditioner != Preconditioner::automatic ||
      chosen.preconditioner == Preconditioner::schur)
    return false;
  release();
  SolverSettings direct = settings;
  direct.preconditioner = Preconditioner::schur;
  direct.formulation = chosen.formulation;
  direct.elements_per_slab = chosen.elements_per_slab;
  const std::string failed = to_string(chosen.preconditioner);
  try {
    chosen = make_plan(matrices.implementation(), time, {}, direct);
  } catch (const InputError &) {
    return false;
  }
  if (settings.notice)
    settings.notice(failed + " did not converge, so the run goes on with schur");
  return true;
}

} // namespace splinewave::internal
