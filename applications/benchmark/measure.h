#pragma once

#include <functional>

namespace splinewave::benchmark {

enum class Clock {
  wall,
  processor ///< the time that this process ran, which other load on the machine affects less
};

/// Seconds since an arbitrary start.
double now(Clock clock);

double seconds_of(Clock clock, const std::function<void()> &work);

/// The least result of `measure`, in seconds. Short runs are noisy, so they are repeated.
double least_of(const std::function<double()> &measure);

/// The least time of `work` in the same way.
double least_seconds(Clock clock, const std::function<void()> &work);

/// The most memory that the process holds while it does `work`. Needs Linux.
double peak_megabytes(const std::function<void()> &work);

} // namespace splinewave::benchmark
