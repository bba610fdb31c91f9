#include "io/text/checksum.h"

#include "base/mail.h"

#include <zlib.h>

#include <optional>

namespace splinewave::internal {

namespace {

/// Modulo the polynomial. The highest bit stands for x^0.
template <typename Crc>
std::uint64_t product(std::uint64_t a, std::uint64_t b) {
  static const std::uint64_t reflected = [] {
    std::uint64_t bits = 0;
    for (unsigned int bit = 0; bit < Crc::bit_count; ++bit)
      bits = bits << 1U | (Crc::truncated_polynominal >> bit & 1U);
    return bits;
  }();
  std::uint64_t sum = 0;
  for (unsigned int bit = Crc::bit_count; bit-- > 0; b = b >> 1U ^ ((b & 1U) != 0 ? reflected : 0))
    sum ^= (a >> bit & 1U) != 0 ? b : 0;
  return sum;
}

} // namespace

template <typename Crc>
Checksum<Crc> Checksum<Crc>::of(std::string_view bytes) {
  if constexpr (std::is_same_v<Crc, Crc32>)
    return {::crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size()),
            bytes.size()};
  Crc crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return {crc.checksum(), bytes.size()};
}

template <typename Crc>
void Checksum<Crc>::append(const Checksum &next) {
  // x^8, x^16, x^32 and so on.
  std::uint64_t power = std::uint64_t{1} << (Crc::bit_count - 9);
  for (std::uint64_t rest = next.length; rest > 0; rest /= 2, power = product<Crc>(power, power))
    value = rest % 2 == 1 ? product<Crc>(value, power) : value;
  value ^= next.value;
  length += next.length;
}

template <typename Crc>
Checksum<Crc> Checksum<Crc>::joined(MPI_Comm communicator) const {
  return merged_over(communicator, std::vector{*this}, [](std::vector<Checksum> &two) {
    if (two.size() == 2)
      two[0].append(two[1]);
    two.resize(1);
  })[0];
}

template <typename Crc>
Checksum<Crc> Checksum<Crc>::of_file(const std::filesystem::path &path, std::uint64_t length,
                                     MPI_Comm communicator) {
  const Share own = share_of_file(path, length, communicator);
  Checksum sum;
  collectively(communicator, [&] {
    std::string block;
    std::optional<InputFile> file;
    for (std::uint64_t offset = own.first; offset < own.end; offset += block.size()) {
      block.resize(std::min<std::uint64_t>(own.end - offset, 1U << 20U));
      (file ? *file : file.emplace(path)).read(offset, block.size(), block.data());
      sum.append(of(block));
    }
  });
  return sum.joined(communicator);
}

template struct Checksum<Crc32>;
template struct Checksum<Crc64>;

} // namespace splinewave::internal
