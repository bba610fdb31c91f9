#include "solvers/slab_solver.h"

#include <splinewave/error.h>

#include "message.h"

#include <cmath>
#include <utility>

namespace splinewave::internal {

SlabSolver::SlabSolver(const Operator &space, const Plan &plan, const SolverSettings &settings)
    : space(space), plan(plan), settings(settings),
      preconditioner(plan.preconditioner == Preconditioner::schur        ? schur(space, plan)
                     : plan.preconditioner == Preconditioner::projection ? projection(space, plan)
                                                                         : multigrid(space, plan)),
      restart_length(plan.first_restart_length) {
  if (settings.progress)
    preconditioner->progress = settings.progress;
}

void SlabSolver::prepare(const TimeForms &forms) {
  if (same_up_to_a_shift(breakpoints, forms.space().breakpoints()))
    return;
  breakpoints.clear();
  gmres.reset();
  matrix.emplace(space, TimeMatrices(forms, space.uniform_damping));
  residual = matrix->block();
  preconditioner->progress("setting up");
  preconditioner->reinit(matrix->time());
  gmres.emplace(*matrix, *preconditioner);
  breakpoints = forms.space().breakpoints();
}

void SlabSolver::solve(const TimeForms &forms, const RightHandSide &load, Block &change,
                       bool lifted, SolverReport &report) {
  prepare(forms);
  const auto true_residual = [&](bool from_zero) {
    if (from_zero)
      residual.set_zero();
    else
      matrix->vmult(residual, change);
    load.subtract(residual);
    return space.layout.norm(residual);
  };
  const double initial = true_residual(!lifted);
  if (!std::isfinite(initial))
    throw InputError("Problem", message("the data are not finite between t = ",
                                        forms.space().start(), " and ", forms.space().end()));

  const std::uint64_t solves_before = preconditioner->spatial_solves;
  const double target = settings.tolerance * initial;
  double norm = initial;
  unsigned int iterations = 0;
  if (norm > target && preconditioner->is_solver()) {
    // This initial guess mostly leaves GMRES nothing to do, and then no basis to allocate.
    preconditioner->add(change, residual, settings.tolerance);
    iterations = 1;
    norm = true_residual(false);
  }
  bool stalled = false;
  while (norm > target && iterations < settings.max_iterations && !stalled) {
    const Gmres::Outcome outcome =
        gmres->correct(change, residual, 0.9 * target / norm,
                       std::min(restart_length, settings.max_iterations - iterations));
    iterations += outcome.iterations;
    const double before = std::exchange(norm, true_residual(false));
    stalled = outcome.converged && norm > 0.7 * before;
    if (!outcome.converged && norm > std::pow(0.4, outcome.iterations) * before)
      restart_length = std::min(2 * restart_length, plan.longest_restart_length);
  }
  if (!(norm <= target))
    fail(forms.space(), norm / initial, iterations, stalled);

  ++report.slabs;
  report.iterations = std::max(report.iterations, iterations);
  report.spatial_solves += preconditioner->spatial_solves - solves_before;
  report.residual = std::max(report.residual, initial > 0 ? norm / initial : 0.);
}

void SlabSolver::fail(const SplineSpace &time, double reached, unsigned int iterations,
                      bool stalled) const {
  const char *const advice =
      stalled ? "round-off allows no less, so raise Solver/Tolerance"
      : plan.preconditioner == Preconditioner::schur
          ? "raise Solver/Maximum iterations or Solver/Tolerance, or lower Time/Elements per slab"
          : "raise Solver/Maximum iterations or Solver/Tolerance, lower Time/Elements per slab, "
            "or set Solver/Preconditioner to schur";
  const std::string text =
      message("the slab from t = ", time.start(), " to ", time.end(), " has the relative residual ",
              reached, " after ", iterations, " iterations with ", to_string(plan.preconditioner),
              ", above the tolerance ", settings.tolerance, "; ", advice);
  if (stalled)
    throw RunError(text);
  throw NotConverged(text);
}

} // namespace splinewave::internal
