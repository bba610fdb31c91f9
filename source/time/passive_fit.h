#pragma once

#include "time/rational.h"

namespace splinewave::internal {

struct PassiveFit {
  Rational function;
  /// Of the samples, relative to each one's size.
  double largest_error;
  double rms_error;
};

/**
 * Fits samples f(i omega) by a rational function whose real part is nowhere negative on the
 * imaginary axis. The omegas ascend from 0 or more, and no value is 0.
 *
 * For each order from 0 on:
 *
 * 1. Vector fitting (Gustavsen and Semlyen 1999) moves the poles. It solves the linear problem
 *    n(s) = f(s) d(s) in the least squares, where n and d have the present poles. The real part of
 * d has the mean 1 (Gustavsen 2006), which keeps noise from holding the poles. The zeros of d are
 *    the next poles, mirrored into the left half plane.
 * 2. The residues minimise the relative error, under Re f >= 0 on a grid that follows each pole.
 * 3. The negative minima between the points of that grid join it, and step 2 is repeated. The
 *    constant makes up for what is left.
 *
 * The result has the lowest order whose error is below 5e-4, or near the least of all orders.
 */
PassiveFit fit_passive(const std::vector<double> &omegas, const std::vector<Complex> &values);

} // namespace splinewave::internal
