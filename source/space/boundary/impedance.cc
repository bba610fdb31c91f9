#include <splinewave/error.h>
#include <splinewave/space/impedance.h>

#include "base/message.h"
#include "space/boundary/diffuse_absorption.h"
#include "time/passive_fit.h"

#include <algorithm>
#include <cmath>

namespace splinewave {

using namespace internal;

namespace {

const char *const of_impedance = "Boundary/Impedance";
const char *const of_absorption = "Boundary/Absorption";

/// Beyond these, a wall is rigid or soft to round-off.
bool is_in_range(double size) {
  return size >= 1e-12 && size <= 1e30;
}

std::vector<double> checked_omegas(const std::vector<double> &frequencies, std::size_t n_values,
                                   const char *entry) {
  if (frequencies.size() != n_values)
    throw InputError(
        entry, message("there are ", n_values, " values for ", frequencies.size(), " frequencies"));
  std::vector<double> omegas;
  for (const double frequency : frequencies) {
    if (!(frequency == 0 || is_in_range(frequency)) ||
        (!omegas.empty() && 2 * M_PI * frequency <= omegas.back()))
      throw InputError(entry, message("the frequencies must ascend from 0 or more, which ",
                                      frequency, " does not"));
    omegas.push_back(2 * M_PI * frequency);
  }
  return omegas;
}

} // namespace

Impedance::Impedance(double value) : function(std::make_shared<Rational>(Rational{1 / value})) {
  if (!(value > 0))
    throw InputError(of_impedance, message(value, " is not positive; a negative impedance is not "
                                                  "passive, and 0 is a Dirichlet boundary"));
  if (value < 1 && !is_in_range(value))
    throw InputError(of_impedance, message(value, " is too small; use a Dirichlet boundary"));
}

Impedance::Impedance(const std::vector<double> &frequencies, const std::vector<Complex> &values) {
  const std::vector<double> omegas = checked_omegas(frequencies, values.size(), of_impedance);
  if (values.size() < 2)
    throw InputError(of_impedance, "a table needs two frequencies or more");
  std::vector<Complex> admittances;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_in_range(std::abs(values[i])))
      throw InputError(of_impedance, message("at the frequency ", frequencies[i], " its size is ",
                                             std::abs(values[i]), ", and not from 1e-12 to 1e30"));
    if (values[i].real() < 0)
      throw InputError(of_impedance, message("at the frequency ", frequencies[i],
                                             " its real part is ", values[i].real(),
                                             ", so the wall is not passive: it would give "
                                             "out energy"));
    admittances.push_back(1. / values[i]);
  }
  const PassiveFit fit = fit_passive(omegas, admittances);
  if (fit.rms_error > 0.02) {
    for (Complex &value : admittances)
      value = std::conj(value);
    if (fit_passive(omegas, admittances).rms_error < fit.rms_error / 4)
      throw InputError(of_impedance, "the table is not causal, and seems to be written for "
                                     "exp(-i omega t); change the sign of its imaginary parts");
  }
  if (fit.rms_error > 0.25)
    throw InputError(of_impedance,
                     message("no causal and passive wall is within ",
                             std::lround(100 * fit.rms_error),
                             "% of the table; without its phase, give Boundary/Absorption"));
  function = std::make_shared<Rational>(fit.function);
  error = fit.largest_error;
}

Impedance Impedance::from_absorption(const std::vector<double> &frequencies,
                                     const std::vector<double> &coefficients) {
  const std::vector<double> omegas =
      checked_omegas(frequencies, coefficients.size(), of_absorption);
  if (omegas.empty() || omegas[0] == 0 || omegas.size() > most_bands)
    throw InputError(of_absorption, message("it needs 1 to ", most_bands, " bands above 0"));
  for (const double coefficient : coefficients)
    if (!(coefficient >= 0 && coefficient <= 1))
      throw InputError(of_absorption,
                       message(coefficient, " is not from 0 to 1, as for a passive wall; where a "
                                            "data sheet has more, give 0.95"));
  Impedance wall;
  wall.function = std::make_shared<Rational>(admittance_for_absorption(omegas, coefficients));
  for (std::size_t i = 0; i < omegas.size(); ++i)
    wall.error = std::max(wall.error, std::abs(wall.absorption(frequencies[i]) - coefficients[i]));
  return wall;
}

Complex Impedance::operator()(double frequency) const {
  return 1. / function->at({0, 2 * M_PI * frequency});
}

double Impedance::absorption(double frequency) const {
  return diffuse_absorption(function->at({0, 2 * M_PI * frequency}));
}

unsigned int Impedance::order() const {
  return function->order();
}

} // namespace splinewave
