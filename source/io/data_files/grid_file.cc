#include "io/data_files/grid_file.h"

#include "io/data_files/grid_tiles.h"
#include "io/data_files/npy_header.h"
#include "io/data_files/segy_file.h"
#include "io/text/input_limits.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace splinewave::internal {
namespace {

std::array<std::uint64_t, 3> strides_of(const GridShape &shape, FastestAxis fastest) {
  std::array<std::uint64_t, 3> strides = {};
  std::uint64_t stride = 1;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::size_t axis = fastest == FastestAxis::first ? i : shape.size() - 1 - i;
    strides[axis] = stride;
    stride *= shape[axis];
  }
  return strides;
}

/// What else a raw file of this size may be.
std::string hint_at_size(const GridShape &shape, std::uint64_t count, std::uint64_t found,
                         std::size_t value_size) {
  // Fortran puts the length of a record before and after it. One may hold all, a plane or a line.
  for (const std::uint64_t size : {value_size, std::size_t{8}})
    for (const std::uint64_t records : {std::uint64_t{1}, shape.front(), shape.back(),
                                        count / shape.front(), count / shape.back(), count})
      for (const std::uint64_t marker : {4, 8})
        if (found == count * size + 2 * marker * records && found != 8 * count)
          return "; the size fits the record markers of an unformatted Fortran file, so write it "
                 "with access='stream'";
  const std::map<std::uint64_t, const char *> types = {
      {count, "uint8"}, {2 * count, "int16"}, {4 * count, "float32"}, {8 * count, "float64"}};
  return types.count(found) > 0 ? message("; if it holds ", types.at(found), ", set Type") : "";
}

void check_size(const GridDescription &grid, const GridValues &values) {
  const std::uint64_t count = count_values(grid, values.shape),
                      found = values.file.size() - values.start;
  if (found != count * values.type.size)
    throw InputError(grid.file.string(),
                     message("its size does not fit the Shape ", shape_text(values.shape),
                             ": it has ", found, " bytes of values, not ", count * values.type.size,
                             values.start == 0
                                 ? hint_at_size(values.shape, count, found, values.type.size)
                                 : ""));
}

/// The share of the values other than 0 that a speed or a density has in any common unit.
double plausible_share(const std::vector<double> &values) {
  const auto zeros = std::count(values.begin(), values.end(), 0.);
  const auto plausible = std::count_if(values.begin(), values.end(),
                                       [](double value) { return value > 1e-2 && value < 1e6; });
  return plausible / std::max<double>(values.size() - zeros, 1);
}

/// Both byte orders of a 16-bit value are plausible. The right one is smoother, or rounder.
bool is_tidier(const std::vector<double> &values, const std::vector<double> &than) {
  const auto roughness = [](const std::vector<double> &of) {
    double sum = 0;
    for (std::size_t i = 1; i < of.size(); ++i)
      sum += std::abs(of[i] - of[i - 1]);
    return sum;
  };
  const auto is_round = [](const std::vector<double> &of) {
    return std::all_of(of.begin(), of.end(), [](double v) { return std::fmod(v, 10) == 0; });
  };
  return is_round(values) != is_round(than) ? is_round(values)
                                            : 4 * roughness(values) < roughness(than);
}

/// Bytes of another type make values that are negative, tiny or spread over many decades. Only a
/// file of a few distinct values can pass for both, and that gets a notice.
void check_against_other_types(const std::string &name, GridValues &values) {
  const std::vector<double> sample = values.sample();
  const double share = plausible_share(sample);
  const auto [least, most] = std::minmax_element(sample.begin(), sample.end());
  const bool absurd = std::any_of(sample.begin(), sample.end(),
                                  [](double value) { return !(value > 1e-30 && value < 1e19); }) ||
                      *most > 1e6 * *least || *least > 1e9;
  const ValueType own = values.type;
  for (const auto &[type, entries] : {std::pair{">f4", "Type = float32 and Byte order = big"},
                                      {"<f4", "Type = float32 and Byte order = little"},
                                      {"<i4", "Type = int32 and Byte order = little"},
                                      {">i4", "Type = int32 and Byte order = big"},
                                      {"<f8", "Byte order = little"},
                                      {">f8", "Byte order = big"},
                                      {"<i2", "Byte order = little"},
                                      {">i2", "Byte order = big"}}) {
    if (value_type(type).size != own.size)
      continue;
    values.type = value_type(type);
    const std::vector<double> other = values.sample();
    values.type = own;
    const double other_share = plausible_share(other);
    const bool better = other_share >= std::max(0.5, share + 0.25);
    if (!better && !(own.size == 2 && other_share >= share && is_tidier(other, sample)))
      continue;
    const auto telling = std::find_if(other.begin(), other.end(),
                                      [](double value) { return plausible_share({value}) > 0; });
    if (telling == other.end())
      continue;
    const std::string doubt = message("it holds values such as ", sample[telling - other.begin()],
                                      ", which with ", entries, " would be ", *telling);
    if (better && absurd)
      throw InputError(name, doubt + "; set that");
    values.notices.push_back(doubt);
    return;
  }
}

