#pragma once

#include "program/setup/simulation.h"

namespace splinewave::internal {

/**
 * The ranks that solve shots together with this one, and their Simulation.
 *
 * Fewer ranks on a shot waste less on messages, but each group has to set up and hold the whole
 * problem. `auto` takes the divisor g of the ranks that fits into memory and has the least time,
 *
 *     g set-ups + ceil(shots / g) g^0.85 (n + n_0 / g) / (n + n_0) shots on all ranks,
 *
 * for n unknowns on a rank. The power stands for a gain of 1.8 from twice the ranks, and n_0 for
 * the latency of the messages.
 */
class Group {
public:
  /// For the `shots` that are left. With one group it is `whole` itself. Collective on all ranks.
  Group(Simulation &whole, unsigned int shots, Console &console);

  /// Runs `work`, which may communicate within the group. If that fails in one, all ranks throw.
  void in_all_groups(const std::function<void()> &work) const;

  Simulation &simulation() const { return own ? *own : whole; }
  /// The rank, among all, that comes first in a group.
  int leader_of(unsigned int group) const;

  unsigned int count;
  unsigned int number = 0;

private:
  Simulation &whole;
  std::shared_ptr<MPI_Comm> communicator;
  std::unique_ptr<Simulation> own;
};

} // namespace splinewave::internal
