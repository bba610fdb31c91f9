#include "measure.h"

#include <splinewave/error.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <fstream>

namespace splinewave::benchmark {

double now(Clock clock) {
  if (clock == Clock::processor)
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double seconds_of(Clock clock, const std::function<void()> &work) {
  const double start = now(clock);
  work();
  return now(clock) - start;
}

double least_of(const std::function<double()> &measure) {
  constexpr unsigned int most_runs = 10;
  constexpr double enough_seconds = 2;
  double least = measure();
  double total = least;
  for (unsigned int runs = 1; runs < most_runs && total < enough_seconds; ++runs) {
    const double seconds = measure();
    least = std::min(least, seconds);
    total += seconds;
  }
  return least;
}

double least_seconds(Clock clock, const std::function<void()> &work) {
  return least_of([&] { return seconds_of(clock, work); });
}

double peak_megabytes(const std::function<void()> &work) {
  // Resets the high-water mark. Where that is not allowed, earlier work only raises the result.
  std::ofstream("/proc/self/clear_refs") << "5";
  work();
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
      return kilobytes / 1024;
  throw RunError("the peak memory cannot be read from /proc/self/status");
}

} // namespace splinewave::benchmark
