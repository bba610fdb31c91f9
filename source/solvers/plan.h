#pragma once

#include <splinewave/solvers/solver.h>

#include "algebra/spatial_matrices.h"

#include <any>

namespace splinewave::internal {

/// A SolverPlan with the choices that only the solvers see.
struct Plan : SolverPlan {
  /// What the preconditioner's `plans` leaves for its `make`, in a type of its own.
  std::any choices;
  /// The part of `memory_mb` that lands on rank 0 alone.
  double first_rank_mb = 0;
  /// How many runs SlabPreconditioner::add_to_all() should take. `memory_mb` includes them.
  unsigned int runs_at_a_time = 1;
  /// What the History of a run may take. `memory_mb` includes one.
  double history_mb = 0;
  /// GMRES starts with the first, and goes up to the longest if it converges slowly.
  unsigned int first_restart_length = 0;
  unsigned int longest_restart_length = 0;
};

/// Picks what the settings leave open, by the least estimated time within the memory. Collective.
Plan make_plan(const SpatialMatrices &matrices, const SplineSpace &time, const SystemData &data,
               const SolverSettings &settings);

} // namespace splinewave::internal
