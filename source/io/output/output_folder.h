#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace splinewave::internal {

/// Where a run keeps what, in an output folder.
struct OutputPaths {
  std::filesystem::path folder;

  std::filesystem::path staging() const { return folder / "splinewave-unfinished"; }
  std::filesystem::path checkpoint() const { return folder / checkpoint_name; }

  static constexpr const char *checkpoint_name = "checkpoint.bin";
  /// Staged files that start so serve a checkpoint, and are no results.
  static constexpr const char *scratch_prefix = "scratch-";
  static bool is_scratch(const std::string &name) { return name.rfind(scratch_prefix, 0) == 0; }
  static constexpr const char *lock_name = "splinewave.lock";
  static constexpr const char *summary_name = "summary.json";
};

/**
 * One run's hold on an output folder. It lives on one rank and does not communicate.
 *
 * A run writes into the staging folder, and earlier results stay whole until publish(). That
 * commits by renaming the staging folder, and then moves the files out of it. If it is killed on
 * the way, the next run to open the folder finishes the moves.
 *
 * The "files" of summary.json say which files are ours. No other file is removed or overwritten.
 */
class OutputFolder {
public:
  /// Creates and locks the folder. Throws an InputError if it is not writable or is in use.
  explicit OutputFolder(OutputPaths paths);
  OutputFolder(const OutputFolder &) = delete;
  OutputFolder &operator=(const OutputFolder &) = delete;
  /// Removes the folders that the constructor made, if they are still empty.
  ~OutputFolder();

  /// Throws the InputError of a folder that cannot be written, and changes nothing.
  static void check_writable(const std::filesystem::path &folder);

  /// False on a file system without locks.
  bool is_locked() const { return locked; }

  /// The fingerprint in summary.json, if an earlier run finished here.
  std::optional<std::string> fingerprint_of_results() const;

  /// Moves the checkpoint and its files into a new subfolder, where they can still be resumed.
  std::filesystem::path set_interrupted_run_aside();

  /// Creates the staging folder, or removes from it all files but those named.
  void stage(const std::set<std::string> &kept = {});

  /// Removes the staging folder after a failure.
  void discard() noexcept;

  /// Replaces the earlier results. Returns the new names of foreign files that were in the way.
  std::vector<std::filesystem::path> publish();

private:
  void lock();
  bool try_to_lock();
  void release() noexcept;
  std::vector<std::filesystem::path> move_committed_files();

  OutputPaths paths;
  /// The innermost comes first.
  std::vector<std::filesystem::path> created;
  /// Of the folder, and of its lock file.
  std::array<int, 2> descriptors = {-1, -1};
  bool locked = false;
  /// One that a killed run has left stays, until this run changes the folder.
  bool removes_lock_file = false;
};

} // namespace splinewave::internal
