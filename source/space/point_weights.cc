#include "space/point_weights.h"

#include <splinewave/error.h>

#include "base/collective.h"
#include "space/point_search.h"

namespace splinewave::internal {

using namespace dealii;

namespace {

template <int dim>
[[noreturn]] void refuse(const Space<dim> &space, const Point<dim> &x, const char *entry) {
  constexpr double far = std::numeric_limits<double>::max();
  Box span = {{far, far, far}, {-far, -far, -far}};
  for (const Cell<dim> &cell : space.numbering.cells) {
    const Box box = box_of(space.mapping.get_bounding_box(cell));
    for (unsigned int d = 0; d < dim; ++d) {
      span.low[d] = std::min(span.low[d], box.low[d]);
      span.high[d] = std::max(span.high[d], box.high[d]);
    }
  }
  for (unsigned int d = 0; d < dim; ++d) {
    span.low[d] = min_over(space.communicator(), span.low[d]);
    span.high[d] = max_over(space.communicator(), span.high[d]);
  }
  throw InputError(
      entry, position_text(position_of<dim>(x), dim) + " lies outside the mesh, which " + "spans " +
                 position_text(span.low, dim) + " to " + position_text(span.high, dim));
}

/// Tells of the points for which `holds(index)`, if there are any.
template <int dim, typename Condition>
void tell_of(const Space<dim> &space, const std::vector<Point<dim>> &points, const char *entry,
             const std::string &noun, const Condition &holds, const std::string &remark) {
  std::size_t count = 0, first = 0;
  for (std::size_t i = points.size(); i-- > 0;)
    if (holds(i)) {
      ++count;
      first = i;
    }
  if (count > 0 && space.data.notice)
    space.data.notice(message(entry, ": ", noun, " ", first + 1, " at ",
                              position_text(position_of<dim>(points[first]), dim),
                              count > 1 ? message(" and ", count - 1, " more lie ") : " lies ",
                              remark));
}

/// The points in an absorbing layer, and those that act on fixed unknowns alone. Collective.
template <int dim>
void tell_of_poor_places(const Space<dim> &space, const std::vector<Point<dim>> &points,
                         const PointWeights &weights, const PointRole &role) {
  // The inner face of a layer is a good place.
  const double margin = -1e-6 * space.data.absorbing_layer;
  const auto is_in_layer = [&](std::size_t i) {
    const Position x = position_of<dim>(points[i]);
    return (space.damping_layer && space.damping_layer->reaches(x, margin)) ||
           (space.matched_layer && space.matched_layer->reaches(x, margin));
  };
  tell_of(space, points, role.entry, role.noun, is_in_layer,
          "in the absorbing layer, which weakens and distorts the waves there");

  const std::vector<unsigned int> &fixed = space.layout().fixed;
  std::vector<double> free_weights(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    weights.for_row(i, [&](unsigned int row, double weight) {
      if (!std::binary_search(fixed.begin(), fixed.end(), row))
        free_weights[i] += std::abs(weight);
    });
  sum_over(space.communicator(), free_weights.data(), free_weights.size());
  tell_of(
      space, points, role.entry, role.noun, [&](std::size_t i) { return free_weights[i] < 1e-4; },
      message("on a Dirichlet boundary, which holds U fixed, so ", role.on_fixed_wall));
}

} // namespace

template <int dim>
PointWeights locate(const Space<dim> &space, const std::vector<Point<dim>> &points,
                    const PointRole &role) {
  const Layout &layout = space.layout();
  const int rank = rank_of(space.communicator());
  if (points.empty())
    return {};
  for (const Point<dim> &x : points)
    if (!std::isfinite(x.norm()))
      refuse(space, x, role.entry);
  std::vector<Place<dim>> places = find_places(space, points);
  move_onto_boundary(space, points, places);

  struct ForOwner {
    std::uint64_t index;
    unsigned int point;
    double weight;
  };
  std::vector<ForOwner> for_others;
  Entries entries;
  double farthest = 0;
  for (unsigned int i = 0; i < points.size(); ++i) {
    if (places[i].rank < 0)
      refuse(space, points[i], role.entry);
    farthest = std::max(farthest, places[i].moved);
    for (unsigned int node = 0; places[i].rank == rank && node < space.element.size(); ++node) {
      const double value = space.element.value(node, places[i].in_cell);
      layout.resolve(space.numbering.rows(places[i].cell)[node], [&](unsigned int row, double w) {
        if (row < layout.n_owned())
          entries.push_back({i, row, w * value});
        else
          for_others.push_back({layout.global_index(row), i, w * value});
      });
    }
  }
  for (const ForOwner &share : gather_on_all(space.communicator(), for_others))
    if (layout.owns(share.index))
      entries.push_back({share.point, layout.row_of(share.index), share.weight});
  PointWeights weights = {compress(entries, points.size())};
  tell_of(
      space, points, role.entry, role.noun,
      [&](std::size_t i) { return places[i].moved > 1e-14 * points[i].norm(); },
      message("just outside the mesh, and will be moved onto it, by up to ", std::setprecision(3),
              farthest));
  if (role.on_fixed_wall != nullptr)
    tell_of_poor_places(space, points, weights, role);
  return weights;
}

template PointWeights locate(const Space<1> &, const std::vector<Point<1>> &, const PointRole &);
template PointWeights locate(const Space<2> &, const std::vector<Point<2>> &, const PointRole &);
template PointWeights locate(const Space<3> &, const std::vector<Point<3>> &, const PointRole &);

} // namespace splinewave::internal
