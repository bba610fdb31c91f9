#include "solvers/accuracy/error_model.h"

#include "solvers/accuracy/slab_error.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

namespace {

/// That of a wave whose phase is lost.
constexpr double largest_error = M_SQRT2;

template <typename OfWave>
double mean_over(const Spectrum &spectrum, const OfWave &error_of) {
  double sum = 0;
  double share = 0.9;
  for (std::size_t j = 0; j < spectrum.size(); ++j, share /= 10) {
    const double frequency = j > 0 ? (spectrum[j - 1] + spectrum[j]) / 2
                                   : std::max(spectrum[0] / 2, 1.5 * spectrum[0] - spectrum[1] / 2);
    if (frequency > 0)
      sum += share * std::pow(std::min(largest_error, error_of(2 * M_PI * frequency)), 2);
  }
  return std::sqrt(sum);
}

/// By bisection, for an error that grows with the length.
template <typename OfLength>
double longest_within(double error, double period, const OfLength &error_of) {
  double low = 1e-9 * period;
  double high = 10 * period;
  while (high > 1.002 * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (error_of(middle) <= error ? low : high) = middle;
  }
  return low;
}

double error_of_slabs(const ErrorModel &model, const SlabError &slab, unsigned int elements,
                      double step) {
  const double slabs = 1 + model.travel_time / (elements * step);
  return mean_over(model.in_time, [&](double omega) { return slabs * slab.at(omega * step); });
}

} // namespace

void Spectrum::extend(std::size_t known) {
  Spectrum &tail = *this;
  const double last = tail[known - 1] * tail[known - 1];
  const double growth = (last - tail[0] * tail[0]) / (known - 1.);
  for (std::size_t j = known; j < size(); ++j)
    tail[j] = std::sqrt(last + growth * (j + 1. - known));
}

void Spectrum::include(const Spectrum &other, double factor) {
  for (std::size_t j = 0; j < size(); ++j)
    (*this)[j] = std::max((*this)[j], factor * other[j]);
}

double ErrorModel::error_in_space(unsigned int degree, double crossing_time) const {
  const double q = degree;
  // The first terms of the series of spherical Bessel functions, with the decay of the rest.
  const double of_shape = std::sqrt(2 * q + 3) * std::tgamma(q + 2) / std::tgamma(2 * q + 4);
  const double of_speed = std::pow(std::tgamma(q + 1) / std::tgamma(2 * q + 1), 2) /
                          (2 * (2 * q + 1)) / (lumped ? q : 1);
  // Waves across the corners of a cell fare better than those along its edges.
  const double slant = dimension == 1 ? 1 : 0.5;
  const double of_waves = mean_over(in_space, [&](double omega) {
    const double x = omega * crossing_time;
    const double decay = std::exp(-x * x / (16 * q + 32));
    return x > M_PI * q ? largest_error
                        : slant * decay *
                              (of_shape * std::pow(x, q + 1) +
                               omega * travel_time * of_speed * decay * std::pow(x, 2 * q));
  });
  const double points = q / (in_space[2] * crossing_time);
  const bool projects = detail_time > 0 && crossing_time > q * detail_time;
  return std::min(largest_error,
                  std::hypot(of_waves, projects ? 3e-3 * std::pow(6.8 / points, 4) : 0));
}

double ErrorModel::error_in_time(unsigned int degree, unsigned int elements_per_slab,
                                 double step) const {
  const unsigned int elements = std::min(elements_per_slab, 2 * usual_slab);
  return error_of_slabs(*this, SlabError(degree, elements), elements, step);
}

double ErrorModel::crossing_time_for(unsigned int degree, double error) const {
  return longest_within(error, 1 / in_space[2],
                        [&](double time) { return error_in_space(degree, time); });
}

double ErrorModel::step_for(unsigned int degree, double error) const {
  const SlabError slab(degree, usual_slab);
  return longest_within(error, 1 / in_time[2],
                        [&](double step) { return error_of_slabs(*this, slab, usual_slab, step); });
}

double ErrorBudget::digits() const {
  return std::clamp(-std::log10(aim), 1., 10.);
}

unsigned int ErrorBudget::time_degree() const {
  return aim > 2e-3 ? 6 : aim > 1e-5 ? 8 : 10;
}

unsigned int ErrorBudget::time_elements(const ErrorModel &model, unsigned int degree,
                                        double final_time) const {
  return std::clamp(std::ceil(final_time / model.step_for(degree, of_time())), 4., 4e9);
}

double ErrorBudget::layer_strength() const {
  return 5 * digits() + 1;
}

} // namespace splinewave::internal
