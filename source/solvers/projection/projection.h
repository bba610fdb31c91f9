#pragma once

#include "solvers/cost_model.h"
#include "solvers/slab_preconditioner.h"

namespace splinewave::internal {

/// Seconds in a check of the residual, fitted as CostModel says: for each pair of Ritz values, and
/// for each multiply-add of a banded solve.
constexpr double check_pair = 5e-8;
constexpr double check_band = 3e-9;

struct ProjectionChoices {
  /// Lanczos on M^-1 K.
  bool solve_free;
  /// Shifted Lanczos solves by one factorisation.
  bool direct;
  /// The Lanczos vectors that may be stored.
  std::size_t basis_capacity = 0;
  /// On the clock, and not summed over the ranks.
  double seconds_per_step = 0;
};

/// Whether Lanczos gives the same vectors to the last bit a second time. MUMPS on several ranks
/// adds in the order in which messages arrive, and the recurrence amplifies that without bound.
bool lanczos_repeats(const SpatialMatrices &matrices, const ProjectionChoices &choices);

bool projection_applies(const SpatialMatrices &matrices, const SolverSettings &settings,
                        std::string &reason);
std::vector<Plan> projection_plans(const CostModel &model);
std::unique_ptr<SlabPreconditioner> make_projection(const SpatialMatrices &matrices,
                                                    const Plan &plan);

} // namespace splinewave::internal
