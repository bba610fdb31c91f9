#include "program/setup/spectrum.h"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace splinewave::internal {
namespace {

/// The entry of a Spectrum for the share 1e-3.
constexpr std::size_t of_highest = 2;
constexpr std::size_t most_intervals = std::size_t{1} << 20;

/// Scaled to at most 1. The points miss the ends and round numbers, where a formula may be 0/0.
std::vector<double> samples(const std::function<double(double)> &function, double length,
                            std::size_t intervals) {
  std::vector<double> values(intervals + 1);
  double largest = 0;
  for (std::size_t i = 0; i <= intervals; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(intervals);
    values[i] = function(length * (1e-8 + (1 - 2.718e-8) * share));
    largest = std::max(largest, std::abs(values[i]));
  }
  for (double &value : values)
    value = largest > 0 ? value / largest : 0;
  return values;
}

double variance(const std::vector<double> &values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.) / count;
  double sum = 0;
  for (const double value : values)
    sum += (value - mean) * (value - mean);
  return sum / count;
}

/// The b_k of the values less the line between their ends.
std::vector<double> sine_series(const std::vector<double> &values) {
  const std::size_t intervals = values.size() - 1;
  const auto count = static_cast<double>(intervals);
  const double slope = (values.back() - values.front()) / count;
  std::vector<double> odd_extension(2 * intervals);
  for (std::size_t i = 1; i < intervals; ++i) {
    odd_extension[i] = values[i] - values.front() - slope * static_cast<double>(i);
    odd_extension[2 * intervals - i] = -odd_extension[i];
  }
  std::vector<std::complex<double>> coefficients;
  Eigen::FFT<double>().fwd(coefficients, odd_extension);
  std::vector<double> series(intervals);
  for (std::size_t mode = 0; mode < intervals; ++mode)
    series[mode] = -coefficients[mode].imag() / count;
  return series;
}

/// Takes away the series of the cubic that has the same curvature at both ends.
void straighten_ends(const std::vector<double> &values, std::vector<double> &series) {
  const auto curvature = [](auto from) {
    return 2 * from[0] - 5 * from[1] + 4 * from[2] - from[3];
  };
  const double left = curvature(values.begin());
  const double right = curvature(values.rbegin());
  const auto count = static_cast<double>(series.size());
  for (std::size_t mode = 1; mode < series.size(); ++mode)
    series[mode] +=
        2 * (left - (mode % 2 == 0 ? right : -right)) * count * count / std::pow(M_PI * mode, 3);
}

/// As numbers of half waves, for a function of the variance `total`.
Spectrum highest_modes(const std::vector<double> &series, double total) {
  constexpr double round_off = 1e-26;
  Spectrum modes = {};
  double tail = 0;
  std::size_t open = modes.size();
  double allowed = std::pow(0.1, open) * total;
  for (std::size_t mode = series.size() - 1; mode > 0; --mode) {
    tail += series[mode] * series[mode] / 2;
    for (; open > 0 && tail > allowed + round_off; allowed *= 10)
      modes[--open] = static_cast<double>(mode);
  }
  return modes;
}

Spectrum trusted_part(Spectrum modes, std::size_t intervals) {
  const bool jumps = modes[of_highest] > 20 * modes[0] && modes[4] > 4 * modes[of_highest];
  for (std::size_t j = 1; j <= of_highest && jumps; ++j)
    modes[j] = std::min(modes[j], (j + 1.) * std::max(modes[0], 4.));
  std::size_t known = of_highest + 1;
  for (std::size_t j = known; j + 2 < modes.size() && !jumps; ++j)
    if (modes[j + 2] < 1.5 * modes[j] && 2 * modes[j + 2] < intervals)
      known = j + 1;
  modes.extend(known);
  return modes;
}

} // namespace

Frequencies frequencies_of(const std::function<double(double)> &function, double length,
                           unsigned int least_samples) {
  std::size_t intervals = 64;
  while (intervals < std::min<std::size_t>(least_samples, most_intervals))
    intervals *= 2;
  for (;; intervals *= 2) {
    const std::vector<double> values = samples(function, length, intervals);
    std::vector<double> series = sine_series(values);
    Spectrum modes = highest_modes(series, variance(values));
    if (8 * modes[of_highest] <= intervals || intervals == most_intervals) {
      Frequencies found = {modes[of_highest] / (2 * length)};
      straighten_ends(values, series);
      const Spectrum of_straight = highest_modes(series, variance(values));
      for (std::size_t j = 0; j < modes.size(); ++j)
        modes[j] = std::min(modes[j], of_straight[j]);
      found.spectrum.include(trusted_part(modes, intervals), 1 / (2 * length));
      return found;
    }
  }
}

} // namespace splinewave::internal
