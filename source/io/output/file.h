#pragma once

#include "io/text/checksum.h"

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace splinewave::internal {

/// What a file in the output folder held when it was last written.
struct FileRecord {
  std::string name;
  std::uint64_t length = 0;
  /// CRC-32, as zlib computes it.
  std::uint32_t checksum = 0;
};

/**
 * A file that only grows, and knows its checksum. Every failure is a RunError that names the file.
 *
 * The ranks write it together, each its own bytes at their place. If some cannot open it, because
 * the folder is on the first rank's machine alone, all bytes pass through that rank. All calls that
 * are not const are collective.
 */
class OutputFile {
public:
  /// Keeps what `kept` describes, which the caller has checked. Without any, the file is created.
  explicit OutputFile(std::filesystem::path path, MPI_Comm communicator = MPI_COMM_SELF,
                      const FileRecord &kept = {});
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;

  /// The bytes of all ranks, in their order.
  void append(std::string_view bytes);
  /// Those of rank 0 alone.
  void append_once(std::string_view bytes) { append(rank_of(communicator) == 0 ? bytes : ""); }
  /// Returns when everything is on the disk.
  void synchronize();
  FileRecord record() const;

private:
  /// Closes the file, also if the constructor fails.
  struct Descriptor {
    ~Descriptor();
    int number = -1;
  };
  void write_at(std::uint64_t offset, std::string_view bytes);
  void write_through_first_rank(std::string_view bytes);

  std::filesystem::path path;
  MPI_Comm communicator;
  Descriptor descriptor;
  bool is_open_on_all = true;
  bool has_written = false;
  Checksum<Crc32> checksum;
};

FileRecord write_file(const std::filesystem::path &path, std::string_view content);

/// Whether the file in `folder` begins with what the record describes. Collective.
bool is_as_recorded(const std::filesystem::path &folder, const FileRecord &record,
                    MPI_Comm communicator);

/// An atomic rename, which replaces `to`.
void move_file(const std::filesystem::path &from, const std::filesystem::path &to);
/// Makes the names in a folder survive a power cut.
void synchronize_folder(const std::filesystem::path &folder);

} // namespace splinewave::internal
