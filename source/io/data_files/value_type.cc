#include "io/data_files/value_type.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <map>

namespace splinewave::internal {
namespace {

template <typename Number, bool big_endian>
double decode(const char *bytes) {
  std::array<char, sizeof(Number)> ordered;
  if constexpr (big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
    std::copy_n(bytes, ordered.size(), ordered.begin());
  else
    std::reverse_copy(bytes, bytes + ordered.size(), ordered.begin());
  Number number;
  std::memcpy(&number, ordered.data(), sizeof number);
  return static_cast<double>(number);
}

template <typename Number>
ValueType stored(bool big_endian) {
  return {sizeof(Number), big_endian ? decode<Number, true> : decode<Number, false>};
}

} // namespace

ValueType value_type(std::string_view description) {
  static const std::map<std::string_view, ValueType (*)(bool)> types = {
      {"f4", stored<float>},        {"f8", stored<double>},        {"i1", stored<std::int8_t>},
      {"i2", stored<std::int16_t>}, {"i4", stored<std::int32_t>},  {"i8", stored<std::int64_t>},
      {"u1", stored<std::uint8_t>}, {"u2", stored<std::uint16_t>}, {"u4", stored<std::uint32_t>},
      {"u8", stored<std::uint64_t>}};
  if (description.find_first_of("<>|") != 0)
    return {};
  const auto type = types.find(description.substr(1));
  return type == types.end() ? ValueType() : type->second(description[0] == '>');
}

} // namespace splinewave::internal
