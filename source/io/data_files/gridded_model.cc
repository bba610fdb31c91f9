#include "io/data_files/gridded_model.h"

#include "io/text/numbers.h"
#include "io/text/points.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace splinewave::internal {

GriddedModel::GriddedModel(GridDescription description, const Box &mesh)
    : grid(std::move(description)), mesh(mesh) {
  try {
    values = std::make_shared<const GridValues>(read_grid_file(grid, [&](const GridShape &shape) {
      return covers(shape, mesh.low) && covers(shape, mesh.high);
    }));
  } catch (const InputError &error) {
    throw InputError(grid.section + "/File", error.what());
  }
  grid.shape = values->shape;
  for (const std::string &notice : values->notices)
    notices.push_back(grid.section + "/File: " + notice);
  check_covers_mesh();
  survey_values();
}

std::uint64_t GriddedModel::offset_of(const Index &index) const {
  const auto &strides = values->strides;
  return index[0] * strides[0] + index[1] * strides[1] + index[2] * strides[2];
}

Position GriddedModel::point_at(const Index &index) const {
  Position point = {};
  for (unsigned int d = 0; d < grid.dimension; ++d)
    point[d] = grid.origin[d] + grid.spacing[d] * index[d];
  return point;
}

/// Both ends are included, as far as the grid has them.
template <typename Visit>
void GriddedModel::for_each_between(Index first, Index last, const Visit &visit) const {
  for (unsigned int d = 0; d < 3; ++d) {
    first[d] = d < grid.dimension ? std::max<std::int64_t>(first[d], 0) : 0;
    last[d] = d < grid.dimension ? std::min<std::int64_t>(last[d], grid.shape[d] - 1) : 0;
  }
  Index at = {};
  for (at[0] = first[0]; at[0] <= last[0]; ++at[0])
    for (at[1] = first[1]; at[1] <= last[1]; ++at[1])
      for (at[2] = first[2]; at[2] <= last[2]; ++at[2])
        visit(at);
}

template <typename Visit>
void GriddedModel::for_each_in_mesh_box(const Visit &visit) const {
  Index first = {}, last = {};
  for (unsigned int d = 0; d < grid.dimension; ++d) {
    const auto steps_to = [&](double x) {
      return std::clamp<double>((x - grid.origin[d]) / grid.spacing[d], 0, grid.shape[d]);
    };
    const double a = steps_to(mesh.low[d]), b = steps_to(mesh.high[d]);
    first[d] = static_cast<std::int64_t>(std::ceil(std::min(a, b) - 1e-6));
    last[d] = static_cast<std::int64_t>(std::floor(std::max(a, b) + 1e-6));
  }
  for_each_between(first, last, visit);
}

/// A fill value is beyond any medium, or at least 1e9 and 1e5 times the lowest tenth.
void GriddedModel::survey_values() {
  first_fill_value = 1e19 / std::min(grid.scale, 1.);
  std::vector<double> sample = values->sample();
  sample.erase(std::remove_if(sample.begin(), sample.end(), [&](double v) { return is_gap(v); }),
               sample.end());
  std::sort(sample.begin(), sample.end());
  if (!sample.empty())
    first_fill_value = std::min(first_fill_value, std::max(1e9, 1e5 * sample[sample.size() / 10]));

  least = HUGE_VAL;
  for (std::uint64_t i = 0, count = values->size(); i < count; ++i)
    if (const double value = (*values)[i]; is_gap(value)) {
      has_gaps = true;
    } else {
      least = std::min(least, value);
      most = std::max(most, value);
    }
  if (most == 0)
    refuse_gap({}, ", nor is any other");
  if (!(grid.scale * least > 0 && std::isfinite(grid.scale * most)))
    throw InputError(grid.section + "/Scale", "with it, values are not positive and finite");

  const std::array<double, 7> marks = {9999, 99999, 999999, 9999999, 32767, 65535, 1e6};
  const bool is_mark = std::count(marks.begin(), marks.end(), most) > 0;
  if (!is_mark && most < 1e7)
    return;
  double next = 0;
  bool is_used = false;
  for_each_in_mesh_box([&](const Index &index) {
    const double value = (*values)[offset_of(index)];
    is_used = is_used || value == most;
    next = value < most ? std::max(next, value) : next;
  });
  if (is_used && next > 0 && most > (is_mark ? 1.5 : 1000) * next)
    notices.push_back(message(grid.section, "/File: the value ", most, " may mark missing data, ",
                              "since the next is ", next, ", but it is taken as it stands"));
}

