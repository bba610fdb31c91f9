#include "measure.h"

#include <splinewave/error.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <fstream>
#include <limits>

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

std::vector<double> least_in_turns(const std::vector<std::function<double()>> &measurements) {
  std::vector<double> least(measurements.size(), std::numeric_limits<double>::infinity());
  double total = 0;
  const auto enough_seconds = [&](unsigned int rounds) {
    return measurements.size() * (rounds < 3 ? 20. : 2.);
  };
  for (unsigned int rounds = 0; rounds < 10 && total < enough_seconds(rounds); ++rounds)
    for (std::size_t i = 0; i < measurements.size(); ++i) {
      const double seconds = measurements[i]();
      least[i] = std::min(least[i], seconds);
      total += seconds;
    }
  return least;
}

double least_of(const std::function<double()> &measure) {
  return least_in_turns({measure})[0];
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
