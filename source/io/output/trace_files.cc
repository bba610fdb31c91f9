#include "io/output/trace_files.h"

#include "io/data_files/npy_header.h"
#include "io/output/file.h"
#include "io/text/numbers.h"

#include <splinewave/error.h>

#include <segyio/segy.h>
#include <sndfile.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <functional>
#include <memory>

namespace splinewave::internal {
namespace {

namespace fs = std::filesystem;

/// Calls `use(first row, values)` with some whole rows at a time, each with its time first.
void for_rows(const Traces &traces,
              const std::function<void(std::uint64_t, const std::vector<double> &)> &use) {
  const std::size_t width = traces.receivers.size() + 1;
  std::ifstream table(traces.table);
  std::string line;
  std::getline(table, line);
  std::vector<double> values;
  for (std::uint64_t row = 0; row < traces.samples;) {
    const std::uint64_t first = row;
    for (values.clear(); row < traces.samples && values.size() < Traces::values_at_a_time; ++row) {
      std::getline(table, line);
      for (const char *next = line.data(), *end = next + line.size(); next < end; ++next)
        next = std::from_chars(next, end, values.emplace_back()).ptr;
      if (!table || values.size() != (row + 1 - first) * width)
        throw RunError(traces.table.string() + " could not be read again");
    }
    use(first, values);
  }
}

void require(bool succeeded, const fs::path &path) {
  if (!succeeded)
    throw RunError(path.string() + " could not be written; is the disk full?");
}

void synchronize(const fs::path &path) {
  OutputFile(path, MPI_COMM_SELF, {"", fs::file_size(path)}).synchronize();
}

/// SEG-Y holds coordinates as whole numbers, with a power of ten up to 10,000 for all of them.
struct SegyUnit {
  explicit SegyUnit(double largest) {
    while (exponent > -4 && largest * std::pow(10., exponent) > 2e9)
      --exponent;
  }
  std::int32_t operator()(double value) const {
    return std::lround(std::clamp(value * std::pow(10., exponent), -2e9, 2e9));
  }
  /// A negative scalar divides.
  std::int32_t scalar() const {
    return std::lround(exponent > 0 ? -std::pow(10., exponent) : std::pow(10., -exponent));
  }
  int exponent = 4;
};

/// In 2D and 3D the last axis is the elevation.
Position on_map(const Position &point, unsigned int dimension) {
  return dimension == 2 ? Position{point[0], 0, point[1]} : point;
}

std::string segy_text() {
  std::string text;
  for (const char *const line :
       {"C 1 TRACES OF SPLINEWAVE " SPLINEWAVE_VERSION ", ONE FOR EACH RECEIVER, FROM TIME 0",
        "C 2 GROUP X, Y: BYTES 81, 85. SOURCE X, Y: BYTES 73, 77. SCALAR: BYTE 71",
        "C 3 THE LAST AXIS IS THE ELEVATION: GROUP 41, SOURCE 45. SCALAR: BYTE 69"})
    text += std::string(line).append(80, ' ').substr(0, 80);
  text.resize(38 * 80, ' ');
  text += std::string("C39 SEG Y REV1").append(66, ' ') + "C40 END TEXTUAL HEADER";
  text.resize(SEGY_TEXT_HEADER_SIZE, ' ');
  return text;
}

constexpr long first_trace = SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE;

bool write_segy_headers(const Traces &traces, segy_file *file) {
  const std::int32_t samples = traces.samples, interval = std::lround(1e6 / traces.rate);
  const std::int32_t count = traces.receivers.size();
  const std::int32_t of_shot = count / std::max<std::size_t>(traces.sources.size(), 1);
  std::array<char, SEGY_BINARY_HEADER_SIZE> binary = {};
  for (const auto &[field, value] : std::initializer_list<std::pair<int, std::int32_t>>{
           {SEGY_BIN_TRACES, of_shot < 1 << 15 ? of_shot : 0},
           {SEGY_BIN_INTERVAL, interval},
           {SEGY_BIN_SAMPLES, samples},
           {SEGY_BIN_FORMAT, SEGY_IEEE_FLOAT_4_BYTE},
           {SEGY_BIN_SORTING_CODE, 1},
           {SEGY_BIN_SEGY_REVISION, 0x100},
           {SEGY_BIN_TRACE_FLAG, 1}})
    segy_set_bfield(binary.data(), field, value);
  bool written = segy_write_textheader(file, 0, segy_text().c_str()) == SEGY_OK &&
                 segy_write_binheader(file, binary.data()) == SEGY_OK;

  double widest = 0, highest = 0;
  for (const std::vector<Position> *points : {&traces.sources, &traces.receivers})
    for (const Position &given : *points) {
      const Position point = on_map(given, traces.dimension);
      widest = std::max({widest, std::abs(point[0]), std::abs(point[1])});
      highest = std::max(highest, std::abs(point[2]));
    }
  const SegyUnit across(widest), up(highest);
  for (std::int32_t trace = 0; trace < count && written; ++trace) {
    const bool has_source = !traces.sources.empty();
    const Position source =
        has_source ? on_map(traces.sources[trace / of_shot], traces.dimension) : Position();
    const Position group = on_map(traces.receivers[trace], traces.dimension);
    const double offset = traces.dimension < 3
                              ? group[0] - source[0]
                              : std::hypot(group[0] - source[0], group[1] - source[1]);
    std::array<char, SEGY_TRACE_HEADER_SIZE> header = {};
    for (const auto &[field, value] : std::initializer_list<std::pair<int, std::int32_t>>{
             {SEGY_TR_SEQ_LINE, trace + 1},
             {SEGY_TR_SEQ_FILE, trace + 1},
             {SEGY_TR_FIELD_RECORD, trace / of_shot + 1},
             {SEGY_TR_NUMBER_ORIG_FIELD, trace % of_shot + 1},
             {SEGY_TR_TRACE_ID, 1},
             {SEGY_TR_OFFSET, has_source ? std::lround(std::clamp(offset, -2e9, 2e9)) : 0},
             {SEGY_TR_RECV_GROUP_ELEV, up(group[2])},
             {SEGY_TR_SOURCE_SURF_ELEV, up(source[2])},
             {SEGY_TR_ELEV_SCALAR, up.scalar()},
             {SEGY_TR_SOURCE_GROUP_SCALAR, across.scalar()},
             {SEGY_TR_SOURCE_X, across(source[0])},
             {SEGY_TR_SOURCE_Y, across(source[1])},
             {SEGY_TR_GROUP_X, across(group[0])},
             {SEGY_TR_GROUP_Y, across(group[1])},
             {SEGY_TR_COORD_UNITS, 1},
             {SEGY_TR_SAMPLE_COUNT, samples},
             {SEGY_TR_SAMPLE_INTER, interval}})
      segy_set_field(header.data(), field, value);
    written =
        segy_write_traceheader(file, trace, header.data(), first_trace, 4 * samples) == SEGY_OK;
  }
  return written;
}

} // namespace

std::vector<double> read_traces(const Traces &traces, std::uint64_t stride) {
  const std::size_t width = traces.receivers.size() + 1;
  std::vector<double> result;
  for_rows(traces, [&](std::uint64_t first, const std::vector<double> &values) {
    for (std::size_t row = 0; row * width < values.size(); ++row)
      if ((first + row) % stride == 0)
        result.insert(result.end(), &values[row * width] + 1, &values[row * width] + width);
  });
  return result;
}

void write_npy(const Traces &traces, const fs::path &path) {
  OutputFile file(path);
  file.append(npy_start({traces.samples, traces.receivers.size() + 1}));
  for_rows(traces, [&](std::uint64_t, const std::vector<double> &values) {
    file.append({reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
  });
  file.synchronize();
}

void write_segy(const Traces &traces, const fs::path &path) {
  std::unique_ptr<segy_file, int (*)(segy_file *)> file(segy_open(path.c_str(), "w+b"), segy_close);
  require(file && write_segy_headers(traces, file.get()), path);
  const std::size_t width = traces.receivers.size() + 1;
  for_rows(traces, [&](std::uint64_t first, const std::vector<double> &values) {
    std::vector<float> part(values.size() / width);
    for (std::size_t trace = 0; trace + 1 < width; ++trace) {
      for (std::size_t row = 0; row < part.size(); ++row)
        part[row] = values[row * width + trace + 1];
      segy_from_native(SEGY_IEEE_FLOAT_4_BYTE, part.size(), part.data());
      require(segy_writesubtr(file.get(), trace, first, first + part.size(), 1, part.data(),
                              nullptr, first_trace, 4 * traces.samples) == SEGY_OK,
              path);
    }
  });
  require(segy_close(file.release()) == SEGY_OK, path);
  synchronize(path);
}

double write_wav(const Traces &traces, const fs::path &path) {
  const std::size_t width = traces.receivers.size() + 1;
  double peak = 0;
  for_rows(traces, [&](std::uint64_t, const std::vector<double> &values) {
    for (std::size_t i = 0; i < values.size(); ++i)
      peak = std::max(peak, i % width > 0 ? std::abs(values[i]) : 0);
  });
  // A little room, since a player's interpolation overshoots.
  const double full_scale = peak > 0 ? peak / 0.9 : 1;
  SF_INFO info = {};
  info.samplerate = std::lround(traces.rate);
  info.channels = width - 1;
  info.format = SF_FORMAT_WAV | SF_FORMAT_PCM_32;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE *)> file(sf_open(path.c_str(), SFM_WRITE, &info),
                                                    sf_close);
  require(file != nullptr, path);
  sf_set_string(file.get(), SF_STR_COMMENT, ("full scale " + number_text(full_scale)).c_str());
  for_rows(traces, [&](std::uint64_t, const std::vector<double> &values) {
    std::vector<int> samples;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (i % width > 0)
        samples.push_back(std::lround(std::ldexp(values[i] / full_scale, 31)));
    const sf_count_t count = samples.size();
    require(sf_write_int(file.get(), samples.data(), count) == count, path);
  });
  require(sf_close(file.release()) == 0, path);
  synchronize(path);
  return full_scale;
}

} // namespace splinewave::internal
