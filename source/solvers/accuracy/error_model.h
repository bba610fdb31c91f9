#pragma once

#include <splinewave/solvers/solver.h>

#include <array>

namespace splinewave::internal {

/// Entry j is the frequency above which a signal has the share 10^-(j + 1) of its variance.
struct Spectrum : std::array<double, 24> {
  /// Continues the first `known` entries as a Gaussian does: their squares grow evenly.
  void extend(std::size_t known);
  /// Takes the larger of each two entries.
  void include(const Spectrum &other, double factor = 1);
};

/**
 * The relative root-mean-square error to expect of a run, before it is solved.
 *
 * It is the mean of the squared errors of single waves over the spectrum of the data. A wave of the
 * angular frequency omega has the phase x = omega times the crossing time in a cell. At degree q,
 *
 * - its shape misses by its Legendre coefficient of degree q + 1;
 * - its speed errs by the share (q! / (2 q)!)^2 x^(2 q) / (2 (2 q + 1)), and by 1 / q of that with
 *   a lumped mass. That turns into an error in phase over the time that it travels;
 * - each slab that it passes adds a SlabError.
 *
 * A medium that varies within the cells gives the field kinks. Their error is a fit to Marmousi.
 */
struct ErrorModel {
  Spectrum in_space;
  Spectrum in_time;
  unsigned int dimension;
  /// For how long a typical wave has been on its way.
  double travel_time;
  bool lumped;
  /// The time in which the slowest wave crosses a spacing of the medium's grid, or 0.
  double detail_time = 0;

  double error_in_space(unsigned int degree, double crossing_time) const;
  double error_in_time(unsigned int degree, unsigned int elements_per_slab, double step) const;
  /// The longest that keep within an error.
  double crossing_time_for(unsigned int degree, double error) const;
  double step_for(unsigned int degree, double error) const;

  /// The slabs that step_for() expects.
  static constexpr unsigned int usual_slab = 24;
};

/// How the error that a run aims at is shared. Independent errors add up as their squares.
struct ErrorBudget {
  /// The estimate of an error may be some times too high, so a first run aims lower.
  static double first_aim(double accuracy) { return 0.3 * accuracy; }
  static constexpr double least_accuracy = 1e-9;
  static constexpr double most_accuracy = 0.5;

  double aim;

  double of_space() const { return 0.7 * aim; }
  double of_time() const { return 0.4 * aim; }
  double of_joining() const { return 0.3 * aim; }
  double of_solver() const { return 0.3 * aim; }
  double digits() const;

  unsigned int time_degree() const;
  unsigned int time_elements(const ErrorModel &model, unsigned int degree, double final_time) const;
  /// For a wave that meets the layer at 65 degrees.
  double layer_strength() const;
};

} // namespace splinewave::internal
