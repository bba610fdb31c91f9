#pragma once

#include "io/output/file.h"

#include <splinewave/solvers/solver.h>

#include <array>

namespace splinewave::internal {

/// The same type as UnknownKey, whose header needs deal.II.
using CheckpointKey = std::array<std::uint32_t, 5>;

/// What this rank's part of a SolverState has values for.
struct CheckpointUnknowns {
  /// One for each entry of a LocalVector.
  std::vector<CheckpointKey> keys;
  /// From SpatialOperator::memory_unknowns().
  std::vector<std::vector<unsigned int>> memory;
};

/// One of the ever finer runs that an Accuracy may take.
struct Attempt {
  unsigned int number = 1;
  /// The error that it was chosen for.
  double aim = 0;
  /// Of the one before.
  double last_aim = 0;
  double last_estimate = 0;
  double last_cost = 0;
  /// Whether the memory kept it from aiming at the Accuracy.
  bool short_of_memory = false;
};

/// How far a survey has come. Once a shot is done, its checkpoints need no vectors.
struct SurveyProgress {
  unsigned int shots_done = 0;
  double misfit = 0;
  /// That of the first shot. It is negative if there is none.
  double estimated_error = -1;
  /// Of the shots after the first.
  SolverReport report;
};

/// All of a checkpoint but the vectors.
struct CheckpointHeader {
  /// From problem_fingerprint().
  std::string fingerprint;
  /// A finished run leaves a header without vectors.
  bool finished = false;
  unsigned int elements_per_slab = 0;
  unsigned int elements = 0;
  /// Those at the start that are shorter. Format 1 has none.
  unsigned int graded_elements = 0;
  /// Parameters::choices. Format 1 lacks these four.
  std::vector<std::string> choices;
  Attempt attempt;
  SolverState::Adaptation adaptation;
  /// The keys of the unknowns depend on it.
  bool mesh_in_parts = false;
  SurveyProgress survey;
  unsigned int elements_done = 0;
  SolverReport report;
  double seconds = 0;
  /// The files in the staging folder.
  std::vector<FileRecord> files;
  /// The snapshots so far: each one's time, and the file that solution.pvd names.
  std::vector<std::pair<double, std::string>> snapshots;
  /// What the error norms have summed up so far.
  std::vector<double> error_sums;
  /// Of the file that this was read from.
  unsigned int version = 0;
};

/// Writes and synchronizes a checkpoint, in the format of doc/output.md. Each rank writes its own
/// records. Collective.
void write_checkpoint(MPI_Comm communicator, const std::filesystem::path &path,
                      const CheckpointHeader &header, const CheckpointUnknowns &unknowns,
                      const SolverState &state);

/// Verifies the whole file, and throws an InputError if it is damaged. Collective.
CheckpointHeader read_checkpoint_header(MPI_Comm communicator, const std::filesystem::path &path);

/// The state at this rank's unknowns, however the run that wrote it was partitioned. Collective.
SolverState read_checkpoint_state(MPI_Comm communicator, const std::filesystem::path &path,
                                  const CheckpointHeader &header,
                                  const CheckpointUnknowns &unknowns);

} // namespace splinewave::internal
