#pragma once

#include <splinewave/solvers/solve.h>

#include <deal.II/lac/vector.h>

namespace splinewave {

/// What a caller wants of a run that starts at 0. Frequencies are in cycles a unit of time.
struct AccuracyGoal {
  /// The relative root-mean-square error, from 1e-9 to 0.5.
  double accuracy;
  double final_time;
  /// That below which the data have 99.9% of their variance: 2.3 times the peak of a Ricker
  /// wavelet.
  double highest_frequency;
  /// The same for 90%. Zero stands for 2/3 of the highest, as in a Ricker wavelet.
  double typical_frequency = 0;
};

struct AccuracySettings {
  SplineSpace time;
  SolverSettings solver;
  /// What the mesh needs at its degree: refine the cells that a wave takes longer to cross.
  double longest_crossing_time;
  /// What a matched layer needs as AdditionalData::layer_strength.
  double layer_strength;
  /// On the mesh as it is, by a rule of thumb.
  double expected_error;
};

/// Chooses all that does not belong to the caller's mesh. A lumped mass is the fastest.
template <int dim>
AccuracySettings settings_for(const Discretization<dim> &space, const AccuracyGoal &goal);

/**
 * Estimates the error of a run, and tells where the mesh should be finer.
 *
 *     const auto settings = settings_for(space, {1e-3, final_time, highest_frequency});
 *     ErrorEstimate<2> estimate(space, settings.time, data, settings.solver, receivers);
 *     solve_in_slabs(space, settings.time, data, settings.solver,
 *                    [&](const Solution<2> &slab) { estimate.add(slab); });
 *     if (estimate.relative_error() > 1e-3)
 *       GridRefinement::refine_and_coarsen_fixed_number(mesh, estimate.indicator(), 0.3, 0);
 *
 * The estimate solves the problem again at the next lower degree, with hanging nodes and periodic
 * faces as its only constraints. doc/accuracy.md says what it leaves out. All calls are collective.
 */
template <int dim>
class ErrorEstimate {
public:
  /// The arguments are those of the run. Without receivers, the error is that of the final field.
  ErrorEstimate(const Discretization<dim> &space, const SplineSpace &time,
                const WaveData<dim> &data, const SolverSettings &settings,
                const std::vector<dealii::Point<dim>> &receivers = {});
  ErrorEstimate(ErrorEstimate &&) noexcept;
  ~ErrorEstimate();

  /// Takes the run's slabs in order, one or more at a time.
  void add(const Solution<dim> &solution);

  /// Once the run is complete. It takes about half of the run's time, or with `thorough` three
  /// quarters. That measures how fast the errors fall, which matters if the solution is not smooth.
  double relative_error(bool thorough = false) const;

  /// For each active cell, the norm over space and time of the solution's part of the highest
  /// degree. It is zero on the cells of other ranks.
  dealii::Vector<float> indicator() const;

private:
  class Implementation;
  std::unique_ptr<Implementation> implementation;
};

} // namespace splinewave
