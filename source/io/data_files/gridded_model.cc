#include "io/data_files/gridded_model.h"

#include "base/mail.h"
#include "io/text/numbers.h"
#include "io/text/points.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace splinewave::internal {

GriddedModel::GriddedModel(GridDescription description, const Box &mesh, MPI_Comm communicator)
    : grid(std::move(description)), mesh(mesh), communicator(communicator) {
  const auto covers_mesh = [&](const GridShape &shape) {
    return covers(shape, mesh.low) && covers(shape, mesh.high);
  };
  try {
    tiles = std::make_shared<const GridTiles>(read_grid_file(grid, covers_mesh, communicator));
  } catch (const InputError &error) {
    throw InputError(grid.section + "/File", error.what());
  }
  grid.shape = tiles->values.shape;
  for (const std::string &notice : tiles->values.notices)
    notices.push_back(grid.section + "/File: " + notice);
  check_covers_mesh();
  find_first_fill_value();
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

auto GriddedModel::indices_in(const Box &box) const -> std::pair<Index, Index> {
  Index first = {}, last = {};
  for (unsigned int d = 0; d < grid.dimension; ++d) {
    const auto steps_to = [&](double x) {
      return std::clamp<double>((x - grid.origin[d]) / grid.spacing[d], 0, grid.shape[d] - 1);
    };
    const double a = steps_to(box.low[d]), b = steps_to(box.high[d]);
    first[d] = static_cast<std::int64_t>(std::ceil(std::min(a, b) - 1e-6));
    last[d] = static_cast<std::int64_t>(std::floor(std::max(a, b) + 1e-6));
  }
  return {first, last};
}

/// The first index of each.
auto GriddedModel::tiles_around(const std::vector<Box> &cells) const -> std::vector<Index> {
  std::set<Index> found;
  for (const Box &cell : cells) {
    const auto [first, last] = indices_in(cell);
    const auto next = [&](const Index &at, unsigned int d) {
      return tiles->span_of(at).second[d] + 1;
    };
    for (Index at = first; at[0] <= last[0]; at[0] = next(at, 0))
      for (at[1] = first[1]; at[1] <= last[1]; at[1] = next(at, 1))
        for (at[2] = first[2]; at[2] <= last[2]; at[2] = next(at, 2))
          found.insert(tiles->span_of(at).first);
  }
  return {found.begin(), found.end()};
}

/// A fill value is beyond any medium, or at least 1e9 and 1e5 times the lowest tenth.
void GriddedModel::find_first_fill_value() {
  first_fill_value = 1e19 / std::min(grid.scale, 1.);
  std::vector<double> sample = tiles->values.sample();
  const bool is_whole = sample.size() == tiles->values.size();
  sample.erase(std::remove_if(sample.begin(), sample.end(), [&](double v) { return is_gap(v); }),
               sample.end());
  if (sample.empty() && is_whole)
    refuse_gap({}, ", nor is any other");
  if (sample.empty())
    return;
  std::sort(sample.begin(), sample.end());
  first_fill_value = std::min(first_fill_value, std::max(1e9, 1e5 * sample[sample.size() / 10]));
  check_scale(sample[0], *(std::lower_bound(sample.begin(), sample.end(), first_fill_value) - 1));
}

void GriddedModel::check_scale(double least, double most) const {
  if (!(grid.scale * least > 0 && std::isfinite(grid.scale * most)))
    throw InputError(grid.section + "/Scale", "with it, values are not positive and finite");
}

void GriddedModel::refuse_gap(const Index &index, const std::string &where) const {
  const double value = (*tiles)[index];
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
      if (static_cast<std::uint64_t>(other[d]) < grid.shape[d] && is_gap((*tiles)[other]))
        gaps.push_back(other);
    }
  return gaps;
}

/// Returns how many are in this rank's cells.
std::size_t GriddedModel::check_gaps(const std::vector<Index> &gaps,
                                     const MeshTest &owners_of) const {
  std::vector<Position> points(gaps.size());
  std::transform(gaps.begin(), gaps.end(), points.begin(), [&](auto &at) { return point_at(at); });
  const std::vector<int> owners = owners_of(points);
  const int rank = rank_of(communicator);
  points.clear();
  for (std::size_t i = 0; i < gaps.size(); ++i)
    for (const Index &other : owners[i] == rank ? gaps_beside(gaps[i]) : std::vector<Index>())
      points.push_back(point_at(other));
  const std::vector<int> of_others = owners_of(points);
  collectively(communicator, [&] {
    auto next = of_others.begin();
    for (std::size_t i = 0; i < gaps.size(); ++i)
      if (owners[i] == rank) {
        const auto first = std::exchange(next, next + gaps_beside(gaps[i]).size());
        if (std::count(first, next, -1) == 0)
          refuse_gap(gaps[i], ", and lies in the mesh at " +
                                  position_text(point_at(gaps[i]), grid.dimension));
      }
  });
  return std::count(owners.begin(), owners.end(), rank);
}

