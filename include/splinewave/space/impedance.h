#pragma once

#include <complex>
#include <memory>
#include <vector>

namespace splinewave {

namespace internal {
struct Rational;
}

/**
 * The impedance zeta of a wall, over that of the medium beside it:
 *
 *     k dU/dn + sqrt(m k) U_t / zeta = 0.
 *
 * It is always causal and passive. Frequencies are in cycles per unit of time, and complex values
 * are those for exp(+i omega t). Bad data get an InputError.
 */
class Impedance {
public:
  /// The same at all frequencies. It is positive.
  Impedance(double value);

  /// A rational function that fits two or more values, at ascending frequencies.
  Impedance(const std::vector<double> &frequencies,
            const std::vector<std::complex<double>> &values);

  /// A wall that absorbs these shares of a diffuse field, in bands around ascending frequencies.
  /// With one band, it is the same at all frequencies. No such wall absorbs more than 0.951.
  static Impedance from_absorption(const std::vector<double> &frequencies,
                                   const std::vector<double> &coefficients);

  std::complex<double> operator()(double frequency) const;
  /// The share of a diffuse field that it absorbs.
  double absorption(double frequency) const;

  /// The largest error at the given frequencies: relative to a value, or in a coefficient.
  double fit_error() const { return error; }
  /// The number of variables that each node of the wall has.
  unsigned int order() const;

  /// @cond internal
  /// 1 / zeta.
  const internal::Rational &admittance() const { return *function; }
  /// @endcond

private:
  Impedance() = default;

  std::shared_ptr<const internal::Rational> function;
  double error = 0;
};

} // namespace splinewave
