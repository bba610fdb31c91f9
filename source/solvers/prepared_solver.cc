#include "solvers/prepared_solver.h"

#include "base/assertion.h"
#include "solvers/slab_iteration.h"
#include "spacetime/lifting.h"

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

Slab PreparedSolver::advance(const SystemData &data, SolverState &state) {
  const SolverReport before = state.report;
  while (true) {
    try {
      if (const std::optional<Slab> slab = try_slab(data, state))
        return *slab;
    } catch (const NotConverged &) {
      if (state.adaptation.stride == 1)
        throw;
      control.longest_stride = std::exchange(state.adaptation.stride, 1) / 2;
    }
    state.report = before;
  }
}

std::optional<Slab> PreparedSolver::try_slab(const SystemData &data, SolverState &state) {
  const Layout &layout = matrices.implementation().layout;
  SPLINEWAVE_ASSERT(state.elements < time.n_elements() && state.value.size() == layout.n_owned());
  const unsigned int count = control.length_after(state);
  const TimeForms forms(control.slab_after(state), rate_of(settings.weight, time));
  MultiVector change = vector_for(forms, data);
  std::vector<double> fixed_velocity(layout.fixed.size(), 0.);
  if (data.fixed_values)
    fixed_velocity = lift(data.fixed_values, forms, chosen.formulation, layout, change);
  solve(forms, data, state, change);

  SlabEnd end = end_of_slab(*system->matrix, {state.value, state.velocity, state.memory}, change);
  const auto slab = std::make_shared<SlabData>(
      SlabData{matrices, forms.splines(), std::move(state.value), std::move(change)});
  if (system->preconditioner->guesses() && !data.fixed_values)
    spare = slab;
  if (!control.accepts(*slab, state.adaptation)) {
    state.value = std::move(slab->initial);
    return std::nullopt;
  }
  state.elements += count;
  state.adaptation.saved_elements += count - forms.splines().n_elements();
  state.value = std::move(end.value);
  state.velocity = std::move(end.velocity);
  state.memory = std::move(end.memory);
  // The lifting of the next slab starts from the slope of the data, not of their projection.
  for (std::size_t k = 0; k < layout.fixed.size(); ++k)
    state.velocity[layout.fixed[k]] = fixed_velocity[k];
  return Slab(slab);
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

void PreparedSolver::solve(const TimeForms &forms, const SystemData &data, SolverState &state,
                           MultiVector &change) {
  const SpatialMatrices &in_space = matrices.implementation();
  while (true) {
    if (!system)
      system.emplace(in_space, chosen, settings);
    system->prepare(forms);
    const RightHandSide load(*system->matrix, forms, data,
                             {state.value, state.velocity, state.memory},
                             settings.extra_quadrature_points + state.adaptation.stride - 1);
    try {
      return solve_slab(*system, forms.splines(), load, change, bool(data.fixed_values),
                        state.report);
    } catch (const NotConverged &) {
      if (state.adaptation.stride > 1 || !switch_to_schur(data))
        throw;
    }
    for (std::size_t row = 0; row < change.rows(); ++row)
      if (!std::binary_search(in_space.layout.fixed.begin(), in_space.layout.fixed.end(), row))
        std::fill_n(change.row(row), change.width(), 0.);
  }
}

/// An automatic choice that does not converge gives way to factorisations, if they fit. The slabs
/// keep their length, so the discrete solution stays the same.
bool PreparedSolver::switch_to_schur(const SystemData &data) {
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
    chosen = make_plan(matrices.implementation(), time, data, direct);
  } catch (const InputError &) {
    return false;
  }
  if (settings.notice)
    settings.notice(failed + " did not converge, so the run goes on with schur");
  return true;
}

} // namespace splinewave::internal
