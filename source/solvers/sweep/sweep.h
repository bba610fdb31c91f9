#pragma once

#include "solvers/cost_model.h"
#include "solvers/slab_preconditioner.h"

namespace splinewave::internal {

class StiffCells;

struct SweepChoices {
  enum class Precision {
    single,
    double_at_first, ///< until a first sweep does not suffice
    double_throughout
  };

  Precision precision;
  /// What a first sweep aims at, relative to the wave.
  double accuracy;
  std::shared_ptr<const StiffCells> stiff;
};

/// Round-off lets a first sweep in single precision reach no more.
constexpr double single_accuracy = 1e-5;

/// A sweep needs a few steps for each time coefficient, however slow the waves are.
double longest_sweep_step(double shortest_element, double coefficients_per_element);

/// In one precision, for float or double.
template <typename Number>
std::unique_ptr<SlabPreconditioner> sweep_in(const SpatialMatrices &matrices,
                                             const SweepChoices &choices);

bool sweep_applies(const SpatialMatrices &matrices, const SolverSettings &settings,
                   std::string &reason);
std::vector<Plan> sweep_plans(const CostModel &model);
std::unique_ptr<SlabPreconditioner> make_sweep(const SpatialMatrices &matrices, const Plan &plan);

} // namespace splinewave::internal
