#include "problem.h"

#include <boost/math/constants/constants.hpp>
#include <boost/math/quadrature/gauss.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

namespace splinewave::benchmark {
namespace {

using boost::math::double_constants::pi;
using boost::math::double_constants::root_pi;

/// One value for each mode of the box, from one value for each wave number and direction.
template <typename Factor, typename Combine>
std::vector<double> over_modes(const Problem &problem, double neutral, Factor factor,
                               Combine combine) {
  // Beyond this wave number the Gaussian's coefficients are below 1e-11 of the first.
  const double highest = 10.2 / problem.width;
  std::vector<double> result = {neutral};
  for (unsigned int d = 0; d < problem.dimension; ++d) {
    std::vector<double> extended;
    for (unsigned int j = 1; j * pi < highest; ++j) {
      const double next = factor(d, j * pi);
      for (const double earlier : result)
        extended.push_back(combine(earlier, next));
    }
    result = std::move(extended);
  }
  return result;
}

std::vector<double> frequencies(const Problem &problem) {
  return over_modes(
      problem, 0, [](unsigned int, double k) { return k; },
      [](double a, double b) { return std::sqrt(a * a + b * b); });
}

std::vector<double> modes_at(const Problem &problem, const Position &x) {
  return over_modes(
      problem, 1, [&](unsigned int d, double k) { return std::sin(k * x[d]); },
      std::multiplies<>());
}

std::vector<double> gaussian_coefficients(const Problem &problem, double t) {
  const double s = problem.width;
  const Position centre = problem.centre(t);
  const auto factor = [&](unsigned int d, double k) {
    return 2 * root_pi * s * std::exp(-k * k * s * s / 4) * std::sin(k * centre[d]);
  };
  return over_modes(problem, 1, factor, std::multiplies<>());
}

/// Duhamel's formula: adds the integral of exp(-i omega t) F(t) / (i omega) over (start, end).
void add_source(const Problem &problem, const std::vector<double> &omega, double start, double end,
                std::vector<std::complex<double>> &amplitudes) {
  using Rule = boost::math::quadrature::gauss<double, 10>;
  const double half = (end - start) / 2;
  for (std::size_t q = 0; q < Rule::abscissa().size(); ++q)
    for (const double side : {-1, 1}) {
      const double t = start + half * (1 + side * Rule::abscissa()[q]);
      const std::vector<double> source = gaussian_coefficients(problem, t);
      for (std::size_t m = 0; m < omega.size(); ++m)
        amplitudes[m] -= half * Rule::weights()[q] * source[m] / omega[m] *
                         std::polar(1., pi / 2 - omega[m] * t);
    }
}

/// Each rigid wall mirrors the source, and each image adds wavelet(t - r / c) / (4 pi r).
Traces sum_of_images(const Problem &problem) {
  const double reach = Problem::speed_of_sound * problem.final_time;
  std::array<std::vector<double>, 3> images;
  for (unsigned int d = 0; d < 3; ++d) {
    const double period = 2 * Problem::room_size[d];
    for (int n = -static_cast<int>(reach / period) - 1; n * period < reach + period; ++n)
      for (const double side : {-1, 1})
        images[d].push_back(n * period + side * problem.centre(0)[d]);
  }
  Traces traces;
  for (const double t : problem.sample_times()) {
    std::vector<double> &values = traces.emplace_back();
    for (const Position &receiver : problem.receivers()) {
      double &sum = values.emplace_back(0);
      for (const double x : images[0])
        for (const double y : images[1])
          for (const double z : images[2]) {
            const double r = std::hypot(x - receiver[0], y - receiver[1], z - receiver[2]);
            sum += problem.wavelet(t - r / Problem::speed_of_sound) / (4 * pi * r);
          }
    }
  }
  return traces;
}

} // namespace

Position Problem::centre(double t) const {
  if (kind == Kind::room)
    return {1.1, 0.9, 1.3};
  if (kind == Kind::moving_source)
    return {0.5 + 0.1 * std::cos(2 * pi * t), 0.5 + 0.1 * std::sin(2 * pi * t), 0.5};
  if (kind == Kind::shot)
    return dimension == 2 ? Position{0.3, 0.05, 0} : Position{0.3, 0.45, 0.05};
  return dimension == 2 ? Position{0.4, 0.5, 0} : Position{0.45, 0.5, 0.55};
}

double Problem::gaussian(const Position &x, const Position &centre) const {
  double square = 0;
  for (unsigned int d = 0; d < dimension; ++d)
    square += (x[d] - centre[d]) * (x[d] - centre[d]);
  // The floor keeps subnormal numbers, which some processors are slow on, out of the timings.
  return std::exp(-std::min(square / (width * width), 200.));
}

double Problem::wavelet(double t) const {
  const double phase = pi * (t / width - 1.5);
  return (1 - 2 * phase * phase) * std::exp(-phase * phase);
}

std::vector<Position> Problem::receivers() const {
  if (kind == Kind::room)
    return {{3.1, 2.2, 1.5}, {2.4, 0.5, 0.4}};
  if (kind == Kind::shot) {
    std::vector<Position> well;
    for (const double depth : {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8})
      well.push_back(dimension == 2 ? Position{0.8, depth, 0} : Position{0.8, 0.6, depth});
    return well;
  }
  if (kind == Kind::moving_source)
    return {{0.6, 0.55, 0.45}, {0.45, 0.4, 0.55}};
  return {{0.7, 0.6, 0.5}, {0.2, 0.3, 0.4}};
}

std::vector<double> Problem::sample_times() const {
  std::vector<double> times;
  for (unsigned int i = 0; i <= sample_intervals(); ++i)
    times.push_back(final_time * (static_cast<double>(i) / sample_intervals()));
  return times;
}

Traces Problem::exact_traces() const {
  if (kind == Kind::room)
    return sum_of_images(*this);
  const std::vector<double> omega = frequencies(*this);
  std::vector<std::vector<double>> modes;
  for (const Position &receiver : receivers())
    modes.push_back(modes_at(*this, receiver));

  // Mode m has the coefficient Re(amplitudes[m] exp(i omega[m] t)).
  std::vector<std::complex<double>> amplitudes(omega.size());
  if (kind == Kind::pulse) {
    const std::vector<double> initial = gaussian_coefficients(*this, 0);
    amplitudes.assign(initial.begin(), initial.end());
  }
  Traces traces;
  double previous = 0;
  for (const double t : sample_times()) {
    if (kind == Kind::moving_source)
      add_source(*this, omega, previous, t, amplitudes);
    previous = t;
    std::vector<double> &values = traces.emplace_back(modes.size());
    for (std::size_t m = 0; m < omega.size(); ++m) {
      const double coefficient = std::real(amplitudes[m] * std::polar(1., omega[m] * t));
      for (std::size_t r = 0; r < modes.size(); ++r)
        values[r] += coefficient * modes[r][m];
    }
  }
  return traces;
}

double relative_error(const Traces &traces, const Traces &exact) {
  double difference = 0;
  double largest = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    for (std::size_t r = 0; r < exact[i].size(); ++r) {
      if (!std::isfinite(traces.at(i).at(r)))
        return std::numeric_limits<double>::infinity();
      difference = std::max(difference, std::abs(traces[i][r] - exact[i][r]));
      largest = std::max(largest, std::abs(exact[i][r]));
    }
  return difference / largest;
}

} // namespace splinewave::benchmark
