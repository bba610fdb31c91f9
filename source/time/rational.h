#pragma once

#include <complex>
#include <vector>

namespace splinewave::internal {

using Complex = std::complex<double>;

/// The function (R / (s - p) + conj R / (s - conj p)) / 2, with the place p and the residue R. The
/// place lies left of the imaginary axis. If it is real, so is the residue.
struct Pole {
  Complex place;
  Complex residue;

  Complex at(Complex s) const {
    return (residue / (s - place) + std::conj(residue) / (s - std::conj(place))) / 2.;
  }
  /// The real numbers that its state takes.
  unsigned int order() const { return place.imag() == 0 ? 1 : 2; }
  bool operator==(const Pole &other) const {
    return place == other.place && residue == other.residue;
  }
};

/// A constant plus poles.
struct Rational {
  double constant = 1;
  std::vector<Pole> poles = {};

  Complex at(Complex s) const {
    Complex sum = constant;
    for (const Pole &pole : poles)
      sum += pole.at(s);
    return sum;
  }
  unsigned int order() const {
    unsigned int sum = 0;
    for (const Pole &pole : poles)
      sum += pole.order();
    return sum;
  }
  /// (f(s) - f(0)) / s.
  Rational slope() const {
    Rational quotient = {0, poles};
    for (Pole &pole : quotient.poles)
      pole.residue /= pole.place;
    return quotient;
  }
  bool operator==(const Rational &other) const {
    return constant == other.constant && poles == other.poles;
  }
};

} // namespace splinewave::internal
