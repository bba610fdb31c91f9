#pragma once

#include <splinewave/error.h>
#include <splinewave/time/model_problem.h>

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>
#include <complex>
#include <random>

namespace splinewave::testing {

using Random = std::mt19937;

inline double uniform(Random &random, double low, double high) {
  return std::uniform_real_distribution<double>(low, high)(random);
}

/// A C^1 or smoother space from 0 on, whose element lengths differ by up to the factor `grading`.
inline SplineSpace random_space(Random &random, double grading = 5) {
  const unsigned int degree = 2 + random() % 7;
  const int regularity = 1 + random() % (degree - 1);
  const double scale = std::pow(10., uniform(random, -1, 1));
  std::vector<double> breakpoints(2 + random() % 12, 0.);
  for (std::size_t i = 1; i < breakpoints.size(); ++i)
    breakpoints[i] = breakpoints[i - 1] + scale * std::pow(grading, uniform(random, -1, 0));
  return {breakpoints, degree, regularity};
}

inline Spline random_spline(Random &random, const SplineSpace &space) {
  Spline spline{space, std::vector<double>(space.size())};
  for (double &coefficient : spline.coefficients)
    coefficient = uniform(random, -1, 1);
  return spline;
}

inline Spline basis_function(const SplineSpace &space, unsigned int index) {
  Spline spline{space, std::vector<double>(space.size(), 0.)};
  spline.coefficients[index] = 1;
  return spline;
}

/// Integrates element by element with Boost's rule, which shares nothing with the library's.
inline double integral(const SplineSpace &space, const TimeFunction &f) {
  double sum = 0;
  for (unsigned int i = 0; i < space.n_elements(); ++i)
    sum += boost::math::quadrature::gauss<double, 20>::integrate(f, space.breakpoints()[i],
                                                                 space.breakpoints()[i + 1]);
  return sum;
}

/// t^2 exp(-t) cos(frequency t).
inline SmoothFunction damped_wave(double frequency) {
  return [frequency](double t, unsigned int k) {
    const std::complex<double> z(-1, frequency);
    return std::real(std::exp(z * t) * std::pow(z, static_cast<int>(k) - 2) *
                     (z * z * t * t + 2. * k * z * t + k * (k - 1.)));
  };
}

/// A predicate for BOOST_CHECK_EXCEPTION.
inline auto names(const std::string &entry) {
  return [entry](const InputError &error) { return error.entry() == entry; };
}

} // namespace splinewave::testing
