#include "space/point_weights.h"

#include <splinewave/error.h>

#include "base/rank_boxes.h"
#include "space/point_search.h"

namespace splinewave::internal {

using namespace dealii;

namespace {

template <int dim>
[[noreturn]] void refuse(const Space<dim> &space, const Point<dim> &x, const char *entry) {
  Box span = no_box;
  for (const Cell<dim> &cell : space.numbering.cells)
    extend(span, box_of(space.mapping.get_bounding_box(cell)));
  span = box_over(space.communicator(), span);
  throw InputError(
      entry, position_text(position_of<dim>(x), dim) + " lies outside the mesh, which " + "spans " +
                 position_text(span.low, dim) + " to " + position_text(span.high, dim));
}

/// Calls `visit(owned or ghost row, weight)` for the basis functions at a place.
template <int dim, typename Visit>
void for_weights(const Space<dim> &space, const Place<dim> &place, const Visit &visit) {
  for (unsigned int node = 0; node < space.element.size(); ++node) {
    const double value = space.element.value(node, place.in_cell);
    space.layout().resolve(space.numbering.rows(place.cell)[node],
                           [&](unsigned int row, double weight) { visit(row, weight * value); });
  }
}

/// Tells of the points whose place meets a condition, if there are any. Collective.
template <int dim, typename Condition>
void tell_of(const Space<dim> &space, const std::vector<Point<dim>> &points,
             const Places<dim> &places, const PointRole &role, const Condition &holds,
             const std::string &remark) {
  std::size_t count = 0, first = points.size();
  for (const Place<dim> &place : places.own)
    if (holds(place) && count++ == 0)
      first = place.point;
  count = count_over(space.communicator(), count);
  if (count == 0)
    return;
  first = static_cast<std::size_t>(min_over(space.communicator(), first));
  if (space.data.notice)
    space.data.notice(message(role.entry, ": ", role.noun, " ", first + 1, " at ",
                              position_text(position_of<dim>(points[first]), dim),
                              count > 1 ? message(" and ", count - 1, " more lie ") : " lies ",
                              remark));
}

/// The points in an absorbing layer, and those that act on fixed unknowns alone. Collective.
template <int dim>
void tell_of_poor_places(const Space<dim> &space, const std::vector<Point<dim>> &points,
                         const Places<dim> &places, const PointRole &role) {
  // The inner face of a layer is a good place.
  const double margin = -1e-6 * space.data.absorbing_layer;
  const auto is_in_layer = [&](const Place<dim> &place) {
    const Position x = position_of<dim>(points[place.point]);
    return (space.damping_layer && space.damping_layer->reaches(x, margin)) ||
           (space.matched_layer && space.matched_layer->reaches(x, margin));
  };
  tell_of(space, points, places, role, is_in_layer,
          "in the absorbing layer, which weakens and distorts the waves there");

  MultiVector is_fixed = space.layout().vector();
  for (const unsigned int row : space.layout().fixed)
    is_fixed(row) = 1;
  space.layout().expand(is_fixed);
  const auto is_on_wall = [&](const Place<dim> &place) {
    const unsigned int *const rows = space.numbering.rows(place.cell);
    if (std::all_of(rows, rows + space.element.size(),
                    [&](auto row) { return is_fixed(row) == 0; }))
      return false;
    double free = 0;
    for_weights(space, place, [&](unsigned int row, double weight) {
      free += is_fixed(row) == 0 ? std::abs(weight) : 0;
    });
    return free < 1e-4;
  };
  tell_of(space, points, places, role, is_on_wall,
          message("on a Dirichlet boundary, which holds U fixed, so ", role.on_fixed_wall));
}

/// What falls on ghosts goes to their owners. Collective.
template <int dim>
PointWeights weights_at(const Space<dim> &space, const std::vector<Place<dim>> &places) {
  const Layout &layout = space.layout();
  Mail mail(space.communicator());
  for (const Place<dim> &place : places)
    if (const unsigned int *const rows = space.numbering.rows(place.cell);
        *std::max_element(rows, rows + space.element.size()) >= layout.n_owned())
      for_weights(space, place, [&](unsigned int row, double weight) {
        if (const std::uint64_t index = layout.global_index(row); !layout.owns(index))
          mail.to(layout.owner_of(index)) << place.point << index << weight;
      });
  Entries received;
  mail.deliver([&](Letter &letter, int) {
    received.push_back({letter.take<unsigned int>(), layout.row_of(letter.take<std::uint64_t>()),
                        letter.take<double>()});
  });
  std::stable_sort(received.begin(), received.end(), [](auto &a, auto &b) { return a.i < b.i; });

  PointWeights weights;
  weights.column.reserve(places.size() * space.element.size() + received.size());
  weights.value.reserve(weights.column.capacity());
  auto place = places.begin();
  for (auto entry = received.begin(); entry != received.end() || place != places.end();) {
    const unsigned int point = std::min(entry != received.end() ? entry->i : ~0U,
                                        place != places.end() ? place->point : ~0U);
    std::map<unsigned int, double> sums;
    if (place != places.end() && place->point == point)
      for_weights(space, *place++, [&](unsigned int row, double weight) { sums[row] += weight; });
    for (; entry != received.end() && entry->i == point; ++entry)
      sums[entry->j] += entry->number;
    for (const auto &[row, weight] : sums)
      if (row < layout.n_owned())
        weights.add(row, weight);
    weights.end_row();
    weights.points.push_back(point);
  }
  return weights;
}

} // namespace

template <int dim>
PointWeights locate(const Space<dim> &space, const std::vector<Point<dim>> &points,
                    const PointRole &role) {
  if (points.empty())
    return {};
  for (const Point<dim> &x : points)
    if (!std::isfinite(x.norm()))
      refuse(space, x, role.entry);
  Places<dim> places = find_places(space, points);
  move_onto_boundary(space, points, places);
  if (!places.outside.empty())
    refuse(space, points[places.outside[0]], role.entry);

  double farthest = 0;
  for (const Place<dim> &place : places.own)
    farthest = std::max(farthest, place.moved);
  tell_of(
      space, points, places, role,
      [&](const Place<dim> &place) { return place.moved > 1e-14 * points[place.point].norm(); },
      message("just outside the mesh, and will be moved onto it, by up to ", std::setprecision(3),
              max_over(space.communicator(), farthest)));
  if (role.on_fixed_wall != nullptr)
    tell_of_poor_places(space, points, places, role);
  PointWeights weights = weights_at(space, places.own);
  weights.n_points = points.size();
  return weights;
}

template PointWeights locate(const Space<1> &, const std::vector<Point<1>> &, const PointRole &);
template PointWeights locate(const Space<2> &, const std::vector<Point<2>> &, const PointRole &);
template PointWeights locate(const Space<3> &, const std::vector<Point<3>> &, const PointRole &);

} // namespace splinewave::internal
