#pragma once

#include <splinewave/time/spline_space.h>

#include <vector>

namespace splinewave::internal {

/// The factors of the degree + 2 coefficients from first_function(element - 1) on that give the
/// jump of the highest derivative at the start of an element, times its length to that power. The
/// regularity is maximal.
std::vector<double> jump_weights(const SplineSpace &splines, unsigned int element);

/**
 * The error that one slab of equal elements adds to a wave, at first order and maximal regularity.
 *
 * The scheme treats each mode as it treats u' = i omega u, so the slab is solved for that equation
 * at a range of phases omega h an element. The error is that of the value at its end, which the
 * next slab inherits. It is a little larger than those inside.
 */
class SlabError {
public:
  SlabError(unsigned int degree, unsigned int elements);

  /// Relative to the amplitude. It grows with the phase.
  double at(double phase) const;

  /// The error over the largest jump of jump_weights(). Both go as the phase to the degree + 1.
  double per_jump = 0;

private:
  unsigned int degree;
  /// At phases that fall by a fixed factor from pi.
  std::vector<double> errors;
};

} // namespace splinewave::internal
