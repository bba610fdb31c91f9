#include "solvers/plan.h"

#include <splinewave/error.h>

#include "base/collective.h"
#include "base/machine_memory.h"
#include "base/message.h"
#include "solvers/preconditioners.h"

#include <cmath>
#include <optional>

namespace splinewave::internal {

namespace {

double free_bytes(MPI_Comm communicator) {
  const double bytes = unused_bytes(communicator);
  return min_over(communicator, bytes) * size_of(communicator);
}

/// How many times the ranks outnumber those on the machine of rank 0.
double count_machines(MPI_Comm communicator) {
  MPI_Comm machine = ranks_on_machine(communicator);
  const double count =
      rank_of(communicator) == 0 ? 1. * size_of(communicator) / size_of(machine) : 0;
  MPI_Comm_free(&machine);
  return max_over(communicator, count);
}

/// One slab is the published method, which is worth a little time. A run for a target error has
/// high degrees in time and graded meshes instead, where multigrid takes far more cycles than
/// estimated.
double price(const Plan &plan, const SolverSettings &settings) {
  if (settings.target_error > 0)
    return (plan.preconditioner == Preconditioner::multigrid ? 5 : 1) * plan.seconds;
  return plan.slabs == 1 ? plan.seconds : 1.1 * plan.seconds + 0.03;
}

/// The paper's, unless the settings or the terms call for the other.
Formulation formulation_for(const SpatialMatrices &matrices, const SolverSettings &settings) {
  bool has_memory = false;
  bool beyond_paper = false;
  for (const Term &term : matrices.terms) {
    has_memory = has_memory || term.law.n_memory_variables() > 0;
    beyond_paper = beyond_paper || has_memory || term.law.factor.constant != 1;
  }
  const bool sweeps = settings.preconditioner == Preconditioner::sweep;
  switch (settings.formulation) {
  case Formulation::automatic:
    return beyond_paper || sweeps ? Formulation::first_order : Formulation::second_order;
  case Formulation::second_order:
    if (has_memory || sweeps)
      throw InputError("Time/Formulation",
                       message(has_memory
                                   ? "a matched layer, a wall that depends on the frequency, or a Q"
                                   : "the preconditioner sweep",
                               " needs the first order; use auto or first order"));
    return settings.formulation;
  case Formulation::first_order:
    return settings.formulation;
  }
  throw InputError("Time/Formulation",
                   message("there is none with the number ", int(settings.formulation)));
}

/// The one that the settings name, or all that apply.
std::vector<PreconditionerKind> candidates(const SpatialMatrices &matrices,
                                           const SolverSettings &settings) {
  std::vector<PreconditionerKind> kinds;
  std::vector<std::string> names = {"auto"};
  std::string reason;
  for (const PreconditionerKind &kind : preconditioner_table())
    if (kind.applies(matrices, settings, reason)) {
      kinds.push_back(kind);
      names.emplace_back(kind.name);
    }
  if (settings.preconditioner == Preconditioner::automatic)
    return kinds;
  const PreconditionerKind &named = kind_of(settings.preconditioner);
  if (named.applies(matrices, settings, reason))
    return {named};
  std::string text = message(named.name, " ", reason, "; use ");
  for (std::size_t i = 0; i < names.size(); ++i)
    text += (i == 0 ? "" : i + 1 < names.size() ? ", " : " or ") + names[i];
  throw InputError("Solver/Preconditioner", text);
}

/// A gradient needs the history, one more vector of a slab, and about eight numbers an unknown for
/// its own state and its sums.
void add_gradient(Plan &plan, const CostModel &model) {
  const double columns = 1. * plan.time_dofs / plan.slabs + model.time.degree();
  plan.history_mb =
      model.settings.history_mb > 0 ? model.settings.history_mb : std::max(64., plan.memory_mb / 3);
  const double whole_run_mb = 8 * model.n * (columns + 8) * plan.slabs / megabyte;
  plan.memory_mb +=
      std::min(plan.history_mb, whole_run_mb) + 8 * model.n * (columns + 8) / megabyte;
}

} // namespace

Plan make_plan(const SpatialMatrices &matrices, const SplineSpace &time, const SystemData &data,
               const SolverSettings &given) {
  SolverSettings settings = given;
  settings.formulation = formulation_for(matrices, given);
  settings.tolerance = tolerance_for(given, 1);
  const std::vector<PreconditionerKind> kinds = candidates(matrices, settings);
  const MPI_Comm communicator = matrices.layout.communicator();
  const double memory_mb = settings.memory_limit_mb > 0 ? settings.memory_limit_mb
                                                        : 0.9 * free_bytes(communicator) / megabyte;
  const CostModel model(matrices, time, data, settings, memory_mb * megabyte);
  // What lands on rank 0 must fit into its own machine. A given limit is for the sum.
  const double other_machines = settings.memory_limit_mb > 0 ? 0 : count_machines(communicator) - 1;
  std::optional<Plan> best;
  double least_mb = std::numeric_limits<double>::infinity();
  for (const PreconditionerKind &kind : kinds)
    for (Plan &plan : kind.plans(model)) {
      plan.preconditioner = kind.id;
      plan.formulation = settings.formulation;
      if (settings.keeps_history)
        add_gradient(plan, model);
      const double needed_mb = plan.memory_mb + other_machines * plan.first_rank_mb;
      least_mb = std::min(least_mb, needed_mb);
      if (needed_mb <= memory_mb && (!best || price(plan, settings) < price(*best, settings)))
        best = plan;
    }

  if (!best) {
    const char *const entry =
        settings.elements_per_slab != SolverSettings::automatic ? "Time/Elements per slab"
        : settings.preconditioner != Preconditioner::automatic  ? "Solver/Preconditioner"
                                                                : "Mesh";
    throw InputError(entry, message("the solver needs about ", std::llround(std::ceil(least_mb)),
                                    " MB of memory and has ", std::llround(memory_mb),
                                    " MB; leave the slabs and the preconditioner to auto, or use "
                                    "a coarser mesh or more machines"));
  }
  return *best;
}

} // namespace splinewave::internal
