#include "base/collective.h"
#include "base/machine_memory.h"
#include "solvers/projection/low_rank.h"
#include "solvers/projection/projection.h"
#include "solvers/projection/unresolved_share.h"
#include "spacetime/right_hand_side.h"

#include <cmath>

namespace splinewave::internal {

namespace {

// Fitted as CostModel says, to the steps and times of the pulses of `splinewave-benchmark
// accuracy`.

/// The largest eigenvalue of M^-1 K over the largest ratio of their diagonals, with a lumped mass.
constexpr double top_to_diagonal = 2;
/// Solve-free steps over the slab's length times the largest frequency. Leapfrog takes 0.5.
constexpr double steps_per_radian = 0.55;
/// The part of the unresolved data that is near enough to the resolved frequencies to be slow.
constexpr double slow_part = 0.1;
/// V-cycles for each digit of an inner solve, where they work well and where not, and the products
/// that one costs.
constexpr double cycles_per_digit = 1.2;
constexpr double bad_cycles_per_digit = 30;
constexpr double products_per_cycle = 7;
/// A check of the residual, for each Ritz value and column.
constexpr double check_column = 3e-7;
/// What a rank keeps of a basis that a second pass can compute again.
constexpr double ample_basis_bytes = 2e9;
/// More than the time coefficients of any slab.
constexpr double full_rank = 1e9;

/// The rank of a general load, from samples at uneven times.
double rank_of_load(const Layout &layout, const SplineSpace &time,
                    const SystemData::VectorFunction &load) {
  constexpr unsigned int n_samples = 8;
  MultiVector samples = layout.vector(n_samples);
  std::vector<double> values(layout.n_owned());
  for (unsigned int i = 0; i < n_samples; ++i) {
    const double place = (i + 0.382) / n_samples;
    call(load, time.start() + place * (time.end() - time.start()), values, layout.communicator());
    samples.set_column(values, i);
  }
  LowRankSplitter splitter(layout, samples);
  const double negligible = 1e-9 * splitter.norm();
  MultiVector profile = layout.vector();
  unsigned int rank = 0;
  for (; rank < n_samples && splitter.norm() > negligible; ++rank)
    splitter.next(profile);
  return rank + 2 >= n_samples ? full_rank : std::max(rank, 1U);
}

/// What the data mean for Lanczos, whatever the slab.
struct Demand {
  explicit Demand(const CostModel &model) {
    const SpatialMatrices &matrices = model.matrices;
    const SystemData &data = model.data;
    load_rank = data.separable_loads.size() + (data.fixed_values ? 8 : 0);
    for (const SystemData::SeparableLoad &load : data.separable_loads)
      has_point_source = has_point_source || load.positions;
    if (data.load)
      load_rank += rank_of_load(matrices.layout, model.time, data.load);
    for (const LocalVector *field : {&data.initial_value, &data.initial_velocity})
      initial_rank += is_zero(matrices.layout.communicator(), *field) ? 0 : 1;
    top_frequency = std::sqrt(top_to_diagonal * matrices.stiffness_to_mass());
    // The estimate takes some thirty vectors. Without room for them, no long slab would fit either.
    if (matrices.lumped && model.settings.elements_per_slab == SolverSettings::automatic &&
        8 * model.n * 32 < model.memory) {
      // Splines resolve up to half a period an element.
      const double frequency =
          M_PI * model.time.n_elements() / (model.time.end() - model.time.start());
      const double slow_share = slow_part * unresolved_share(matrices, data, frequency);
      slow_digits = std::log10(std::max(1., slow_share / model.settings.tolerance));
    }
  }

