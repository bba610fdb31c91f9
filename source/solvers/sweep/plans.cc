#include <splinewave/error.h>

#include "base/message.h"
#include "solvers/sweep/stiff_cells.h"
#include "solvers/sweep/sweep.h"
#include "solvers/sweep/time_weights.h"

#include <cmath>

namespace splinewave::internal {

namespace {

// Fitted as CostModel says, to the shots of `splinewave-benchmark open`.

/// The residual that a first sweep leaves of a resolved wave, and the digits of each further one.
constexpr double first_digits = 2.5;
constexpr double digits_per_sweep = 1.3;
/// A step in double precision over one in single.
constexpr double double_step = 1.7;
/// The trial steps at the start and the changes of order, in steps.
constexpr double start_steps = 15;
/// Sums for each time coefficient in a first sweep.
constexpr double sums_per_column = 2.5;
/// Longer slabs save too little of the tail to pay for their memory and their dense time matrices.
constexpr double ample_columns = 40;
/// Beyond this, GMRES all but stalls on the modes that the splines hardly resolve.
constexpr double most_columns = 48;
/// The mean element of a slab over its shortest, which sets the step for all.
constexpr double most_unevenness = 20;
/// The weights of a sweep, for each step and column.
constexpr double weight_bytes = 100;

/// Thin cells magnify the round-off in a sweep's result by about the root of their stiffness.
constexpr double stiffest_in_single = 1e7;
/// Bytes for each unknown: of the tables, and the arrays of a step in numbers.
constexpr double table_bytes = 80;
constexpr double step_arrays = 30;

SweepChoices sweep_choices(double tolerance, const std::shared_ptr<const StiffCells> &stiff) {
  using Precision = SweepChoices::Precision;
  const Precision precision = stiff->stiffness_ratio > stiffest_in_single
                                  ? Precision::double_throughout
                              : tolerance < 1e-4 && !stiff->raised_mass ? Precision::double_at_first
                                                                        : Precision::single;
  return {precision,
          tolerance < 1e-4 && precision != Precision::single
              ? std::max(tolerance / 300, 1e-9)
              : std::clamp(tolerance / 30, single_accuracy, 1e-4),
          stiff};
}

/// A first sweep adds far less error than its residual says, unless it changes the mass or the rule
/// of many cells, or the medium absorbs. This is the tolerance for which sweep_choices()
/// keeps that error, or else 0. In double precision, the error is not as sure.
double loose_tolerance(const CostModel &model, const StiffCells &stiff, unsigned int slabs) {
  const double error = model.settings.target_error / std::max(1., slabs / 4.);
  const bool holds =
      stiff.more_sweeps <= 1.1 && !model.matrices.lossy && error >= 2 * single_accuracy;
  return holds ? std::min(15 * error, 3e-2) : 0;
}

Plan sweep_plan(const CostModel &model, const std::shared_ptr<const StiffCells> &given,
                const CostModel::SlabShape &slab) {
  const double tolerance =
      std::max(slab.plan.tolerance, loose_tolerance(model, *given, slab.plan.slabs));
  const SweepChoices choices = sweep_choices(tolerance, given);
  const StiffCells &stiff = *given;
  const bool single = choices.precision == SweepChoices::Precision::single;
  const bool precise = choices.precision == SweepChoices::Precision::double_throughout;
  Plan plan = slab.plan;
  plan.choices = choices;
  // Most of such a residual is in waves that the elements hardly resolve, and is no reason to go
  // on.
  plan.tolerance = tolerance > slab.plan.tolerance ? std::min(3 * tolerance, 3e-2) : tolerance;
  plan.variant = std::string(single    ? "single precision"
                             : precise ? "double precision"
                                       : "double, then single precision") +
                 (stiff.raised_mass           ? ", mass added to tiny cells"
                  : stiff.stiffness_ratio > 1 ? ", thin cells implicit"
                                              : "");

  const double n = model.n;
  const double bytes_per_number = precise ? 8 : 4;
  const double steps_per_element = slab.length / plan.elements_per_slab / stiff.step;
  const double step = stiff.seconds_per_step * (precise ? double_step : 1);
  const double mixing = CostModel::flop * bytes_per_number / 8 * n * slab.columns;
  const double first =
      ((plan.elements_per_slab + wave_tail(choices.accuracy)) * steps_per_element + start_steps) *
          step +
      sums_per_column * slab.columns * mixing;
  const double later =
      (plan.elements_per_slab + residual_tail) * steps_per_element * (step + 3 * mixing);
  const double sweeps =
      tolerance > slab.plan.tolerance
          ? 1
          : std::round(stiff.more_sweeps *
                       (1 + std::ceil(std::max(0., -std::log10(tolerance) - first_digits) /
                                      digits_per_sweep)));
  plan.seconds =
      30 * model.product_seconds + plan.slabs * (first + (sweeps - 1) * later) +
      model.ranks * slab.setups * (1e-3 + 2e-9 * steps_per_element * std::pow(slab.columns, 3));
  const double bytes =
      n * (table_bytes + (single ? 4 : 8) * (sums_per_column * slab.columns + step_arrays)) +
      stiff.implicit_bytes +
      weight_bytes * slab.columns * steps_per_element * (plan.elements_per_slab + residual_tail) *
          model.ranks;
  // The first two sweeps need no GMRES.
  if (sweeps <= 2) {
    model.add_slab_loop(plan, slab, 1, bytes, 8);
    plan.seconds += (sweeps - 1) * plan.slabs * slab.width * model.product_seconds;
  } else
    model.add_slab_loop(plan, slab, sweeps - 1, bytes, 8);
  return plan;
}

bool has_even_slabs(const std::vector<double> &points, std::size_t elements_per_slab) {
  for (std::size_t first = 0; first + 1 < points.size(); first += elements_per_slab) {
    const std::size_t last = std::min(first + elements_per_slab, points.size() - 1);
    for (std::size_t i = first; i < last; ++i)
      if (most_unevenness * (points[i + 1] - points[i]) * (last - first) <
          points[last] - points[first])
        return false;
  }
  return true;
}

} // namespace

double longest_sweep_step(double shortest_element, double coefficients_per_element) {
  return shortest_element / (3 * coefficients_per_element);
}

bool sweep_applies(const SpatialMatrices &matrices, const SolverSettings &settings,
                   std::string &reason) {
  reason = matrices.lumped ? "needs the first-order formulation" : "needs a lumped Space/Mass";
  return matrices.lumped && settings.formulation == Formulation::first_order;
}

std::vector<Plan> sweep_plans(const CostModel &model) {
  const std::vector<double> &points = model.time.breakpoints();
  double shortest = points.back() - points.front();
  for (std::size_t i = 1; i < points.size(); ++i)
    shortest = std::min(shortest, points[i] - points[i - 1]);
  const double longest_step =
      longest_sweep_step(shortest, 1. * model.time.degree() - model.time.regularity());
  std::vector remedies = {std::make_shared<const StiffCells>(model.matrices, longest_step)};
  // Added mass rules out the loose tolerance, so doing without may be faster.
  if (remedies[0]->raised_mass && model.settings.target_error > 0)
    remedies.push_back(std::make_shared<const StiffCells>(model.matrices, longest_step,
                                                          StiffCells::Remedy::implicit_cells));
  std::vector<Plan> plans;
  for (const CostModel::SlabShape &slab : model.slabs)
    if (slab.columns <= (model.slabs.size() > 1 ? ample_columns : most_columns) &&
        has_even_slabs(points, slab.plan.elements_per_slab))
      for (const auto &stiff : remedies)
        plans.push_back(sweep_plan(model, stiff, slab));
  if (plans.empty() && model.settings.preconditioner == Preconditioner::sweep)
    throw InputError("Time/Elements per slab",
                     message("sweep needs slabs of at most ", most_columns,
                             " time coefficients, with no element ", most_unevenness,
                             " times shorter than their mean; use auto"));
  return plans;
}

} // namespace splinewave::internal