void GriddedModel::refuse_gap(const Index &index, const std::string &where) const {
  const double value = (*values)[offset_of(index)];
  throw InputError(grid.section + "/File",
                   message(grid.file.string(), ": the value ", value, " at index ",
                           shape_text({index.begin(), index.begin() + grid.dimension}),
                           value > 1 && std::isfinite(value) ? " is a fill value, not a medium"
                                                             : " is not positive and finite",
                           where));
}

std::vector<GriddedModel::Index> GriddedModel::gaps_beside(const Index &index) const {
  std::vector<Index> gaps;
  for (unsigned int d = 0; d < grid.dimension; ++d)
    for (const int step : {-1, 1}) {
      Index other = index;
      other[d] += step;
      if (static_cast<std::uint64_t>(other[d]) < grid.shape[d] &&
          is_gap((*values)[offset_of(other)]))
        gaps.push_back(other);
    }
  return gaps;
}

/// Returns how many are in the mesh.
std::size_t GriddedModel::check_gaps(const std::vector<Index> &gaps,
                                     const MeshTest &is_in_mesh) const {
  std::vector<Position> points(gaps.size());
  std::transform(gaps.begin(), gaps.end(), points.begin(), [&](auto &at) { return point_at(at); });
  const std::vector<bool> inside = is_in_mesh(points);
  points.clear();
  for (std::size_t i = 0; i < gaps.size(); ++i)
    for (const Index &other : inside[i] ? gaps_beside(gaps[i]) : std::vector<Index>())
      points.push_back(point_at(other));
  const std::vector<bool> others_inside = is_in_mesh(points);
  auto next = others_inside.begin();
  for (std::size_t i = 0; i < gaps.size(); ++i)
    if (inside[i]) {
      const auto first = std::exchange(next, next + gaps_beside(gaps[i]).size());
      if (std::count(first, next, false) == 0)
        refuse_gap(gaps[i],
                   ", and lies in the mesh at " + position_text(point_at(gaps[i]), grid.dimension));
    }
  return std::count(inside.begin(), inside.end(), true);
}

std::vector<std::string> GriddedModel::check_against_mesh(const MeshTest &is_in_mesh) const {
  std::vector<std::string> all = notices;
  if (!has_gaps)
    return all;
  // A gap among gaps is in the mesh only if one on the rim of its region is.
  constexpr std::size_t batch = 1 << 18;
  std::vector<Index> rim;
  std::size_t passed_over = 0;
  for_each_in_mesh_box([&](const Index &index) {
    if (is_gap((*values)[offset_of(index)]) && gaps_beside(index).size() < 2 * grid.dimension)
      rim.push_back(index);
    if (rim.size() == batch)
      passed_over += check_gaps(std::exchange(rim, {}), is_in_mesh);
  });
  passed_over += check_gaps(rim, is_in_mesh);
  if (passed_over > 0)
    all.push_back(message(grid.section, "/File: ", passed_over, " points of the grid just inside ",
                          "the mesh's boundary have no value, and take that of their neighbours"));
  return all;
}

// The margin forgives a spacing such as 0.333333.
bool GriddedModel::covers(const GridShape &shape, const Position &point) const {
  for (unsigned int d = 0; d < grid.dimension; ++d) {
    const double steps = shape[d] - 1, margin = std::min(1e-5 * steps, 1e-2);
    const double position = (point[d] - grid.origin[d]) / grid.spacing[d];
    if (!(position >= -margin && position <= steps + margin))
      return false;
  }
  return true;
}

std::string GriddedModel::extent_text() const {
  Index last = {};
  std::transform(grid.shape.begin(), grid.shape.end(), last.begin(), [](auto n) { return n - 1; });
  return "with this Origin, Spacing and Shape the grid spans " +
         point_text(grid.origin, grid.dimension) + " to " +
         point_text(point_at(last), grid.dimension) + " and ";
}

void GriddedModel::refuse_cover(const std::string &what) const {
  throw InputError(grid.section + "/Spacing", extent_text() + "does not cover " + what +
                                                  "; with Outside = edge its edge values would "
                                                  "continue");
}

