#pragma once

#include "io/output/output_folder.h"
#include "program/setup/simulation.h"

namespace splinewave::internal {

/// The output folder of a parameter file, as all ranks see it. All calls are collective.
class Results {
public:
  /// Refuses a folder that cannot be written, and changes nothing.
  Results(const Parameters &parameters, MPI_Comm communicator, Console &console);
  Results(const Results &) = delete;
  Results &operator=(const Results &) = delete;
  /// Removes what an unfinished run has staged, unless a checkpoint needs it.
  ~Results();

  const OutputPaths &paths() const { return output_paths; }

  /// Where the last run in the folder stopped, or nothing if it has to start over. Refuses a
  /// damaged checkpoint and a changed problem, and changes no file of theirs.
  std::optional<CheckpointHeader> find_checkpoint();

  /// Prepares the staging folder for a new run, or for one that goes on from a checkpoint.
  void begin();
  void begin(const CheckpointHeader &resumed);

  /// Drops what has been staged, and its checkpoint, for a finer run of the same problem.
  void begin_again();

  /// Replaces the checkpoint atomically. `header` comes with the files and snapshots so far.
  void checkpoint(Simulation &simulation, CheckpointHeader header);

  /// Adds parameters.prm and summary.json, and puts all staged files in place of earlier results.
  void publish(const Simulation &simulation, std::optional<double> wav_full_scale = {});

private:
  void open();
  bool found_by_first_rank(const std::filesystem::path &path) const;
  bool holds_finished_checkpoint() const;
  void check_unchanged(const CheckpointHeader &header) const;
  void check_staged_files(const CheckpointHeader &header) const;
  std::optional<CheckpointHeader> find_finished_run() const;
  std::string short_fingerprint() const;

  const Parameters &parameters;
  MPI_Comm communicator;
  Console &console;
  OutputPaths output_paths;
  std::string fingerprint;
  /// Open on rank 0.
  std::optional<OutputFolder> folder;
  bool staged = false;
  bool has_checkpoint = false;
};

} // namespace splinewave::internal
