#pragma once

#include "measure.h"
#include "problem.h"

namespace splinewave::benchmark {

/// A time-stepping scheme with a lumped mass, which splinewave is compared with.
struct Baseline {
  enum class Scheme {
    stock_leapfrog,   ///< on FEEvaluation
    own_leapfrog,     ///< on the kernel of `sweep`
    locally_implicit, ///< the same with thin cells taken implicitly, as in `sweep`
    added_mass,       ///< the same with mass added to tiny cells, as in `sweep`
    fourth_order,     ///< on that kernel too; only without damping
    crank_nicolson
  };

  Scheme scheme;
  Mesh mesh;
  /// On FEEvaluation, a multiple of Problem::sample_intervals().
  unsigned int steps;
  /// Of the iterative solves in Crank-Nicolson. A sliver mesh is factorised instead.
  double tolerance = 0;
  /// Below 1, only this share of the steps is taken and the time of the rest is extrapolated.
  double timed_fraction = 1;
  /// On our kernel only.
  bool single_precision = false;
};

struct BaselineRun {
  /// Up to the last step that was taken.
  Traces traces;
  double setup_seconds;
  /// For the set-up and all steps.
  double seconds;
};

BaselineRun run_baseline(const Problem &problem, const Baseline &baseline, Clock clock);

/// Times the steps of a run whose set-up began at `start` and is done.
BaselineRun finish_run(const Baseline &baseline, Clock clock, double start,
                       const std::function<Traces(unsigned int steps)> &march);

} // namespace splinewave::benchmark
