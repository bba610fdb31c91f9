#pragma once

#include "solvers/krylov/gmres.h"
#include "solvers/plan.h"
#include "solvers/residual_check.h"

#include <optional>

namespace splinewave::internal {

/// What is prepared for solving slabs: the operator, the preconditioner with its factors or levels,
/// and work vectors. It knows nothing of the data or the state of a run, so equal slabs share it.
class SlabSystem {
public:
  /// All arguments must outlive this object. Collective.
  SlabSystem(const SpatialMatrices &matrices, const Plan &plan, const SolverSettings &settings);

  /// Sets up the members below for a slab, unless the last one was the same. Collective.
  void prepare(const TimeForms &forms, Direction direction = Direction::forward);

  const SpatialMatrices &matrices;
  const Plan &plan;
  const SolverSettings &settings;
  std::unique_ptr<SlabPreconditioner> preconditioner;
  /// Grows towards the longest of the plan whenever GMRES converges slowly.
  unsigned int restart_length;
  std::optional<KroneckerOperator> matrix;
  std::optional<Gmres> gmres;
  std::optional<ResidualCheck> check;
  MultiVector residual;

private:
  void set_up(const TimeForms &forms);

  std::vector<double> breakpoints;
};

} // namespace splinewave::internal
