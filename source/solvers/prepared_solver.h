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
  struct Task {
    const SystemData &data;
    SolverState &state;
  };
  /// Solves the slab that follows each state, and moves the states to its end. Several must be at
  /// the same place, without a time tolerance.
  std::vector<Slab> advance(const std::vector<Task> &tasks);
  /// The same for a slab that was solved before, with the stride that the state has.
  Slab repeat(const Task &task) { return try_slab({task}, false).at(0); }

  /// Solves the transposed system of a slab for the change from `start`, and returns that system.
  SlabSystem &solve_transposed(
      const TimeForms &forms, const SlabStart &start,
      const std::function<std::vector<RightHandSide::Source>(const TimeMatrices &)> &sources,
      MultiVector &change);

  /// Frees the SlabSystem until the next slab.
  void release();

  /// Of the slab that was solved last.
  unsigned int last_stride() const { return stride; }
  const Plan &plan() const { return chosen; }

  const SpatialOperator matrices;
  const SplineSpace time;
  const SolverSettings settings;

private:
  /// Nothing if it `may_reject` the slab, and that must be solved again on shorter elements.
  std::vector<Slab> try_slab(const std::vector<Task> &tasks, bool may_reject);
  std::optional<Slab> end_slab(const Task &task, const SplineSpace &splines, MultiVector change,
                               const std::vector<double> &fixed_velocity, bool may_reject);
  /// Calls `work` on the prepared system, and again if that gives way to another.
  void solve(const TimeForms &forms, Direction direction, bool may_switch,
             const std::function<void()> &work);
  MultiVector vector_for(const TimeForms &forms, const SystemData &data);
  bool switch_to_schur();

  Plan chosen;
  TimeControl control;
  unsigned int stride = 1;
  std::optional<SlabSystem> system;
  /// The last slab, if its memory can serve the next.
  std::shared_ptr<SlabData> spare;
};

} // namespace splinewave::internal