std::vector<std::string> GriddedModel::check_against_mesh(const std::vector<Box> &cells,
                                                          const MeshTest &owners_of) const {
  // A gap among gaps is in the mesh only if one on the rim of its region is.
  std::vector<Index> rim;
  double most = 0, next = 0;
  collectively(communicator, [&] {
    const auto [low, high] = indices_in(mesh);
    for (const Index &tile : tiles_around(cells)) {
      auto [first, last] = tiles->span_of(tile);
      for (unsigned int d = 0; d < 3; ++d) {
        first[d] = std::max(first[d], low[d]);
        last[d] = std::min(last[d], high[d]);
      }
      for_each_between(first, last, [&](const Index &index) {
        if (const double value = (*tiles)[index]; is_gap(value)) {
          if (gaps_beside(index).size() < 2 * grid.dimension)
            rim.push_back(index);
        } else if (value > next && value != most)
          next = value > most ? std::exchange(most, value) : value;
      });
    }
  });

  std::vector<std::string> all = notices;
  const double top = max_over(communicator, most);
  next = max_over(communicator, most < top ? most : next);
  const std::array<double, 7> marks = {9999, 99999, 999999, 9999999, 32767, 65535, 1e6};
  const bool is_mark = std::count(marks.begin(), marks.end(), top) > 0;
  if ((is_mark || top >= 1e7) && next > 0 && top > (is_mark ? 1.5 : 1000) * next)
    all.push_back(message(grid.section, "/File: the value ", top, " may mark missing data, ",
                          "since the next is ", next, ", but it is taken as it stands"));
  if (!on_any_rank(communicator, !rim.empty()))
    return all;
  if (const std::size_t passed_over = count_over(communicator, check_gaps(rim, owners_of));
      passed_over > 0)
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

/// The mean of the corners that are no gaps, by their weights. A point on a gap, or in a cell of
/// gaps, takes the mean of the values one step further, by their inverse squared distances.
auto GriddedModel::weights_around_gaps(const Index &cell, const Position &fraction) const
    -> std::vector<std::pair<Index, double>> {
  for (const int reach : {0, 1}) {
    std::vector<std::pair<Index, double>> weights;
    double sum = 0;
    for_each_between(
        {cell[0] - reach, cell[1] - reach, cell[2] - reach},
        {cell[0] + 1 + reach, cell[1] + 1 + reach, cell[2] + 1 + reach}, [&](const Index &index) {
          double product = 1, square = 0;
          for (unsigned int d = 0; d < grid.dimension; ++d) {
            const double distance = std::abs(index[d] - cell[d] - fraction[d]);
            product *= 1 - distance;
            square += distance * distance;
          }
          if (!is_gap((*tiles)[index]))
            sum += weights.emplace_back(index, reach == 0 ? product : 1 / square).second;
        });
    for (auto &[index, weight] : weights)
      weight /= sum;
    if (sum > 1e-9)
      return weights;
  }
  refuse_gap(cell, ", nor are those around it, and the mesh reaches there");
}

double GriddedModel::interpolated_around_gaps(const Index &cell, const Position &fraction) const {
  double sum = 0, least = HUGE_VAL, most = 0;
  for (const auto &[index, weight] : weights_around_gaps(cell, fraction)) {
    const double value = (*tiles)[index];
    least = std::min(least, value);
    most = std::max(most, value);
    sum += weight * value;
  }
  return std::clamp(sum, least, most);
}

inline auto GriddedModel::cell_of(const Position &point) const -> std::pair<Index, Position> {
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
  return {cell, fraction};
}

void GriddedModel::weights_at(const Position &point,
                              std::vector<std::pair<std::uint64_t, double>> &weights) const {
  const auto [cell, fraction] = cell_of(point);
  const auto &strides = values().strides;
  const auto number_of = [&](const Index &at) {
    return at[0] * strides[0] + at[1] * strides[1] + at[2] * strides[2];
  };
  std::array<double, 8> corners = {};
  tiles->corners(cell, corners.data());
  weights.clear();
  if (std::any_of(corners.begin(), corners.begin() + (1U << grid.dimension),
                  [&](double v) { return is_gap(v); })) {
    for (const auto &[index, weight] : weights_around_gaps(cell, fraction))
      weights.emplace_back(number_of(index), grid.scale * weight);
    return;
  }
  weights.emplace_back(number_of(cell), grid.scale);
  for (unsigned int d = 0; d < grid.dimension; ++d)
    for (std::size_t k = 0; k < 1U << d; ++k) {
      const auto [number, weight] = weights[k];
      weights[k].second *= 1 - fraction[d];
      weights.emplace_back(number + strides[d], weight * fraction[d]);
    }
}

double GriddedModel::operator()(const Position &point) const {
  const auto [cell, fraction] = cell_of(point);
  std::array<double, 8> corners;
  tiles->corners(cell, corners.data());
  double least = HUGE_VAL, most = 0;
  for (unsigned int k = 0; k < 1U << grid.dimension; ++k) {
    if (is_gap(corners[k]))
      return grid.scale * interpolated_around_gaps(cell, fraction);
    least = std::min(least, corners[k]);
    most = std::max(most, corners[k]);
  }
  for (unsigned int d = 0; d < grid.dimension; ++d)
    for (std::size_t k = 0; k < 1U << (grid.dimension - d - 1); ++k)
      corners[k] = (1 - fraction[d]) * corners[2 * k] + fraction[d] * corners[2 * k + 1];
  check_scale(least, most);
  return grid.scale *
         std::clamp(corners[0], least, most); // A uniform grid gives exactly its value.
}

} // namespace splinewave::internal
