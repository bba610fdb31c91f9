#pragma once

#include <splinewave/error.h>

#include "solvers/slab_system.h"
#include "spacetime/right_hand_side.h"

namespace splinewave::internal {

/// The iterations ran out, on every rank alike.
class NotConverged : public RunError {
public:
  using RunError::RunError;
};

/// What one run brings to a slab. The free rows of `change` are zero, unless the preconditioner
/// guesses and nothing is `lifted`. The fixed rows hold the lifting, or zeros.
struct SlabTask {
  const RightHandSide &load;
  MultiVector &change;
  bool lifted;
  SolverReport &report;
};

/// Solves a prepared system for the free rows of each `change`, and adds to the reports. Throws a
/// RunError if a true residual misses the tolerance. Collective.
void solve_slab(SlabSystem &system, const SplineSpace &time, const std::vector<SlabTask> &tasks);

} // namespace splinewave::internal
