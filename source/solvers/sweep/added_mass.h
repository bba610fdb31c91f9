#pragma once

#include "algebra/spatial_matrices.h"

namespace splinewave::internal {

/**
 * Mass that a sweep adds to the rows of tiny cells, so that they do not set its step.
 *
 * Explicit codes know this as mass scaling (Olovsson, Simonsson and Unosson 2005), and live with
 * its error. Here it changes the preconditioner alone, and the residual is that of the true mass.
 * It costs nothing in a step, but only suits details that are small in every direction.
 *
 * Row i gets the mass max(M_i, K_ii / ratio). The ratio is the least that meets two bounds:
 *
 * 1. The added mass D is a small share of all, which bounds the shift of the frequencies.
 * 2. It changes no wave much where it lies, however light the medium is there. To first order, a
 *    smooth wave of the frequency omega changes by the share x, where
 *    (K + omega^2 M) x = omega^2 D 1. Conjugate gradients give x roughly. D falls at least as fast
 *    as 1 / ratio, so one solve tells the ratio for which x is small enough.
 *
 * All calls are collective.
 */
class AddedMass {
public:
  /// Meets the first bound. A step longer than `longest_step` is of no use.
  AddedMass(const SpatialMatrices &matrices, double longest_step);

  /// Meets the second one too, which costs some dozens of products.
  void bound_locally();

  /// An estimate of the step that the new mass allows, up to the longest.
  double step() const;
  /// The new diagonal on the owned rows.
  std::vector<double> mass() const;

private:
  const SpatialMatrices &matrices;
  double longest_step;
  double ratio;
};

} // namespace splinewave::internal
