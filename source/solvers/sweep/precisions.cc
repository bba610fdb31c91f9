#include <splinewave/error.h>

#include "solvers/sweep/sweep.h"

#include <utility>

namespace splinewave::internal {

namespace {

/// If the splines resolve the waves well, one sweep in double precision reaches a tolerance that
/// takes three in single. Where it falls short, the further sweeps gain nothing from the precision.
class SweepInDoubleAtFirst : public SlabPreconditioner {
public:
  SweepInDoubleAtFirst(const SpatialMatrices &matrices, const SweepChoices &choices)
      : matrices(matrices), stiff(choices.stiff), sweep(sweep_in<double>(matrices, choices)) {}

  void reinit(const TimeMatrices &given) override {
    time = &given;
    sweep->progress = progress;
    sweep->reinit(given);
  }

  void transpose(const TimeMatrices &given) override {
    time = &given;
    sweep->transpose(given);
  }

  bool is_solver() const override { return false; }
  bool guesses() const override { return true; }

  void guess(MultiVector &dst, const RightHandSide &load, double factor,
             const MultiVector *rest) override {
    sweep->guess(dst, load, factor, rest);
  }

  std::uint64_t add(MultiVector &dst, MultiVector &residual, double reduction) override {
    if (std::exchange(in_double, false)) {
      sweep = sweep_in<float>(matrices, {SweepChoices::Precision::single, single_accuracy, stiff});
      reinit(*time);
    }
    return sweep->add(dst, residual, reduction);
  }

private:
  const SpatialMatrices &matrices;
  std::shared_ptr<const StiffCells> stiff;
  const TimeMatrices *time = nullptr;
  std::unique_ptr<SlabPreconditioner> sweep;
  bool in_double = true;
};

} // namespace

std::unique_ptr<SlabPreconditioner> make_sweep(const SpatialMatrices &matrices, const Plan &plan) {
  const auto choices = std::any_cast<SweepChoices>(plan.choices);
  switch (choices.precision) {
  case SweepChoices::Precision::single:
    return sweep_in<float>(matrices, choices);
  case SweepChoices::Precision::double_at_first:
    return std::make_unique<SweepInDoubleAtFirst>(matrices, choices);
  case SweepChoices::Precision::double_throughout:
    return sweep_in<double>(matrices, choices);
  }
  throw RunError("the plan of a sweep has no precision");
}

} // namespace splinewave::internal
