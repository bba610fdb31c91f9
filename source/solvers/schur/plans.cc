#include "solvers/schur/schur.h"

#include "base/machine_memory.h"

#include <cmath>

namespace splinewave::internal {

namespace {

// Fitted as CostModel says, to slabs of 1 to several hundred elements.

/// A complex factorisation over a real one, and the same for a solve.
constexpr double complex_factorization = 2.5;
constexpr double complex_solve = 2;
/// LAPACK's Schur form of n columns takes this times n^3.
constexpr double schur_form = 2e-9;
/// The changes of basis and the substitution take this times the columns squared, for each row.
constexpr double substitution = 0.2e-9;
/// What one complex factorisation holds: for each entry of the factor, for each row, and in all.
constexpr double factor_entry_bytes = 24;
constexpr double factor_row_bytes = 200;
constexpr double factor_fixed_bytes = 3e5;
/// More right-hand sides at once gain little.
constexpr double most_runs = 16;

Plan schur_plan(const CostModel &model, const CostModel::SlabShape &slab, bool keep_factors) {
  Plan plan = slab.plan;
  plan.choices = SchurChoices{keep_factors};
  plan.variant = keep_factors ? "factors kept" : "one factor at a time";
  const double modes = std::ceil(slab.columns / 2);
  // Counted with absorbing boundaries, for eight digits.
  const double iterations =
      model.matrices.terms.empty() || model.settings.formulation == Formulation::first_order
          ? 1
          : model.digits / 8 * (3 + 4 * std::sqrt(plan.elements_per_slab)) + 1;
  const double runs = model.settings.runs;
  const double factorizations = modes * (!keep_factors     ? plan.slabs * iterations
                                         : slab.setups > 1 ? slab.setups
                                                           : 1 / runs);
  const double square = slab.columns * slab.columns;
  const double application =
      modes * (complex_solve * model.solve_seconds + 4 * model.product_seconds) +
      substitution * model.n * square;
  plan.seconds = model.assembly_seconds +
                 complex_factorization * factorizations * model.factor_seconds +
                 model.ranks * slab.setups * schur_form * square * slab.columns +
                 plan.slabs * iterations * application;
  const double factor_bytes =
      factor_entry_bytes * model.factor_entries + factor_row_bytes * model.n + factor_fixed_bytes;
  model.add_slab_loop(plan, slab, iterations,
                      model.assembly_bytes + (keep_factors ? modes : 1) * factor_bytes +
                          24 * model.n * slab.width + 64 * square * model.ranks +
                          model.spread_factor_bytes(plan, keep_factors ? modes : 1));
  // Each further run has its change, its residual, its modes and its state.
  const double run_mb = 8 * model.n * (3 * slab.width + 12) / megabyte;
  if (iterations == 1 && model.settings.time_tolerance == 0 && !model.settings.keeps_history)
    plan.runs_at_a_time =
        std::clamp(std::min(plan.memory_mb, model.memory / megabyte - plan.memory_mb) / run_mb, 1.,
                   std::min(runs, most_runs));
  plan.memory_mb += (plan.runs_at_a_time - 1) * run_mb;
  return plan;
}

} // namespace

std::vector<Plan> schur_plans(const CostModel &model) {
  std::vector<Plan> plans;
  for (const CostModel::SlabShape &slab : model.slabs)
    for (const bool keep_factors : {false, true})
      plans.push_back(schur_plan(model, slab, keep_factors));
  return plans;
}

} // namespace splinewave::internal
