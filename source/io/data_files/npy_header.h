#pragma once

#include "io/data_files/value_type.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

struct NpyHeader {
  /// No header of a plain array is longer.
  static constexpr std::size_t max_size = 1 << 16;

  /// The offset of the first value.
  std::size_t size = 0;
  ValueType type;
  bool fortran_order = false;
  std::vector<std::uint64_t> shape;
};

/// The start of a file of doubles. It always has the same length.
std::string npy_start(const std::vector<std::uint64_t> &shape, bool fortran_order = false);

bool starts_like_npy(std::string_view bytes);

/// Reads the start of a .npy file of version 1 to 3. An error's entry is `name`.
NpyHeader parse_npy_header(std::string_view bytes, const std::string &name);

} // namespace splinewave::internal
