#include <splinewave/error.h>

#include "base/dense.h"
#include "base/message.h"
#include "solvers/multigrid/multigrid.h"
#include "solvers/multigrid/v_cycle.h"
#include "spacetime/kronecker_operator.h"

namespace splinewave::internal {

namespace {

/// The eigenvectors of more time coefficients are too ill-conditioned.
constexpr unsigned int most_columns = 32;

// Fitted as CostModel says, to the iterations and times of the moving source of
// `splinewave-benchmark slabs`.

/// A digit takes one iteration for shifts near the positive axis, and two at this angle in degrees.
/// The excess grows by the factor e over `angle_scale` degrees, and smoothing fails at the last.
constexpr double hard_angle = 145;
constexpr double angle_scale = 12;
constexpr double failing_angle = 150;
/// The iterations on a mesh that does not suit multigrid, over those on one that does.
constexpr double bad_mesh = 30;
/// Iterations with factorised modes, which only further terms need.
constexpr double direct_iterations = 10;
/// A V-cycle for one column, in products and in passes over a vector.
constexpr double cycle_products = 3;
constexpr double cycle_passes = 14;
/// A cycle that smooths by GMRES over one with cell inverses.
constexpr double gmres_smoothing = 2.5;
/// The same for the longer smoothing of skewed cells, and its bytes for each entry of a vector.
constexpr double skewed_smoothing = 6;
constexpr double bytes_if_skewed = 110;
/// The seconds of a cycle on its coarsest level, and its bytes for each entry of a vector.
constexpr double coarsest_solve = 5e-4;
constexpr double bytes_by_cells = 40;
constexpr double bytes_by_gmres = 88;
/// A complex factorisation for each pair of columns, over a real one for each column.
constexpr double complex_factor = 1.3;

/// The largest angle, in degrees, between a shift of a slab and the positive real axis.
double largest_shift_angle(const TimeMatrices &time) {
  Dense vectors;
  double angle = 0;
  for (const Complex shift :
       eigenvalues(divide(to_dense(time.of_stiffness), to_dense(time.of_mass)), vectors))
    angle = std::max(angle, std::arg(shift) * 180 / M_PI);
  return angle;
}

Plan multigrid_plan(const CostModel &model, const CostModel::SlabShape &slab) {
  const SpatialMatrices &matrices = model.matrices;
  const double n = model.n;
  Plan plan = slab.plan;
  const TimeForms forms(model.time.restricted_to(0, plan.elements_per_slab),
                        rate_of(model.settings.weight, model.time));
  const double angle =
      largest_shift_angle(time_matrices(forms, model.settings.formulation, matrices));
  // Where smoothing is known to fail, a small problem is factorised.
  const bool direct = (angle > failing_angle || !matrices.suits_multigrid) &&
                      n <= 10 * VCycle::largest_direct_level;
  plan.choices = MultigridChoices{direct};
  plan.variant = direct ? "factorised modes" : "V-cycles";
  const double per_digit = (1 + std::exp((angle - hard_angle) / angle_scale)) *
                           (matrices.suits_multigrid ? 1 : bad_mesh);
  const double iterations = direct ? direct_iterations : model.digits * per_digit;
  const bool by_cells = matrices.tensor_basis != nullptr && matrices.lower_degree;
  const double per_column =
      cycle_products * model.product_seconds + cycle_passes * CostModel::streamed_number * n;
  const double cycle = slab.width *
                           (matrices.skewed ? skewed_smoothing
                            : by_cells      ? 1
                                            : gmres_smoothing) *
                           per_column +
                       coarsest_solve;
  plan.seconds = model.level_seconds() + (2 * slab.setups + plan.slabs * iterations) * cycle;
  double bytes = (matrices.skewed ? bytes_if_skewed
                  : by_cells      ? bytes_by_cells
                                  : bytes_by_gmres) *
                     n * slab.width +
                 model.level_bytes();
  if (direct) {
    plan.seconds += model.assembly_seconds +
                    slab.columns * (complex_factor * slab.setups * model.factor_seconds +
                                    plan.slabs * iterations * model.solve_seconds);
    bytes += model.assembly_bytes +
             CostModel::factor_entry_bytes * slab.columns * model.factor_entries +
             model.spread_factor_bytes(plan, slab.columns / 2);
  }
  // V-cycles that work well lose nothing to restarts, so a long basis would only cost memory.
  if (iterations <= 3 * model.digits)
    model.add_slab_loop(plan, slab, iterations, bytes, 4);
  else
    model.add_slab_loop(plan, slab, iterations, bytes);
  return plan;
}

} // namespace

std::vector<Plan> multigrid_plans(const CostModel &model) {
  std::vector<Plan> plans;
  for (const CostModel::SlabShape &slab : model.slabs)
    if (slab.columns <= most_columns)
      plans.push_back(multigrid_plan(model, slab));
  if (plans.empty() && model.settings.preconditioner == Preconditioner::multigrid)
    throw InputError("Time/Elements per slab",
                     message("multigrid needs short slabs, of at most ", most_columns,
                             " time coefficients; use auto"));
  return plans;
}

} // namespace splinewave::internal
