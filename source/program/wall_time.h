#pragma once

#include "program/setup/simulation.h"

#include <splinewave/error.h>

namespace splinewave::internal {

/// Ends a run that has stopped with a checkpoint because its time is up.
class OutOfTime : public RunError {
public:
  using RunError::RunError;
};

/**
 * Tells when a run must stop so that it ends within Output/Wall time.
 *
 * It goes on only while there is room for one and a half times the longest slab so far, with its
 * output, and for two checkpoints. Until one has been timed, each rank is taken to write 20 MB a
 * second, and all together 1 GB.
 */
class WallTime {
public:
  /// The arguments must outlive this object.
  WallTime(const Parameters &parameters, const Console &console)
      : limit(parameters.output.wall_time), console(console) {}

  /// Times are taken from here to the next of the calls below.
  void start() { mark = console.seconds(); }
  void end_slab() { longest_slab = std::max(longest_slab, lap()); }
  /// For work that is yet to be timed, once something has been.
  void expect(double seconds) {
    longest_slab = longest_slab > 0 ? std::max(longest_slab, seconds) : 0;
  }
  void end_checkpoint() { longest_checkpoint = std::max(longest_checkpoint, lap()); }

  /// Never before a slab is done, or a chain of jobs would make no progress. Collective.
  bool is_up(const Simulation &simulation) const;

private:
  double lap();

  double limit;
  const Console &console;
  double mark = 0;
  double longest_slab = 0;
  double longest_checkpoint = 0;
};

} // namespace splinewave::internal
