#pragma once

#include "baselines.h"

// Explicit time stepping on the fused kernel of `sweep`, which is not part of the public interface.
namespace splinewave::benchmark {

/// For the schemes `own_leapfrog`, `locally_implicit`, `added_mass` and `fourth_order`.
BaselineRun run_on_own_kernel(const Problem &problem, const Baseline &baseline, Clock clock);

/// The fewest steps with which one of these is stable.
unsigned int stable_steps(const Problem &problem, const Baseline &baseline);

/// The traces on this mesh without an error in time, to about 1e-5.
Traces traces_with_exact_time(const Problem &problem, const Mesh &mesh);

} // namespace splinewave::benchmark
