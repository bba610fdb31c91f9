#pragma once

#include "measure.h"
#include "problem.h"

namespace splinewave::benchmark {

/// A time-stepping scheme with a lumped mass, which splinewave is compared with.
struct Baseline {
  enum class Scheme { stock_leapfrog, own_leapfrog, crank_nicolson };

  Scheme scheme;
  Mesh mesh;
  /// A multiple of Problem::sample_intervals.
  unsigned int steps;
  /// Of the iterative solves in Crank-Nicolson. A sliver mesh is factorised instead.
  double tolerance = 0;
  /// Below 1, only this share of the steps is taken and the time of the rest is extrapolated.
  double timed_fraction = 1;
};

struct BaselineRun {
  /// Up to the last step that was taken.
  Traces traces;
  double setup_seconds;
  /// For the set-up and all steps.
  double seconds;
};

BaselineRun run_baseline(const Problem &problem, const Baseline &baseline, Clock clock);

} // namespace splinewave::benchmark