  double load_rank;
  double initial_rank = 0;
  bool has_point_source = false;
  double top_frequency;
  /// The digits of the tolerance that lie in modes of the initial data which are too fast for the
  /// time elements.
  double slow_digits = 0;
};

double lanczos_steps(const CostModel &model, const Demand &demand, const CostModel::SlabShape &slab,
                     bool solve_free) {
  const double digits = model.digits;
  // Lanczos follows the wave at the pace of leapfrog. On a long slab, the response in time also has
  // poles close to the modes that it does not resolve, and what the data have there falls slowly.
  const double per_slow_digit = std::clamp(0.02 * (slab.plan.elements_per_slab - 2.), 0., 0.5);
  const double explicit_steps = (steps_per_radian + per_slow_digit * demand.slow_digits) *
                                    slab.length * demand.top_frequency +
                                2 * digits;
  // A field that a slab starts from excites modes that its elements do not resolve, and those cost
  // more with every digit. So does a point source, once the tolerance is tight.
  const bool rough =
      demand.initial_rank > 0 || slab.plan.slabs > 1 || (demand.has_point_source && digits > 6.5);
  const double per_column = 1 + (rough ? 0.3 * digits * digits : digits / 3);
  return std::min(solve_free ? explicit_steps : per_column * slab.columns + 3 * digits,
                  3 * model.n + 10);
}

Plan projection_plan(const CostModel &model, const Demand &demand, const CostModel::SlabShape &slab,
                     ProjectionChoices choices) {
  const SpatialMatrices &matrices = model.matrices;
  const double n = model.n;
  const double pass = CostModel::streamed_number * n;
  Plan plan = slab.plan;
  plan.variant = choices.solve_free ? "solve-free Lanczos"
                 : choices.direct   ? "shifted Lanczos with one factorisation"
                                    : "shifted Lanczos with multigrid CG";
  const double steps = lanczos_steps(model, demand, slab, choices.solve_free);
  const double cycles =
      (model.digits + 2) * (matrices.suits_multigrid ? cycles_per_digit : bad_cycles_per_digit);
  const double solve = choices.solve_free ? 0
                       : choices.direct
                           ? model.solve_seconds
                           : cycles * (products_per_cycle * model.product_seconds + 1e-4);
  const double step = model.product_seconds + 3 * pass + solve;
  choices.seconds_per_step = step / model.ranks;

  // Every later slab starts from two fields.
  const double runs = std::min(slab.columns, demand.load_rank + demand.initial_rank) +
                      (plan.slabs - 1) * std::min(slab.columns, demand.load_rank + 2);
  const double checks =
      model.ranks * 3 * steps * (check_column * slab.columns + check_pair * steps);
  plan.seconds =
      runs * (steps * (step + CostModel::flop * n * slab.width) + checks + 2 * pass * slab.width) +
      2 * pass * steps;
  double bytes = 48 * n + 24 * steps * steps * model.ranks;
  if (choices.direct) {
    plan.seconds += model.assembly_seconds + model.factor_seconds;
    bytes += model.assembly_bytes + CostModel::factor_entry_bytes * model.factor_entries +
             model.spread_factor_bytes(plan, 1);
  } else if (!choices.solve_free) {
    plan.seconds += model.level_seconds();
    bytes += model.level_bytes();
  }
  model.add_slab_loop(plan, slab, 1, bytes);

  // The basis takes half of what is left. Unless a second pass can stand in for it, it must hold
  // all steps.
  const double room = 0.5 * (model.memory - plan.memory_mb * megabyte) / (8 * n);
  const double enough = ample_basis_bytes * model.ranks / (8 * n);
  choices.basis_capacity = std::clamp(lanczos_repeats(matrices, choices) ? std::min(room, enough)
                                                                         : std::max(room, steps),
                                      16., 1e4);
  const double stored = std::min<double>(choices.basis_capacity, steps);
  plan.memory_mb += 8 * n * stored / megabyte;
  plan.seconds += 8 * n * stored * CostModel::fresh_byte + runs * (steps - stored) * step;
  plan.choices = choices;
  return plan;
}

} // namespace

bool lanczos_repeats(const SpatialMatrices &matrices, const ProjectionChoices &choices) {
  return choices.solve_free || size_of(matrices.layout.communicator()) == 1;
}

bool projection_applies(const SpatialMatrices &matrices, const SolverSettings & /*settings*/,
                        std::string &reason) {
  reason = "serves neither absorbing boundaries nor damping that varies in space";
  return matrices.terms.empty();
}

std::vector<Plan> projection_plans(const CostModel &model) {
  const Demand demand(model);
  std::vector<Plan> plans;
  for (const CostModel::SlabShape &slab : model.slabs) {
    for (const bool direct : {true, false})
      plans.push_back(
          projection_plan(model, demand, slab, {.solve_free = false, .direct = direct}));
    if (model.matrices.lumped)
      plans.push_back(projection_plan(model, demand, slab, {.solve_free = true, .direct = false}));
  }
  return plans;
}

} // namespace splinewave::internal
