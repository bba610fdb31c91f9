#pragma once

#include "io/parameters/trace_times.h"
#include "program/setup/advice.h"

#include <splinewave/solvers/solver.h>

namespace splinewave::internal {

/// A parameter file made ready to solve. The constructor checks the input, and writes no file.
class Simulation {
public:
  /// It finds the bandwidth unless that is `known`. Collective.
  Simulation(Parameters given, MPI_Comm communicator, Console &console, const Attempt &attempt = {},
             const std::optional<Bandwidth> &known = {});
  Simulation(const Simulation &) = delete;
  Simulation &operator=(const Simulation &) = delete;

  /// Solves the next slab and adds it to the errors. Collective.
  Slab advance();

  /// Goes on from a checkpoint. Collective.
  void resume(const std::filesystem::path &checkpoint, const CheckpointHeader &header);

  /// Of the finished run, from its traces at some times, which are on rank 0. `after_slab` is
  /// called between the slabs of the runs that this takes. Collective.
  void estimate_error(std::vector<double> times, std::vector<double> traces,
                      const std::function<void()> &after_slab);
  /// The parameters with all that `auto` chose and that shapes the solution.
  Parameters settled_parameters() const;
  ExpectedError expected_error() const;

  /// "slab 3 of 12", for the slab that comes next.
  std::string position() const;

  const Parameters parameters;
  const MPI_Comm communicator;
  const Attempt attempt;
  /// Of set-up and solve, without output, and with those of the runs that this one resumes.
  double seconds;
  const std::unique_ptr<Model> model;
  const Bandwidth bandwidth;
  const TimeMesh time_mesh;
  const SplineSpace time;
  const SampleTimes trace_samples;
  std::optional<double> estimated_error;

  SurveyProgress survey;
  /// Of the set-up alone.
  double set_up_seconds = 0;
  /// What progress names in place of the slab, once the first shot is done.
  std::string activity;

  /// The run of the first shot.
  const Solver &solver() const { return slab_solver; }
  Solver &solver() { return slab_solver; }

private:
  SolverSettings solver_settings();
  SystemData checked_data() const;

  Console &console;
  /// Progress names the slab only once there is a plan.
  bool planned = false;
  Solver slab_solver;
};

} // namespace splinewave::internal
