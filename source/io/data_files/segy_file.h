#pragma once

#include "io/data_files/value_type.h"

#include <segyio/segy.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

namespace splinewave::internal {

/// The headers of a SEG-Y file of revision 1, in either byte order, through segyio. An error's
/// entry is the file's name.
class SegyFile {
public:
  explicit SegyFile(const std::filesystem::path &path);

  /// One of a trace's header, by its byte.
  std::int64_t field(int trace, int name) const;
  [[noreturn]] void refuse(const std::string &cause) const;

  int format = 0;
  ValueType type;
  /// With IBM floats taken for IEEE ones.
  ValueType plain_type;
  long first_trace = 0;
  int traces = 0;
  int samples = 0;
  /// Without its header.
  int trace_bytes = 0;
  /// Between two samples, in microseconds.
  int interval = 0;

private:
  std::filesystem::path path;
  std::unique_ptr<segy_file, int (*)(segy_file *)> file;
};

bool is_named_like_segy(const std::filesystem::path &path);

} // namespace splinewave::internal
