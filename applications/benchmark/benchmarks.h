#pragma once

#include "runs.h"

namespace splinewave::benchmark {

struct Result {
  /// Larger is better. Each benchmark says what it is the ratio of.
  double speedup;
  Row details;
};

struct Case {
  std::string name;
  /// The speedup that the project aims at.
  double target;
  std::function<Result(const Options &)> run;
};

/// One stock product for each time coefficient, over the space-time product.
std::vector<Case> kernel_cases();

/// Leapfrog on FEEvaluation over splinewave, at the same error.
std::vector<Case> accuracy_cases();
std::vector<Case> sliver_cases();

/// Leapfrog on our kernel at its stability limit over splinewave, with a matched layer.
std::vector<Case> open_cases();

/// The faster of leapfrog and the fourth-order scheme over splinewave, on split tetrahedra.
std::vector<Case> room_cases();

/// 60 stock products on one unknown, over the cost of one space-time unknown.
std::vector<Case> slab_cases();

/// One rank over all ranks. Collective on MPI_COMM_WORLD; only rank 0 gets the result.
std::vector<Case> scaling_cases();

/// The growth of a rank's neighbours from 8 to 64 ranks, over the largest growth of any count.
std::vector<Case> rank_cases();

/// 3.5 over the time of a gradient in forward runs, or 2 over the ratio of their memory if less.
std::vector<Case> gradient_cases();

/// 13 over the factor by which the cost grows when the size grows by 10.
std::vector<Case> growth_cases();

/// 8 GB over the peak memory.
std::vector<Case> memory_cases();

/// The best settings found by hand over a run that is given its accuracy alone.
std::vector<Case> automatic_cases();

} // namespace splinewave::benchmark
