#include "program/wall_time.h"

#include "base/collective.h"

namespace splinewave::internal {

double WallTime::lap() {
  const double before = mark;
  start();
  return mark - before;
}

bool WallTime::is_up(const Simulation &simulation) const {
  if (limit == 0)
    return false;
  const SolverState &state = simulation.solver().state();
  double own_bytes = 40. * state.value.size();
  for (const std::vector<double> &variable : state.memory)
    own_bytes += 32. * variable.size();
  const double guess =
      std::max(own_bytes / 20e6, sum_over(simulation.communicator, own_bytes) / 1e9);
  const double checkpoint = longest_checkpoint > 0 ? longest_checkpoint : guess;
  // The start and the end of MPI lie outside of the clock.
  const double margin = std::min(1 + 0.01 * limit, 0.2 * limit);
  return on_any_rank(simulation.communicator,
                     longest_slab > 0 &&
                         console.seconds() + 1.5 * longest_slab + 2 * checkpoint + margin > limit);
}

} // namespace splinewave::internal
