#pragma once

#include <splinewave/space/choices.h>

#include "space/boundary/matched_layer.h"

namespace splinewave::internal {

/**
 * A quality factor Q that is constant over a band, as a few relaxations.
 *
 * The modulus of Kjartansson (1979) with the phase speed c at the frequency omega_0 is
 *
 *     rho c^2 cos^2(pi g / 2) (s / omega_0)^(2 g),      g = atan(1 / Q) / pi.
 *
 * It multiplies k for a displacement, and divides m for a pressure. Either factor is fitted by
 *
 *     instant (1 + sum of w r / (s + r)),
 *
 * a generalised Maxwell or Kelvin body, as Emmerich and Korn (1987) do. The rates r are evenly
 * spread on a logarithmic scale, and the same everywhere. The weights come from non-negative least
 * squares, so the medium is passive. They are tabulated over g.
 *
 * Each relaxation multiplies all laws that its coefficient has, those of a matched layer too:
 *
 *     (s^2 + sigma s) r / (s + r) = r s + r (sigma - r) s / (s + r),
 *     (1 / s^2) r / (s + r)       = 1 / s^2 - (1 / s - 1 / (s + r)) / r,
 *     (1 / (s + a)) r / (s + r)   = (r / (r - a)) (1 / (s + a) - 1 / (s + r)).
 */
class ConstantQ {
public:
  static constexpr double least_quality = 2;

  /// The frequencies are in cycles. `laws` are those of the layer, or the damping alone, and get
  /// those of the relaxations appended.
  ConstantQ(Equation equation, double reference, double lowest, double highest,
            std::vector<Law> &laws);

  /// Moves to a point with this Q, which may be infinite.
  void reinit(double quality);
  double instant() const { return factors[0]; }

  /// Appends what the relaxations add to the fractions of the layer, where the law s has the factor
  /// `sigma`. All are relative to the instant coefficient.
  void relax(double sigma, std::vector<MatchedLayer::Fraction> &fractions) const;

  /// The largest relative error of Q over the band.
  double error_at(double quality);

private:
  std::vector<double> fit(double exponent) const;

  bool of_mass;
  /// The middle of the band as an angular frequency, its ratio to the ends, and to the reference.
  double centre;
  double spread;
  double above_reference;
  std::vector<double> rates;
  std::vector<Law> laws;
  /// The term with the law 1 / (s + r) of the first rate. Those with s / (s + r) follow the last.
  unsigned int first_term;
  /// For even steps of g, what fit() gives.
  std::vector<std::vector<double>> table;
  double present_quality = 0;
  /// The instant factor, and the weights.
  std::vector<double> factors;
};

} // namespace splinewave::internal