/// In Fortran order x may be the first index, as the order suggests, or the last, as `Fastest axis
/// = first` says of an array in C order. The Shape, the mesh or a symmetry must tell.
bool is_x_last(const GridDescription &grid, const GridValues &values,
               const std::function<bool(const GridShape &)> &covers_mesh) {
  const GridShape &shape = values.shape, reversed(shape.rbegin(), shape.rend());
  if (shape != reversed && !grid.shape.empty())
    return grid.shape == reversed;
  if (shape != reversed && covers_mesh(shape) != covers_mesh(reversed))
    return covers_mesh(reversed);
  const GridTiles tiles(values);
  for (std::uint64_t number = 0, count = values.size(); number < count; ++number) {
    GridIndex index = {}, other = {};
    for (std::size_t axis = 0; axis < shape.size(); ++axis)
      index[axis] = number / values.strides[axis] % shape[axis];
    if (shape == reversed)
      std::reverse_copy(index.begin(), index.begin() + shape.size(), other.begin());
    if (tiles[index] != tiles[other])
      throw InputError(grid.file.string(),
                       "the array is in Fortran order, so Fastest axis = first does not tell which "
                       "index is x; for a[ix, iy] remove Fastest axis, and for a[iy, ix] save "
                       "numpy.ascontiguousarray(a)");
  }
  return false;
}

GridValues read_npy(const GridDescription &grid, const InputFile &file, const NpyHeader &header,
                    const std::function<bool(const GridShape &)> &covers_mesh) {
  GridValues values{file, header.shape, header.type, {}, header.size};
  values.fortran_order = header.fortran_order;
  check_size(grid, values);
  values.strides =
      strides_of(header.shape, header.fortran_order ? FastestAxis::first : FastestAxis::last);
  if (grid.fastest_axis == FastestAxis::first &&
      (!header.fortran_order || is_x_last(grid, values, covers_mesh))) {
    std::reverse(values.shape.begin(), values.shape.end());
    std::reverse(values.strides.begin(), values.strides.begin() + grid.dimension);
  }
  return values;
}

} // namespace

std::uint64_t GridValues::size() const {
  return std::accumulate(shape.begin(), shape.end(), std::uint64_t{1}, std::multiplies<>());
}

unsigned int GridValues::fastest_axis() const {
  return std::find(strides.begin(), strides.end(), 1) - strides.begin();
}

std::vector<unsigned int> GridValues::axes_of_array() const {
  std::vector<unsigned int> axes(shape.size());
  std::iota(axes.begin(), axes.end(), 0);
  std::sort(axes.begin(), axes.end(), [&](unsigned int a, unsigned int b) {
    return fortran_order ? strides[a] < strides[b] : strides[a] > strides[b];
  });
  return axes;
}

void GridValues::read(std::uint64_t first, std::uint64_t count, char *to) const {
  const std::uint64_t line = line_gap > 0 ? shape[fastest_axis()] : size();
  for (const std::uint64_t end = first + count; first < end;) {
    const std::uint64_t piece = std::min(end - first, line - first % line);
    file.read(start + first * type.size + first / line * line_gap, piece * type.size, to);
    first += piece;
    to += piece * type.size;
  }
}

std::vector<double> GridValues::sample() const {
  const std::uint64_t count = std::min<std::uint64_t>(size(), 100'000);
  const std::uint64_t runs = count < size() ? 1000 : 1, length = count / runs, step = size() / runs;
  std::vector<double> values;
  std::string bytes(length * type.size, 0);
  for (std::uint64_t run = 0; run < runs; ++run) {
    // Uneven steps, so that they do not fall into one row of the grid.
    read(run * step + run * run * length % (step - length + 1), length, bytes.data());
    for (std::uint64_t i = 0; i < length; ++i)
      values.push_back(type.decode(&bytes[i * type.size]));
  }
  return values;
}

std::string shape_text(const GridShape &shape) {
  std::vector<std::string> counts(shape.size());
  std::transform(shape.begin(), shape.end(), counts.begin(),
                 [](std::uint64_t count) { return std::to_string(count); });
  return "(" + joined(counts, ", ") + ")";
}

std::uint64_t count_values(const GridDescription &grid, const GridShape &lengths) {
  const std::string name = grid.file.string(), shape = "the Shape " + shape_text(lengths);
  if (lengths.empty())
    throw InputError(name,
                     "a file of raw values needs a Shape; a SEG-Y file ends in .sgy or .segy");
  if (lengths.size() != grid.dimension)
    throw InputError(name, shape + " does not fit Dimension " + std::to_string(grid.dimension));
  std::uint64_t count = 1;
  for (const std::uint64_t length : lengths) {
    if (length < 2)
      throw InputError(name, shape + " needs at least two values along each axis");
    if (length > limits::grid_values / count)
      throw InputError(name, shape + " has more values than the limit of " +
                                 std::to_string(limits::grid_values));
    count *= length;
  }
  return count;
}

GridValues read_grid_file(const GridDescription &grid,
                          const std::function<bool(const GridShape &)> &covers_mesh,
                          MPI_Comm communicator) {
  const std::string name = grid.file.string(), suffix = lower_case(grid.file.extension().string());
  const InputFile file(grid.file);
  const std::string start = file.read(0, NpyHeader::max_size);
  GridValues values{file, grid.shape, value_type(grid.raw_type)};
  const bool is_npy = starts_like_npy(start) || suffix == ".npy" || suffix == ".npz";
  const bool is_segy =
      is_named_like_segy(grid.file) &&
      (grid.shape.empty() || count_values(grid, grid.shape) * values.type.size != file.size());
  if (!is_npy && !is_segy) {
    check_size(grid, values);
    values.strides = strides_of(grid.shape, grid.fastest_axis);
    check_against_other_types(name, values);
    return values;
  }
  if (grid.raw_type != "<f4")
    throw InputError(name, "the file tells the type of its values; remove Type and Byte order");
  values = is_npy ? read_npy(grid, file, parse_npy_header(start, name), covers_mesh)
                  : read_segy_model(grid, communicator);
  if (!grid.shape.empty() && grid.shape != values.shape)
    throw InputError(name,
                     "the Shape " + shape_text(grid.shape) +
                         " does not fit the array, which with this Fastest axis has the size " +
                         shape_text(values.shape));
  return values;
}

} // namespace splinewave::internal
