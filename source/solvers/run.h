#pragma once

#include "solvers/adjoint/history.h"
#include "solvers/prepared_solver.h"

namespace splinewave::internal {

/// What stands behind a Solver.
struct Run {
  /// The data come from checked_input().
  Run(std::shared_ptr<PreparedSolver> shared, SystemData given);

  bool finished() const { return state.elements == prepared->time.n_elements(); }

  std::shared_ptr<PreparedSolver> prepared;
  SystemData data;
  SolverState state;
  /// If the settings ask for one, until the run is resumed or a gradient has used it.
  std::optional<History> history;
};

} // namespace splinewave::internal
