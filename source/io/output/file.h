#pragma once

#include <boost/crc.hpp>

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

/// A file that only grows, and knows its checksum. Every failure is a RunError that names the file.
class OutputFile {
public:
  /// Keeps the first `kept_length` bytes of the file, and creates it if there is none.
  explicit OutputFile(std::filesystem::path path, std::uint64_t kept_length = 0);
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;
  ~OutputFile();

  void append(std::string_view bytes);
  /// Returns when everything is on the disk.
  void synchronize();
  FileRecord record() const;

private:
  std::filesystem::path path;
  int descriptor;
  std::uint64_t length;
  boost::crc_32_type checksum;
};

FileRecord write_file(const std::filesystem::path &path, std::string_view content);

/// The checksum of the first `length` bytes, or nothing if that many cannot be read.
std::optional<boost::crc_32_type> checksum_of_file(const std::filesystem::path &path,
                                                   std::uint64_t length);
std::uint32_t checksum_of(std::string_view bytes);

/// An atomic rename, which replaces `to`.
void move_file(const std::filesystem::path &from, const std::filesystem::path &to);
/// Makes the names in a folder survive a power cut.
void synchronize_folder(const std::filesystem::path &folder);

} // namespace splinewave::internal
