#include "program/shots/group.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "base/message.h"
#include "solvers/run.h"

#include <cmath>

namespace splinewave::internal {
namespace {

constexpr double unknowns_of_latency = 1e4;
/// What a mesh with its operators holds for each unknown, at degree 2 in 3D. Higher degrees hold
/// less.
constexpr double model_bytes = 600;

/// For the solver of each of so many groups, in MB.
double memory_of_group(const Simulation &whole, unsigned int groups) {
  const MPI_Comm communicator = whole.communicator;
  if (const double limit = whole.parameters.solver.memory_limit_mb; limit > 0)
    return limit / groups;
  const double free = min_over(communicator, unused_bytes(communicator)) * size_of(communicator);
  return (0.9 * free / groups - model_bytes * whole.model->facts().unknowns) / megabyte;
}

unsigned int count_groups(const Simulation &whole, unsigned int shots) {
  const unsigned int ranks = size_of(whole.communicator);
  if (const unsigned int given = whole.parameters.point_sources.groups; given > 0)
    return std::min({given, ranks, shots});
  const SolverPlan &plan = whole.solver().plan();
  const double shot = plan.seconds / ranks * (whole.parameters.has_gradient() ? 3 : 1);
  const double set_up = max_over(whole.communicator, whole.set_up_seconds);
  const double n = 1. * whole.model->facts().unknowns / ranks;
  std::pair<double, unsigned int> best = {shots * shot, 1};
  for (unsigned int g = 2; g <= std::min(ranks, shots); ++g)
    if (ranks % g == 0 && memory_of_group(whole, g) >= plan.memory_mb)
      best = std::min(best,
                      {g * set_up + std::ceil(1. * shots / g) * shot * std::pow(g, 0.85) *
                                        (n + unknowns_of_latency / g) / (n + unknowns_of_latency),
                       g});
  return static_cast<unsigned int>(min_over(whole.communicator, best.second));
}

} // namespace

Group::Group(Simulation &whole, unsigned int shots, Console &console)
    : count(count_groups(whole, shots)), whole(whole) {
  if (count == 1)
    return;
  while (number + 1 < count && leader_of(number + 1) <= rank_of(whole.communicator))
    ++number;
  communicator = split_by(whole.communicator, static_cast<int>(number));
  whole.solver().implementation().prepared->release();
  Parameters parameters = whole.settled_parameters();
  parameters.solver.memory_limit_mb = std::max(1e-3, memory_of_group(whole, count));
  in_all_groups([&] {
    try {
      own = std::make_unique<Simulation>(std::move(parameters), *communicator, console,
                                         whole.attempt, whole.bandwidth);
    } catch (const InputError &error) {
      throw InputError("Point sources/Groups",
                       message("one of ", count, " groups cannot solve a shot: ", error.what()));
    }
  });
}

int Group::leader_of(unsigned int group) const {
  return static_cast<int>(Share(size_of(whole.communicator), group, count).first);
}

/// Any other error may be that of one rank alone, which must not wait here.
void Group::in_all_groups(const std::function<void()> &work) const {
  std::exception_ptr failure;
  try {
    work();
  } catch (const Error &) {
    failure = std::current_exception();
  }
  collectively(whole.communicator, [&] {
    if (failure)
      std::rethrow_exception(failure);
  });
}

} // namespace splinewave::internal
