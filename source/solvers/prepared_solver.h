#pragma once

#include "solvers/accuracy/time_control.h"
#include "solvers/slab_system.h"

namespace splinewave::internal {

/**
 * The slab loop, with all that does not depend on a run: the matrices, the splines, the plan and
 * the SlabSystem. A run is its SystemData and its SolverState, and any number of runs can take
 * turns on one PreparedSolver. What one run learns of convergence serves the next: a longer
 * restart, or the change to `schur`. All calls are collective.
 */
class PreparedSolver {
public:
  /// Plans for data like `typical`. The large allocations wait for the first slab.
  PreparedSolver(SpatialOperator matrices, SplineSpace time, SolverSettings settings,
                 const SystemData &typical);

  /// Takes the initial fields out of data that come from checked_input().
  SolverState start(SystemData &data) const;
  /// Solves the slab that follows `state`, and moves the state to its end.
  Slab advance(const SystemData &data, SolverState &state);
  /// Frees the SlabSystem until the next slab.
  void release();

  const Plan &plan() const { return chosen; }

  const SpatialOperator matrices;
  const SplineSpace time;
  const SolverSettings settings;

private:
  /// Nothing if the slab must be solved again on shorter elements.
  std::optional<Slab> try_slab(const SystemData &data, SolverState &state);
  void solve(const TimeForms &forms, const SystemData &data, SolverState &state,
             MultiVector &change);
  MultiVector vector_for(const TimeForms &forms, const SystemData &data);
  bool switch_to_schur(const SystemData &data);

  Plan chosen;
  TimeControl control;
  std::optional<SlabSystem> system;
  /// The last slab, if its memory can serve the next.
  std::shared_ptr<SlabData> spare;
};

} // namespace splinewave::internal
