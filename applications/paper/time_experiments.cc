#include "experiments.h"

#include <splinewave/time/analysis.h>

#include <complex>

namespace splinewave::paper {
namespace {

/// t^2 exp(-t) cos(frequency t), differentiated by Leibniz's rule.
SmoothFunction damped_wave(double frequency) {
  return [z = std::complex<double>(-1, frequency)](double t, unsigned int k) {
    return std::real(std::exp(z * t) * std::pow(z, static_cast<int>(k) - 2) *
                     (z * z * t * t + 2. * k * z * t + k * (k - 1.)));
  };
}

ModelProblem problem_of(const Case &point) {
  return {point.time(), point.mu.value_or(0), point.weight};
}

/// The norms of the error and of the solution `u`, which starts at rest.
std::pair<TimeNorms, TimeNorms> solve_for(const SmoothFunction &u, const Case &point) {
  const ModelProblem problem = problem_of(point);
  const Spline computed = problem.solve([&](double t) { return u(t, 2) + problem.mu() * u(t, 0); });
  return {error_norms(computed, u), norms(problem.space(), u)};
}

Values relative_errors(const SmoothFunction &u, const Case &point) {
  const auto [error, size] = solve_for(u, point);
  return {{"L2", error.l2 / size.l2}, {"H1", error.h1 / size.h1}, {"H2", error.h2 / size.h2}};
}

} // namespace

Values h1_coercivity(const Case &point) {
  return {{"coercivity", h1_coercivity_constant(problem_of(point))}};
}

Values h2_coercivity(const Case &point) {
  return {{"coercivity", h2_coercivity_constant(problem_of(point))}};
}

Values model_errors(const Case &point) {
  const auto [error, size] = solve_for(damped_wave(0), point);
  // The published figures divide the other term of (16) by T.
  const auto plotted_h2 = [&](const TimeNorms &of) {
    return of.second_derivative / point.final_time + of.h1;
  };
  return {{"H2", plotted_h2(error) / plotted_h2(size)},
          {"H1", error.h1 / size.h1},
          {"L2", error.l2 / size.l2}};
}

Values projection_error(const Case &point) {
  const SmoothFunction u = [smooth = damped_wave(0), wave = damped_wave(2)](double t,
                                                                            unsigned int k) {
    return (smooth(t, k) - wave(t, k)) / 2;
  };
  const SplineSpace space = point.time();
  const Spline projected = velocity_projection(space, u, point.weight);
  return {{"H1", error_norms(projected, u).h1 / norms(space, u).h1}};
}

Values oscillation_errors(const Case &point) {
  return relative_errors(damped_wave(8), point);
}

Values round_off_errors(const Case &point) {
  return relative_errors(
      [](double t, unsigned int k) { return k == 0   ? t * t
                                            : k == 1 ? 2 * t
                                                     : 2; }, point);
}

} // namespace splinewave::paper