void GriddedModel::check_covers_mesh() {
  const std::string text = "the mesh, which spans " + point_text(mesh.low, grid.dimension) +
                           " to " + point_text(mesh.high, grid.dimension);
  if (grid.outside == Outside::refuse &&
      (!covers(grid.shape, mesh.low) || !covers(grid.shape, mesh.high)))
    refuse_cover(text);
  // A Spacing of the wrong sign or unit would spread the edge of the grid over the whole mesh.
  double least_share = 1;
  for (unsigned int d = 0; d < grid.dimension && grid.outside == Outside::edge; ++d) {
    const double first = grid.origin[d], last = first + grid.spacing[d] * (grid.shape[d] - 1);
    least_share = std::min(least_share, (std::min(std::max(first, last), mesh.high[d]) -
                                         std::max(std::min(first, last), mesh.low[d])) /
                                            (mesh.high[d] - mesh.low[d]));
  }
  if (least_share <= 0)
    throw InputError(grid.section + "/Spacing", extent_text() + "covers no part of " + text);
  if (least_share < 0.35)
    notices.push_back(grid.section + "/Spacing: " + extent_text() + "covers little of " + text +
                      "; it must have the unit of the mesh");
}

/// Along the first `axes` axes, in the cell of the grid whose first value has the index `first`.
template <unsigned int axes>
double GriddedModel::interpolated(std::uint64_t first, const Position &fraction) const {
  if constexpr (axes == 0) {
    const double value = (*values)[first];
    return has_gaps && is_gap(value) ? NAN : value;
  } else {
    constexpr unsigned int d = axes - 1;
    return (1 - fraction[d]) * interpolated<d>(first, fraction) +
           fraction[d] * interpolated<d>(first + values->strides[d], fraction);
  }
}

/// The mean of the corners that are no gaps, by their weights. A point on a gap, or in a cell of
/// gaps, takes the mean of the values one step further, by their inverse squared distances.
double GriddedModel::interpolated_around_gaps(const Index &cell, const Position &fraction) const {
  for (const int reach : {0, 1}) {
    double sum = 0, weights = 0;
    for_each_between({cell[0] - reach, cell[1] - reach, cell[2] - reach},
                     {cell[0] + 1 + reach, cell[1] + 1 + reach, cell[2] + 1 + reach},
                     [&](const Index &index) {
                       const double value = (*values)[offset_of(index)];
                       double product = 1, square = 0;
                       for (unsigned int d = 0; d < grid.dimension; ++d) {
                         const double distance = std::abs(index[d] - cell[d] - fraction[d]);
                         product *= 1 - distance;
                         square += distance * distance;
                       }
                       if (!is_gap(value)) {
                         weights += reach == 0 ? product : 1 / square;
                         sum += (reach == 0 ? product : 1 / square) * value;
                       }
                     });
    if (weights > 1e-9)
      return sum / weights;
  }
  refuse_gap(cell, ", nor are those around it, and the mesh reaches there");
}

double GriddedModel::operator()(const Position &point) const {
  Index cell = {};
  Position fraction = {};
  for (unsigned int d = 0; d < grid.dimension; ++d) {
    // Signed, since those convert to and from double in one instruction.
    const auto steps = static_cast<std::int64_t>(grid.shape[d]) - 1;
    const double position = (point[d] - grid.origin[d]) / grid.spacing[d];
    const double nearest = std::min<double>(std::max(0., position), steps);
    if (nearest != position && grid.outside == Outside::refuse && !covers(grid.shape, point))
      refuse_cover("the point " + point_text(point, grid.dimension) + " of the mesh");
    cell[d] = std::min(static_cast<std::int64_t>(nearest), steps - 1);
    fraction[d] = nearest - cell[d];
  }
  const std::uint64_t first = offset_of(cell);
  double found = grid.dimension == 1   ? interpolated<1>(first, fraction)
                 : grid.dimension == 2 ? interpolated<2>(first, fraction)
                                       : interpolated<3>(first, fraction);
  if (std::isnan(found))
    found = interpolated_around_gaps(cell, fraction);
  return grid.scale * std::clamp(found, least, most); // A uniform grid gives exactly its value.
}

} // namespace splinewave::internal
