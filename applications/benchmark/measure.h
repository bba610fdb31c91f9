#pragma once

#include <functional>
#include <vector>

namespace splinewave::benchmark {

enum class Clock {
  wall,
  processor ///< the time that this process ran, which other load on the machine affects less
};

/// Seconds since an arbitrary start.
double now(Clock clock);

double seconds_of(Clock clock, const std::function<void()> &work);

/**
 * The least result of each measurement, in seconds, over up to ten rounds.
 *
 * They take turns, so that a change in the machine's load meets all alike. Runs of some seconds get
 * three rounds: a virtual machine can take seconds to hand out a gigabyte for the first time.
 */
std::vector<double> least_in_turns(const std::vector<std::function<double()>> &measurements);

/// The same for one measurement.
double least_of(const std::function<double()> &measure);

/// The least time of `work` in the same way.
double least_seconds(Clock clock, const std::function<void()> &work);

/// The most memory that the process holds while it does `work`. Needs Linux.
double peak_megabytes(const std::function<void()> &work);

} // namespace splinewave::benchmark
