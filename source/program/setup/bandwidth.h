#pragma once

#include "io/parameters/parameters.h"
#include "solvers/accuracy/error_model.h"

namespace splinewave::internal {

/// The highest frequency that the data excite, in the sense of frequencies_of().
struct Bandwidth {
  struct Edge {
    /// Zero if the data are polynomials in time, and at most linear in space at the start.
    double frequency = 0;
    /// The entry that it comes from.
    std::string entry;
    /// Of all data together. In space it also has the shapes of sources, at half their frequencies.
    Spectrum spectrum = {};
  };

  /// What the mesh should resolve.
  Edge in_space;
  /// What the time elements should resolve. A shape, which may have a jump, counts only up to the
  /// shortest wave that the mesh carries.
  Edge in_time;
};

/// What the search needs to know of the mesh and the medium.
struct Surroundings {
  /// The corners of the bounding box.
  Position lower;
  Position upper;
  /// The highest frequency that the mesh carries.
  double carried;
  /// Collective.
  std::function<double(const Position &)> wave_speed_near;
  /// If set, the speeds at some points in the material near the first argument. Collective.
  std::function<std::vector<double>(const Position &, const std::vector<Position> &)> wave_speeds =
      {};
};

/**
 * Samples the formulas themselves, so a coarse mesh hides nothing and the number of ranks changes
 * nothing. The result is the largest of these frequencies:
 *
 * - A signal has its highest frequency on (0, T), or none if the splines hold it as a polynomial.
 * - A source or boundary value that varies in time is a signal at each of its strong points.
 * - An initial value, or a source that starts above 5% of its peak, sends out waves of its own
 *   shape. At a strong point x their frequency is c(x) |k|, where k_d is the highest frequency of
 *   the shape along the line through x in direction d. With `wave_speeds`, the shape is taken
 *   along the time of travel on that line instead, since its short waves may lie where c is low.
 *
 * The strong points of a formula come from 20,000 probes n a mod 1 of the bounding box and (0, T):
 * a Kronecker sequence with a = (1/g, 1/g^2, 1/g^3, 1/g^4) and g^5 = g + 1. The first is the probe
 * of the largest value. Up to seven more follow from those above a tenth of it, each the farthest
 * from all before.
 *
 * Refuses a signal that is not finite. Collective.
 */
Bandwidth data_bandwidth(const Parameters &parameters, const Surroundings &surroundings);

} // namespace splinewave::internal
