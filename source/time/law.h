#pragma once

#include "time/rational.h"

namespace splinewave::internal {

/**
 * How a term of the equation depends on time: (s + rate)^power factor(s), where s is the time
 * derivative. The power is from -2 to 1. A law has memory in one of two ways, and its variables are
 * zero at the start of a run.
 *
 * - Only a negative power has a rate, which is not negative. Its variables solve
 *   x_k' + rate x_k = x_(k-1) from x_0 = U, and the spatial matrix acts on the last of them.
 * - Only the power 1 has a factor other than 1, and its matrix is a mass. A pole p with the residue
 *   R has the variable z' = p z + U_t, in a real and maybe an imaginary part, and gives Re(R z).
 */
struct Law {
  int power;
  double rate = 0;
  Rational factor = {};

  /// The factor for a solution that goes as exp(s t).
  Complex at(Complex s) const { return std::pow(s + rate, power) * factor.at(s); }
  unsigned int n_memory_variables() const { return power < 0 ? -power : factor.order(); }
  bool operator==(const Law &other) const {
    return power == other.power && rate == other.rate && factor == other.factor;
  }
};

inline const Law damping_law = {1};

} // namespace splinewave::internal
