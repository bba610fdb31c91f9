#include "solvers/accuracy/slab_error.h"

#include "time/time_matrices.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

namespace {

constexpr double phase_ratio = 1.12;
/// Below this, round-off would show, and the order tells the rest.
constexpr double least_error = 1e-9;
/// The error at which per_jump is taken.
constexpr double typical_error = 1e-3;

} // namespace

std::vector<double> jump_weights(const SplineSpace &splines, unsigned int element) {
  const unsigned int p = splines.degree();
  const double t = splines.breakpoints()[element];
  const double scale = std::pow(splines.breakpoints()[element + 1] - t, p);
  const std::vector<double> before = splines.evaluate(element - 1, t, p);
  const std::vector<double> after = splines.evaluate(element, t, p);
  std::vector<double> weights(p + 2, 0.);
  for (unsigned int j = 0; j <= p; ++j) {
    weights[j] -= scale * before[j];
    weights[j + 1] += scale * after[j];
  }
  return weights;
}

SlabError::SlabError(unsigned int given_degree, unsigned int elements) : degree(given_degree) {
  const SplineSpace splines = SplineSpace::uniform(elements, elements, degree);
  const TimeMatrices time(TimeForms(splines, 0.), Formulation::first_order, 0, {});
  for (double phase = M_PI; errors.empty() || errors.back() > least_error; phase /= phase_ratio) {
    std::vector<Complex> change = time.change_of_exponential({0, phase});
    errors.push_back(std::abs(1. + change.back() - std::polar(1., phase * elements)));
    if (per_jump > 0 || errors.back() > typical_error)
      continue;
    change.insert(change.begin(), 0);
    double largest = 0;
    for (unsigned int element = 1; element < elements; ++element) {
      const std::vector<double> weights = jump_weights(splines, element);
      Complex jump = 0;
      for (std::size_t j = 0; j < weights.size(); ++j)
        jump += weights[j] * change[element - 1 + j];
      largest = std::max(largest, std::abs(jump));
    }
    per_jump = largest > 0 ? errors.back() / largest : 0;
  }
  // The errors of both ends can cancel at a single phase.
  for (std::size_t i = errors.size() - 1; i > 0; --i)
    errors[i - 1] = std::max(errors[i - 1], errors[i]);
}

double SlabError::at(double phase) const {
  const double place = std::log(M_PI / phase) / std::log(phase_ratio);
  const double last = errors.size() - 1.;
  if (place <= 0)
    return std::max(1., errors[0]);
  if (place >= last)
    return errors.back() * std::pow(phase_ratio, (last - place) * (degree + 1));
  const auto below = static_cast<std::size_t>(place);
  return errors[below] * std::pow(errors[below + 1] / errors[below], place - below);
}

} // namespace splinewave::internal
