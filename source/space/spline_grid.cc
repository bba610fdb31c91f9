#include "space/spline_grid.h"

#include <splinewave/error.h>

#include "base/mail.h"
#include "time/band_matrix.h"

#include <cmath>

namespace splinewave::internal {

namespace {

constexpr double same_place = 1e-11;

void keep_distinct(std::vector<double> &points) {
  std::sort(points.begin(), points.end());
  if (points.empty())
    return;
  const double gap = same_place * (points.back() - points.front());
  points.erase(
      std::unique(points.begin(), points.end(), [gap](double a, double b) { return b - a <= gap; }),
      points.end());
}

/// The values of the functions `begin` to `end` at their own Greville points.
BandMatrix collocation(const SplineSpace &axis, const std::vector<double> &points,
                       unsigned int begin, unsigned int end) {
  BandMatrix matrix(end - begin, axis.degree());
  for (unsigned int i = begin; i < end; ++i) {
    const unsigned int element = axis.element_of(points[i]);
    unsigned int j = axis.first_function(element);
    for (const double value : axis.evaluate(element, points[i])) {
      if (j >= begin && j < end && value != 0)
        matrix.at(i - begin, j - begin) = value;
      ++j;
    }
  }
  return matrix;
}

/// Makes the fastest axis, of this length, the slowest.
std::vector<double> rotated(const std::vector<double> &values, std::size_t length) {
  std::vector<double> result(values.size());
  const std::size_t lines = values.size() / length;
  for (std::size_t line = 0; line < lines; ++line)
    for (std::size_t i = 0; i < length; ++i)
      result[i * lines + line] = values[line * length + i];
  return result;
}

} // namespace

void SplineGrid::refuse_mesh() {
  throw InputError("Space/Element", "splines need a box that is cut by planes along the axes, "
                                    "without hanging nodes or periodicity");
}

SplineGrid::SplineGrid(MPI_Comm communicator, unsigned int dim, unsigned int degree,
                       const std::vector<Box> &cells) {
  std::uint64_t size = 1;
  double n_cells = 1;
  for (unsigned int d = 0; d < dim; ++d) {
    std::vector<double> planes;
    for (const Box &cell : cells)
      planes.insert(planes.end(), {cell.low[d], cell.high[d]});
    planes = merged_over(communicator, planes, keep_distinct);
    axes.emplace_back(planes, degree);
    size *= axes.back().size();
    n_cells *= axes.back().n_elements();
  }
  // Boxes that do not overlap fill the grid one to one only if there are as many as it has cells.
  if (sum_over(communicator, cells.size()) != n_cells)
    refuse_mesh();
  first = size * rank_of(communicator) / size_of(communicator);
  last = size * (rank_of(communicator) + 1) / size_of(communicator);
}

std::vector<WeightedUnknown> SplineGrid::values(const Position &centre, const Position &x) const {
  std::vector<WeightedUnknown> weights = {{0, 1.}};
  std::uint64_t stride = 1;
  for (unsigned int d = 0; d < axes.size(); stride *= axes[d++].size()) {
    const unsigned int element = axes[d].element_of(centre[d]);
    const double low = axes[d].breakpoints()[element];
    const double high = axes[d].breakpoints()[element + 1];
    // Nodes on a face must give exact zeros, or Dirichlet conditions would spread inwards.
    const double near = 1e-6 * (high - low);
    const double place = x[d] < low + near ? low : x[d] > high - near ? high : x[d];
    std::vector<WeightedUnknown> longer;
    std::uint64_t index = axes[d].first_function(element);
    for (const double value : axes[d].evaluate(element, place)) {
      if (value != 0)
        for (const WeightedUnknown &weighted : weights)
          longer.emplace_back(weighted.first + index * stride, weighted.second * value);
      ++index;
    }
    weights = std::move(longer);
  }
  return weights;
}

std::vector<double> SplineGrid::interpolate(const std::function<double(const Position &)> &f,
                                            bool boundary_only) const {
  if (first == last)
    return {};
  const unsigned int dim = axes.size();
  std::vector<std::vector<double>> points;
  std::array<unsigned int, 3> begin = {0, 0, 0};
  std::array<unsigned int, 3> end = {1, 1, 1};
  std::uint64_t plane = 1;
  for (unsigned int d = 0; d < dim; ++d) {
    points.push_back(axes[d].greville_points());
    end[d] = axes[d].size();
    plane *= d + 1 < dim ? end[d] : 1;
  }
  // The inverse of the collocation matrix falls below round-off within this many planes, so a rank
  // needs only its own part of the slowest axis and a margin.
  const std::uint64_t margin = 12 * axes[0].degree();
  begin[dim - 1] = std::max(first / plane, margin) - margin;
  end[dim - 1] = std::min<std::uint64_t>(end[dim - 1], (last - 1) / plane + 1 + margin);

  std::vector<double> values;
  std::array<unsigned int, 3> i = {};
  for (i[2] = begin[2]; i[2] < end[2]; ++i[2])
    for (i[1] = begin[1]; i[1] < end[1]; ++i[1])
      for (i[0] = begin[0]; i[0] < end[0]; ++i[0]) {
        Position x = {};
        bool wanted = !boundary_only;
        for (unsigned int d = 0; d < dim; ++d) {
          x[d] = points[d][i[d]];
          wanted = wanted || i[d] == 0 || i[d] + 1 == axes[d].size();
        }
        values.push_back(wanted ? f(x) : 0.);
      }
  for (unsigned int d = 0; d < dim; ++d) {
    collocation(axes[d], points[d], begin[d], end[d]).solve(values);
    values = rotated(values, end[d] - begin[d]);
  }
  const auto own = values.begin() + (first - begin[dim - 1] * plane);
  return {own, own + n_owned()};
}

} // namespace splinewave::internal
