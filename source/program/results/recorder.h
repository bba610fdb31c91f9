#pragma once

#include "io/output/output_folder.h"
#include "io/output/trace_files.h"
#include "program/setup/simulation.h"

namespace splinewave::internal {

/**
 * Writes traces, energies and snapshots into the staging folder, slab by slab.
 *
 * Each time belongs to the first slab that reaches it. What is written therefore depends only on
 * how far the run has come, and a resumed run repeats and loses nothing. All calls are collective.
 */
class Recorder {
public:
  /// Continues the files that `earlier` lists, which is empty for a new run.
  Recorder(Simulation &simulation, OutputPaths paths, const CheckpointHeader &earlier,
           Console &console);

  void record(const Slab &slab);

  /// Puts the files on the disk, and lists them and the snapshots in `header`.
  void save(CheckpointHeader &header);

  /// Simulation::estimate_error(), with the traces that have been recorded.
  void estimate_error(const std::function<void()> &after_slab);

  /// On rank 0, the values at all receivers, one time after the other.
  std::vector<double> recorded_traces(std::uint64_t stride = 1);
  /// Writes solution.pvd and the other formats of the traces, and puts the files on the disk.
  void finish();

  /// On rank 0 after finish(), the value that full scale stands for in a WAV file.
  std::optional<double> wav_full_scale() const { return wav_scale; }

private:
  void record_traces(const Slab &slab);
  void convert_traces();
  void record_energy(const Slab &slab);
  void record_snapshot(const Slab &slab, double time);

  Simulation &simulation;
  OutputPaths paths;
  Console &console;
  /// A survey has receivers.csv only at its end.
  std::string traces_name;
  std::optional<OutputFile> traces;
  /// It is open on rank 0.
  std::optional<OutputFile> energies;
  std::optional<double> wav_scale;
  std::vector<FileRecord> snapshot_files;
  std::vector<std::pair<double, std::string>> snapshots;
};

/// What recording takes on all ranks together, beyond the memory of the set-up.
double recording_bytes(const Simulation &simulation);

} // namespace splinewave::internal
