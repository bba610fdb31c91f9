#include "solvers/slab_system.h"

#include "solvers/preconditioners.h"

namespace splinewave::internal {

SlabSystem::SlabSystem(const SpatialMatrices &matrices, const Plan &plan,
                       const SolverSettings &settings)
    : matrices(matrices), plan(plan), settings(settings),
      preconditioner(kind_of(plan.preconditioner).make(matrices, plan)),
      restart_length(plan.first_restart_length) {
  if (settings.progress)
    preconditioner->progress = settings.progress;
}

void SlabSystem::prepare(const TimeForms &forms, Direction direction) {
  if (!same_up_to_a_shift(breakpoints, forms.splines().breakpoints()))
    set_up(forms);
  if (matrix->in_time().direction != direction) {
    matrix->transpose();
    preconditioner->transpose(matrix->in_time());
    check->transpose();
  }
}

void SlabSystem::set_up(const TimeForms &forms) {
  breakpoints.clear();
  gmres.reset();
  matrix.emplace(matrices, forms, plan.formulation);
  residual = matrix->vector();
  preconditioner->progress("setting up");
  preconditioner->reinit(matrix->in_time());
  gmres.emplace(*matrix, *preconditioner);
  check.emplace(*matrix, forms.splines(), plan.tolerance);
  breakpoints = forms.splines().breakpoints();
}

} // namespace splinewave::internal
