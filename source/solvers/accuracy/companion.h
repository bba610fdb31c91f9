#pragma once

#include <splinewave/solvers/solver.h>
#include <splinewave/spacetime/wave_data.h>

namespace splinewave::internal {

/// A finished run, with what it gave.
template <int dim>
struct FinishedRun {
  Discretization<dim> space;
  SplineSpace time;
  WaveData<dim> data;
  SolverSettings settings;
  std::vector<dealii::Point<dim>> receivers;
  /// Ascending. The traces have a value for each receiver at one time after the other, on rank 0.
  std::vector<double> times = {};
  std::vector<double> traces = {};
  /// It counts if there are no receivers, outside a matched layer.
  LocalVector final_value = {};
  /// A bound on what solving may have added.
  double solver_error = 0;
};

/// That bound, from the largest residual of so many slabs.
inline double solver_error(const SolverSettings &settings, double residual, unsigned int slabs) {
  return std::min(5 * slabs * residual,
                  settings.target_error > 0 ? settings.target_error : HUGE_VAL);
}

/**
 * Estimates the relative root-mean-square error of a run from a coarser one, its companion.
 *
 * The companion has the same mesh and the next lower degree. Its time elements and its matched
 * layer are each made to err about four times as much. So their relative difference d is about the
 * companion's error. If errors fell geometrically from 1 at degree 0, that of the run would be d
 * times the ratio d^(1 / (q - 1)). They fall a little faster at the end, so it takes 3/4 of that.
 * The solver errs alike in both runs, so as much of d as it could account for counts nearly in
 * full.
 *
 * Errors fall more slowly beside jumps, kinks and corners. So if the estimate is `doubtful`, a
 * third run that is coarser again gives the difference d' and the true ratio r = d / d'. The rest
 * of that series is d r / (1 - r).
 *
 * At degree 1 the companion is finer instead. `after_slab` is told the time that it has reached.
 * Collective.
 */
template <int dim>
double estimate_error(const FinishedRun<dim> &run, Range doubtful,
                      const std::function<void(double)> &after_slab);

} // namespace splinewave::internal
