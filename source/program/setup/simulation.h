#pragma once

#include "io/parameters/trace_times.h"
#include "program/setup/advice.h"

#include <splinewave/solvers/solver.h>

namespace splinewave::internal {

/// A parameter file made ready to solve. The constructor checks the input, and writes no file.
class Simulation {
public:
  /// Collective.
  Simulation(Parameters given, MPI_Comm communicator, Console &console);
  Simulation(const Simulation &) = delete;
  Simulation &operator=(const Simulation &) = delete;

  /// Solves the next slab and adds it to the errors. Collective.
  Slab advance();

  /// Goes on from a checkpoint. Collective.
  void resume(const std::filesystem::path &checkpoint, const CheckpointHeader &header);

  /// "slab 3 of 12", for the slab that comes next.
  std::string position() const;

  const Parameters parameters;
  const MPI_Comm communicator;
  /// Of set-up and solve, without output, and with those of the runs that this one resumes.
  double seconds;
  const std::unique_ptr<Model> model;
  const Bandwidth bandwidth;
  const TimeMesh time_mesh;
  const SplineSpace time;
  const SampleTimes trace_samples;

  const Solver &solver() const { return slab_solver; }

private:
  SolverSettings solver_settings();
  SystemData checked_data() const;

  Console &console;
  /// Progress names the slab only once there is a plan.
  bool planned = false;
  Solver slab_solver;
};

} // namespace splinewave::internal
