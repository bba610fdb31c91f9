#pragma once

#include <cstdint>

namespace splinewave::internal {

struct Parameters;

/// Equally spaced times from 0 on.
struct SampleTimes {
  std::uint64_t count;
  double final_time;
  /// Samples in a unit of time. With 0, the last one is at the final time, and so is a single one.
  double given_rate = 0;

  double operator[](std::uint64_t index) const;
  double rate() const;
  /// How many are at or before `time`.
  std::uint64_t up_to(double time) const;
};

/**
 * The rows of the traces. Throws an InputError if they hold too many values, or do not fit one of
 * the Trace formats. Without `time_elements` it checks only what does not depend on them.
 *
 * WAV needs a whole number of samples a second, and SEG-Y a whole number of microseconds between
 * them. For these, `auto` is the next rate of the series 1, 2, 5, 10, ..., which is both.
 */
SampleTimes trace_times(const Parameters &parameters, unsigned int time_elements);

} // namespace splinewave::internal
