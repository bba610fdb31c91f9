#pragma once

#include "baselines.h"
#include "library.h"

// The problems, and the settings with which each method solves them fastest.
namespace splinewave::benchmark {

/// A problem, the error that is allowed, and how splinewave solves it.
struct Task {
  Problem problem;
  double accuracy;
  SplineMethod method;
  /// What the error is measured against, if not the sine series.
  Traces reference = {};
};

struct Comparison {
  std::string name;
  Task task;
  Baseline stock_leapfrog;
  Baseline own_leapfrog;
  Baseline fourth_order;
  Baseline crank_nicolson;
  /// Only where there are thin cells.
  std::optional<Baseline> locally_implicit = {};
};

std::vector<Comparison> accuracy_comparisons();
Comparison sliver_comparison();

/// With and without the detail.
std::vector<std::pair<std::string, Task>> room_tasks();

/// Without their references.
std::vector<std::pair<std::string, Task>> shot_tasks();

/// The 3D moving source on Q4, with `multigrid` on slabs of four time elements of degree 5.
Task moving_source_task(unsigned int cells, unsigned int slabs);

/// The 3D pulse on Q4 with the default settings.
Task large_pulse_task(unsigned int cells, double final_time);

/// The pulse of `accuracy` on 2.1 million unknowns, for `sweep`.
Task swept_pulse_task();

} // namespace splinewave::benchmark
