// A gridded model in a SEG-Y file.
#include "base/collective.h"
#include "io/data_files/grid_file.h"
#include "io/data_files/segy_file.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace splinewave::internal {
namespace {

class SegyReader : private SegyFile {
public:
  SegyReader(const GridDescription &grid, MPI_Comm communicator)
      : SegyFile(grid.file), grid(grid),
        communicator(communicator), values{InputFile(grid.file), {}, type} {}

  GridValues read() {
    arrange();
    count_values(grid, values.shape);
    values.start = first_trace + SEGY_TRACE_HEADER_SIZE;
    values.line_gap = SEGY_TRACE_HEADER_SIZE;
    const double as_ieee = format == SEGY_IBM_FLOAT_4_BYTE ? median_as(plain_type) : 0;
    if (const double found = median_as(values.type); found > 3e4 && as_ieee > 500 && as_ieee < 1e4)
      values.notices.push_back(message("its header says IBM floats, which gives values near ",
                                       found, "; as IEEE floats (format 5) they would be near ",
                                       as_ieee));
    compare_with_coordinates();
    return std::move(values);
  }

private:
  double median_as(const ValueType &other) {
    const ValueType own = std::exchange(values.type, other);
    std::vector<double> sample = values.sample();
    values.type = own;
    std::replace_if(
        sample.begin(), sample.end(), [](double value) { return !(value > 0); }, 0);
    std::nth_element(sample.begin(), sample.begin() + sample.size() / 2, sample.end());
    return sample[sample.size() / 2];
  }

  /// The traces in a line of a 3D model, by their inline and crossline numbers. 0 if there are
  /// none.
  int traces_in_line() const {
    const auto same = [&](int name, int a, int b) { return field(a, name) == field(b, name); };
    if (traces < 2 || same(SEGY_TR_INLINE, 0, 1) == same(SEGY_TR_CROSSLINE, 0, 1))
      return 0;
    const int slow = same(SEGY_TR_INLINE, 0, 1) ? SEGY_TR_INLINE : SEGY_TR_CROSSLINE;
    const int fast = SEGY_TR_INLINE + SEGY_TR_CROSSLINE - slow;
    int length = 1;
    while (length < traces && same(slow, 0, length))
      ++length;
    const Share own(traces, communicator);
    for (int trace = own.first; trace < static_cast<int>(own.end); ++trace)
      if (traces % length != 0 || !same(fast, trace, trace % length) ||
          !same(slow, trace, trace - trace % length))
        refuse(message("its inlines and crosslines form no full grid, from trace ", trace + 1));
    return length;
  }

  void arrange() {
    const std::uint64_t n_traces = traces, n_samples = samples;
    const std::uint64_t in_line = traces_in_line();
    if (grid.dimension == 1 && traces != 1)
      refuse(message("it has ", traces, " traces, and a model of Dimension 1 is one trace"));
    if (grid.dimension == 2 && in_line > 0 && in_line < n_traces)
      refuse(message("it has ", n_traces / in_line, " lines of traces, but Dimension is 2"));
    const bool x_fast = grid.fastest_axis == FastestAxis::first;
    if (grid.dimension < 3) {
      if (x_fast && grid.dimension == 2)
        refuse("a SEG-Y model has one trace for each x; remove Fastest axis");
      values.shape = grid.dimension == 1 ? GridShape{n_samples} : GridShape{n_traces, n_samples};
      values.strides = {grid.dimension == 1 ? 1 : n_samples, 1, 0};
      return;
    }
    const bool numbered = in_line > 0 && in_line < n_traces;
    if (!numbered && grid.shape.empty())
      refuse("its traces have no inline and crossline numbers at bytes 189 and 193; give a Shape");
    const std::uint64_t fast = numbered ? in_line : grid.shape[x_fast ? 0 : 1];
    if (n_traces % fast != 0)
      refuse(message("its ", traces, " traces do not fit the Shape ", shape_text(grid.shape)));
    values.shape = {fast, n_traces / fast, n_samples};
    values.strides = {n_samples, fast * n_samples, 1};
    if (!x_fast) {
      std::swap(values.shape[0], values.shape[1]);
      std::swap(values.strides[0], values.strides[1]);
    }
  }

  /// The order of the traces places them. Their coordinates, if they have any, should agree.
  void compare_with_coordinates() {
    const auto step_between = [&](int first, int second, int name) {
      return std::array<double, 2>{1. * field(second, name) - field(first, name),
                                   1. * field(second, name + 4) - field(first, name + 4)};
    };
    for (const int name : {SEGY_TR_CDP_X, SEGY_TR_GROUP_X, SEGY_TR_SOURCE_X}) {
      if (step_between(0, traces - 1, name) == std::array<double, 2>{})
        continue;
      for (unsigned int axis = 0; axis + 1 < grid.dimension; ++axis) {
        const int stride = values.strides[axis] / samples, steps = values.shape[axis] - 1;
        const auto whole = step_between(0, steps * stride, name);
        if (whole[axis] * grid.spacing[axis] < 0 ||
            (grid.dimension == 3 && std::abs(whole[axis]) < std::abs(whole[1 - axis])))
          return values.notices.push_back(
              message("by the coordinates of its traces, the lines that are taken for ", "xy"[axis],
                      " run another way; check the signs of Spacing",
                      grid.dimension == 3 ? ", and Fastest axis" : ""));
        for (int i = 0; i < steps; ++i)
          if (const auto step = step_between(i * stride, (i + 1) * stride, name);
              std::abs(step[axis] - whole[axis] / steps) > 1 + std::abs(whole[axis]) / steps / 4)
            return values.notices.push_back(
                message("by their coordinates, its traces are not evenly spaced at trace ",
                        i * stride + 1, ", but they are placed so"));
      }
      return;
    }
  }

  const GridDescription &grid;
  MPI_Comm communicator;
  GridValues values;
};

} // namespace

GridValues read_segy_model(const GridDescription &grid, MPI_Comm communicator) {
  return SegyReader(grid, communicator).read();
}

} // namespace splinewave::internal
