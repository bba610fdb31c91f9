#pragma once

#include "io/data_files/segy_file.h"
#include "io/data_files/signal_table.h"
#include "io/text/input_file.h"

#include <array>
#include <optional>

namespace splinewave::internal {

/// Traces at common times: a table, an array of NumPy with the times first, or SEG-Y. A table is
/// held whole, and the others are read as needed. An error's entry is the file's name.
class TraceFile {
public:
  explicit TraceFile(const std::filesystem::path &path);

  /// Some traces as `[trace][sample]`. All their values are finite.
  std::vector<std::vector<double>> read(std::uint64_t first, std::size_t count) const;

  struct Place {
    std::array<double, 2> on_map;
    /// The step in which the file can give it.
    double unit;
  };
  /// Where a SEG-Y file puts the receiver of a trace.
  std::optional<Place> place_of(std::uint64_t trace) const;

  /// Ascending.
  std::vector<double> times;
  std::uint64_t n_traces = 0;

private:
  void open_npy();
  void open_segy(const SegyFile &headers);

  std::string name;
  InputFile file;
  std::optional<SegyFile> segy;
  std::vector<std::vector<double>> table;
  ValueType type;
  /// In bytes: the first value, and the steps to the next trace and the next sample.
  std::uint64_t start = 0;
  std::uint64_t trace_step = 0;
  std::uint64_t sample_step = 0;
};

} // namespace splinewave::internal
