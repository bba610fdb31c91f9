#pragma once

#include "base/collective.h"

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

namespace splinewave::internal {

/// A user's file, open for reading. Its errors are InputErrors whose entry is the file's name.
class InputFile {
public:
  /// Refuses what is missing, unreadable, empty or not a regular file, so a pipe cannot hang it.
  explicit InputFile(const std::filesystem::path &file);

  std::uint64_t size() const { return file_size; }

  /// Up to `count` bytes from `offset` on: fewer only at the end of the file.
  std::string read(std::uint64_t offset, std::uint64_t count) const;
  /// Exactly so many.
  void read(std::uint64_t offset, std::uint64_t count, char *to) const;
  /// All bytes, to read only. They take memory only where they are used.
  std::shared_ptr<char> mapped() const;

private:
  std::string name;
  /// Copies share it.
  std::shared_ptr<const int> descriptor;
  std::uint64_t file_size = 0;
};

/// This rank's share of `count` items in a file. Rank 0 has all if they are few, or if some rank
/// does not see a file of that name and size. Collective.
Share share_of_file(const std::filesystem::path &path, std::uint64_t count, MPI_Comm communicator);

} // namespace splinewave::internal
