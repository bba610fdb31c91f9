#pragma once

#include <splinewave/solvers/solver.h>

#include "spacetime/slab_data.h"

#include <optional>

namespace splinewave::internal {

/**
 * Lets the time elements follow the solution, slab by slab. An element of a slab joins `stride` of
 * the given ones, so those are the shortest that a run takes.
 *
 * The highest derivative of a spline jumps by about the element's length times the next derivative.
 * So the largest jump on a slab, in the norm of the mass, tells the error that the slab has added;
 * SlabError has the factor. It counts relative to the largest norm of the field so far.
 *
 * Slabs share the tolerance by their lengths. The error goes as the stride to the degree + 1, and
 * the next slab takes the longest stride that promises half its share. A slab with twice its share
 * is solved again.
 */
class TimeControl {
public:
  /// Without a tolerance, the stride is always 1. `time` must outlive this object.
  TimeControl(const SplineSpace &time, unsigned int elements_per_slab, double tolerance);

  /// The number of given elements that the slab after `state` covers, and its splines.
  unsigned int length_after(const SolverState &state) const;
  SplineSpace slab_after(const SolverState &state) const;

  /// Sets the next stride, and tells whether the slab stands. Collective.
  bool accepts(const SlabData &slab, SolverState::Adaptation &adaptation) const;

  /// The caller lowers it if a slab does not converge.
  unsigned int longest_stride = 32;

private:
  const SplineSpace &time;
  unsigned int elements_per_slab;
  double tolerance;
  double error_per_jump = 0;
};

} // namespace splinewave::internal
