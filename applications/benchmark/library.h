#pragma once

#include "problem.h"
#include "stepping.h"

#include <splinewave/solvers/solver.h>

// The problems as a user of the library would set them up.
namespace splinewave::benchmark {

struct SplineMethod {
  Mesh mesh;
  unsigned int time_degree;
  unsigned int time_elements;
  SolverSettings settings = {};
  bool lumped = true;
  /// The intervals between the samples of the traces. 0 stands for those of the problem.
  unsigned int sample_intervals = 0;
  /// Whether the run goes on to the gradient of the misfit from silence.
  bool with_gradient = false;
};

struct SplineRun {
  Traces traces;
  std::uint64_t space_dofs;
  SolverPlan plan;
  SolverReport report;
  /// The derivative of that misfit by a factor on the density, over the misfit. A pressure goes as
  /// that factor, so it should be 2.
  double density_slope = 0;
};

/// Everything from the mesh to the traces. Collective.
SplineRun run_splinewave(const Problem &problem, const SplineMethod &method,
                         MPI_Comm communicator = MPI_COMM_SELF);

/// The library's discretisation in space, on one rank.
struct LibrarySpace {
  /// The mesh that `matrices` refers to.
  std::shared_ptr<const void> mesh;
  SpatialOperator matrices;
  SystemData data;
  std::vector<Probe> probes;
};

LibrarySpace library_space(const Problem &problem, const Mesh &mesh, bool lumped);

} // namespace splinewave::benchmark
