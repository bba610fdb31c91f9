#pragma once

#include "program/setup/bandwidth.h"
#include "program/setup/model.h"

namespace splinewave::internal {

/// How finely a run samples the highest frequency of its data, where the mesh is coarsest.
struct Resolution {
  double points_per_wavelength;
  double elements_per_period;
};

/// Both are infinite for the frequency 0.
Resolution resolution(const Parameters &parameters, const ModelFacts &facts,
                      const SplineSpace &time, const Bandwidth &bandwidth);

/// For a domain between two corners. Data slower than its lowest modes still set those ringing.
ErrorModel error_model(const Parameters &parameters, const Bandwidth &bandwidth,
                       const Position &lower, const Position &upper, double slowest_speed,
                       double medium_resolution);

/// What that model says of a run.
struct ExpectedError {
  double in_space;
  double in_time;

  double total() const;
};
ExpectedError expected_error(const Parameters &parameters, const ModelFacts &facts,
                             const SplineSpace &time, unsigned int elements_per_slab,
                             const Bandwidth &bandwidth);

/// Time elements, of which the first `graded` ones grow by a fixed factor to the length of the
/// rest.
struct TimeMesh {
  static constexpr double growth = 1.5;

  unsigned int elements;
  unsigned int graded;

  /// Equal elements, after as many graded ones as make the first shorter by the factor `excess`.
  static TimeMesh with_short_start(unsigned int equal, double excess);

  std::vector<double> breakpoints(double final_time) const;
};

/**
 * The mesh for `Elements = auto`. It is a rule of thumb from the orders of the splines of degree
 * p: p + 1 for the shape of a wave, and 2p - 2 for its phase.
 *
 * 1. The frequency f is that of the data or, if they show none, the highest that the mesh resolves.
 *    It is at least the lowest wave speed over the extent of the domain.
 * 2. For the error e = 0.003 after P = max(1, f T) periods, a period needs
 *
 *        n = 1 + max(e^(-1 / (p + 1)), (4 pi P / e)^(1 / (2p - 2)))
 *
 *    elements.
 * 3. The count is n f T rounded up, and at least 8. One above the limit is refused.
 * 4. Damping sigma makes the start decay as exp(-sigma t), which counts as one period of the
 *    frequency sigma / (2 pi). Graded elements are added until the first is short enough for that.
 */
TimeMesh automatic_time_mesh(const Parameters &parameters, const ModelFacts &facts,
                             double frequency);

/**
 * The method is stable on any mesh, so nothing else would show that one is too coarse.
 *
 * In space, degree q should have 3.5 + 10 / q^2 points per wavelength, where a cell counts as q
 * points. Splines count one point a cell, and need one point fewer. In time, a period should have
 * the n of automatic_time_mesh() for e = 0.3, divided by sqrt(degree - regularity), and so should
 * the decay of an initial velocity. The traces need more than two samples a period.
 */
void warn_of_coarse_meshes(const Parameters &parameters, const ModelFacts &facts,
                           const SplineSpace &time, const Bandwidth &bandwidth, Console &console);

/// Tells of walls and of a Q that differ from what was asked for, or do not cover the data.
void warn_of_poor_fits(const Parameters &parameters, const ModelFacts &facts,
                       const Bandwidth &bandwidth, Console &console);

/// Tells of a formula in `material` that cannot tell the cells apart, or asks for a number that
/// none has. `numbers` is as in Mesh::material_numbers().
void notice_absent_materials(const Formula &formula,
                             const std::map<unsigned int, unsigned int> &numbers, Console &console);

void warn_of_few_samples(const Parameters &parameters, double sample_rate,
                         const Bandwidth &bandwidth, Console &console);

} // namespace splinewave::internal
