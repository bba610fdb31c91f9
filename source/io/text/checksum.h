#pragma once

#include "io/text/input_file.h"

#include <boost/crc.hpp>
#include <mpi.h>

#include <array>
#include <charconv>
#include <string>
#include <string_view>

namespace splinewave::internal {

/// As zlib computes it.
using Crc32 = boost::crc_32_type;
/// With the polynomial of ECMA-182.
using Crc64 = boost::crc_optimal<64, 0x42f0e1eba9ea3693, ~0ULL, ~0ULL, true, true>;

/**
 * The checksum of some bytes, in a form that can be joined with that of the next.
 *
 * A CRC is a remainder of polynomials over the two-element field, and these two start from what
 * they end by adding. So that of A and then B is crc(A) x^(8 |B|) + crc(B), modulo the polynomial.
 */
template <typename Crc>
struct Checksum {
  static Checksum of(std::string_view bytes);
  /// Of the first `length` bytes, which the file must have. Each rank reads a share. Collective.
  static Checksum of_file(const std::filesystem::path &path, std::uint64_t length,
                          MPI_Comm communicator);

  void append(const Checksum &next);
  /// Of the bytes of all ranks, in their order. Collective.
  Checksum joined(MPI_Comm communicator) const;

  std::uint64_t value = 0;
  std::uint64_t length = 0;
};

inline std::string hexadecimal(std::uint64_t number) {
  std::array<char, 16> digits;
  char *const first = digits.data();
  return {first, std::to_chars(first, first + digits.size(), number, 16).ptr};
}

class TextChecksum {
public:
  TextChecksum &add(std::string_view bytes) {
    crc.process_bytes(bytes.data(), bytes.size());
    return *this;
  }

  std::string text() const { return hexadecimal(crc.checksum()); }

private:
  Crc64 crc;
};

} // namespace splinewave::internal
