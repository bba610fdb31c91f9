#include "io/data_files/segy_file.h"

#include "base/message.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <array>
#include <cmath>
#include <map>

namespace splinewave::internal {
namespace {

/// A sign, a power of 16 in excess of 64, and a fraction of 24 bits.
template <bool little_endian>
double decode_ibm(const char *bytes) {
  std::uint32_t word = 0;
  for (unsigned int i = 0; i < 4; ++i)
    word = word << 8U | static_cast<unsigned char>(bytes[little_endian ? 3 - i : i]);
  const double size =
      std::ldexp(word & 0xffffffU, 4 * (static_cast<int>(word >> 24U & 127U) - 64) - 24);
  return word >> 31U != 0 ? -size : size;
}

} // namespace

SegyFile::SegyFile(const std::filesystem::path &path)
    : path(path), file(segy_open(path.c_str(), "rb"), segy_close) {
  std::array<char, SEGY_BINARY_HEADER_SIZE> header = {};
  if (!file || segy_binheader(file.get(), header.data()) != SEGY_OK)
    refuse("it is too short for the headers of a SEG-Y file");
  format = segy_format(header.data());
  const bool little_endian = format % 256 == 0;
  format /= little_endian ? 256 : 1;
  const std::map<int, std::string> types = {{SEGY_IBM_FLOAT_4_BYTE, "f4"},
                                            {SEGY_IEEE_FLOAT_4_BYTE, "f4"},
                                            {SEGY_SIGNED_INTEGER_4_BYTE, "i4"},
                                            {SEGY_SIGNED_SHORT_2_BYTE, "i2"},
                                            {SEGY_SIGNED_CHAR_1_BYTE, "i1"}};
  if (types.count(format) == 0)
    refuse(message("its SEG-Y sample format is ", format,
                   ", and not 1 (IBM), 5 (IEEE), or 2, 3 or 8 (integers)"));
  type = plain_type = value_type((little_endian ? "<" : ">") + types.at(format));
  if (format == SEGY_IBM_FLOAT_4_BYTE)
    type.decode = little_endian ? decode_ibm<true> : decode_ibm<false>;
  segy_set_format(file.get(), format | (little_endian ? SEGY_LSB : SEGY_MSB));
  segy_binheader(file.get(), header.data());
  first_trace = segy_trace0(header.data());
  if (first_trace < SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE)
    refuse("a varying number of extended text headers is not supported");
  samples = static_cast<std::uint16_t>(segy_samples(header.data()));
  if (samples == 0)
    samples = static_cast<std::uint16_t>(field(0, SEGY_TR_SAMPLE_COUNT));
  std::int32_t of_file = 0;
  segy_get_bfield(header.data(), SEGY_BIN_INTERVAL, &of_file);
  interval = static_cast<std::uint16_t>(of_file);
  trace_bytes = samples * static_cast<int>(type.size);
  if (samples == 0 || segy_traces(file.get(), &traces, first_trace, trace_bytes) != SEGY_OK)
    refuse(message("its size is not that of whole traces of ", samples,
                   " samples: it is truncated, or its traces differ in length"));
}

std::int64_t SegyFile::field(int trace, int name) const {
  std::array<char, SEGY_TRACE_HEADER_SIZE> header = {};
  std::int32_t value = 0;
  if (segy_traceheader(file.get(), trace, header.data(), first_trace, trace_bytes) != SEGY_OK)
    refuse("it holds no traces");
  segy_get_field(header.data(), name, &value);
  return value;
}

void SegyFile::refuse(const std::string &cause) const {
  throw InputError(path.string(), cause);
}

bool is_named_like_segy(const std::filesystem::path &path) {
  const std::string suffix = lower_case(path.extension().string());
  return suffix == ".sgy" || suffix == ".segy" || suffix == ".seg";
}

} // namespace splinewave::internal
