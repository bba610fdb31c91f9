#include "io/data_files/trace_file.h"

#include "base/message.h"
#include "io/data_files/npy_header.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

TraceFile::TraceFile(const std::filesystem::path &path) : name(path.string()), file(path) {
  if (starts_like_npy(file.read(0, 8)) || path.extension() == ".npy")
    open_npy();
  else if (is_named_like_segy(path))
    open_segy(segy.emplace(path));
  else {
    SignalTable read;
    try {
      read = read_signal_table(path);
    } catch (const InputError &error) {
      if (std::string(error.cause()).find("limit") == std::string::npos)
        throw;
      throw InputError(error.entry(), message(error.cause(), "; give the traces as .npy or SEG-Y"));
    }
    times = std::move(read.times);
    table = std::move(read.columns);
    n_traces = table.size();
  }
  if (times.size() < 2 ||
      std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) != times.end())
    throw InputError(name, "it needs two or more times that increase");
}

void TraceFile::open_npy() {
  const NpyHeader header = parse_npy_header(file.read(0, NpyHeader::max_size), name);
  if (header.shape.size() != 2 || header.shape[1] < 2 || header.shape[0] < 2)
    throw InputError(
        name,
        "the array must have a row for each time, with that time and then a value for each trace");
  const std::uint64_t rows = header.shape[0], width = header.shape[1];
  type = header.type;
  if (1. * rows * width * type.size != file.size() - header.size)
    throw InputError(name, message("its size does not fit ", rows, " rows of ", width, " values"));
  start = header.size;
  trace_step = type.size * (header.fortran_order ? rows : 1);
  sample_step = type.size * (header.fortran_order ? 1 : width);
  times.resize(rows);
  times = read(0, 1)[0];
  start += trace_step;
  n_traces = width - 1;
}

void TraceFile::open_segy(const SegyFile &headers) {
  const double interval = headers.interval > 0
                              ? headers.interval
                              : static_cast<std::uint16_t>(headers.field(0, SEGY_TR_SAMPLE_INTER));
  if (interval == 0)
    headers.refuse("its headers give no sample interval");
  const std::int64_t delay = headers.field(0, SEGY_TR_DELAY_REC_TIME);
  for (int trace = 1; trace < headers.traces; ++trace)
    if (headers.field(trace, SEGY_TR_DELAY_REC_TIME) != delay)
      headers.refuse(message("trace ", trace + 1, " has another recording delay than the first"));
  for (int i = 0; i < headers.samples; ++i)
    times.push_back((1e3 * static_cast<std::int16_t>(delay) + i * interval) / 1e6);
  type = headers.type;
  start = headers.first_trace + SEGY_TRACE_HEADER_SIZE;
  trace_step = headers.trace_bytes + SEGY_TRACE_HEADER_SIZE;
  sample_step = type.size;
  n_traces = headers.traces;
}

std::vector<std::vector<double>> TraceFile::read(std::uint64_t first, std::size_t count) const {
  if (!table.empty())
    return {table.begin() + first, table.begin() + first + count};
  std::vector<std::vector<double>> traces(count, std::vector<double>(times.size()));
  // One piece of the file is a trace, or a time of all traces.
  const bool by_trace = sample_step == type.size;
  const std::size_t length = by_trace ? times.size() : count;
  for (std::size_t piece = 0; piece < (by_trace ? count : times.size()); ++piece) {
    const std::string bytes =
        file.read(start + first * trace_step + piece * (by_trace ? trace_step : sample_step),
                  length * type.size);
    for (std::size_t i = 0; i < length; ++i) {
      const std::size_t trace = by_trace ? piece : i, sample = by_trace ? i : piece;
      traces[trace][sample] = type.decode(&bytes.at(i * type.size));
      if (!std::isfinite(traces[trace][sample]))
        throw InputError(name,
                         message("sample ", sample + 1, " of ",
                                 n_traces == 0 ? "the times" : message("trace ", first + trace + 1),
                                 " is not finite"));
    }
  }
  return traces;
}

std::optional<TraceFile::Place> TraceFile::place_of(std::uint64_t trace) const {
  if (!segy)
    return std::nullopt;
  const double scalar = static_cast<std::int16_t>(segy->field(trace, SEGY_TR_SOURCE_GROUP_SCALAR));
  const double unit = scalar < 0 ? -1 / scalar : std::max(scalar, 1.);
  return Place{
      {unit * segy->field(trace, SEGY_TR_GROUP_X), unit * segy->field(trace, SEGY_TR_GROUP_Y)},
      unit};
}

} // namespace splinewave::internal
