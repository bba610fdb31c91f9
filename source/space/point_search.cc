#include "space/point_search.h"

#include "base/rank_boxes.h"
#include "space/cell_inverse.h"

#include <map>

namespace splinewave::internal {

using namespace dealii;

namespace {

constexpr double single_precision = std::numeric_limits<float>::epsilon();

template <int dim>
struct Claim {
  double distance = HUGE_VAL;
  Place<dim> place = {};
};

template <int dim>
BoxTree tree_of(const std::vector<Point<dim>> &points) {
  std::vector<Box> spots;
  spots.reserve(points.size());
  for (const Point<dim> &x : points)
    spots.push_back({position_of<dim>(x), position_of<dim>(x)});
  return BoxTree(spots);
}

template <int dim>
Box box_around(const Mapping<dim> &mapping, const Cell<dim> &cell) {
  const bool straight = is_straight(mapping);
  Box box =
      box_of(straight && mapping.preserves_vertex_locations() ? cell->bounding_box()
                                                              : mapping.get_bounding_box(cell));
  for (unsigned int d = 0; d < dim; ++d) {
    const double margin = (straight ? 1e-6 : 0.25) * (box.high[d] - box.low[d]);
    box.low[d] -= margin;
    box.high[d] += margin;
  }
  return box;
}

/// How far a point lies outside the unit cell.
template <int dim>
double distance_outside(const Point<dim> &x, bool simplex) {
  double distance = 0;
  double sum = 0;
  for (unsigned int d = 0; d < dim; ++d) {
    distance = std::max({distance, -x[d], x[d] - 1});
    sum += x[d];
  }
  return simplex ? std::max(distance, sum - 1) : distance;
}

/// How far the true wall may lie outside of the straight faces around it.
template <int dim>
class WallCurvature {
public:
  using FaceIterator = typename Triangulation<dim>::face_iterator;

  /// Of those among `cells` that this rank knows.
  template <typename Cells>
  WallCurvature(const Cells &cells) {
    for (const auto &cell : cells)
      for (const unsigned int face : cell->face_indices())
        if (dim > 1 && (cell->level() == 0 || !cell->is_artificial()) && cell->at_boundary(face))
          for (unsigned int v = 0; v < cell->face(face)->n_vertices(); ++v)
            normals[cell->face(face)->vertex_index(v)].push_back(normal_of(*cell, face));
  }

  double allowance(const CellAccessor<dim> &cell, unsigned int face) const {
    double angle = 0;
    if constexpr (dim > 1) {
      constexpr double corner = 50 * M_PI / 180;
      const Tensor<1, dim> own = normal_of(cell, face);
      for (unsigned int v = 0; v < cell.face(face)->n_vertices(); ++v)
        for (const Tensor<1, dim> &normal : normals.at(cell.face(face)->vertex_index(v)))
          if (const double one = 2 * std::asin(std::min(1., (normal - own).norm() / 2));
              one < corner)
            angle = std::max(angle, one);
      angle *= cell.face(face)->diameter() / 4;
    }
    return angle;
  }

private:
  /// Outwards, from the vertices.
  static Tensor<1, dim> normal_of(const CellAccessor<dim> &cell, unsigned int number) {
    const auto face = cell.face(number);
    Tensor<1, dim> normal;
    if constexpr (dim == 2)
      normal = cross_product_2d(face->vertex(1) - face->vertex(0));
    if constexpr (dim == 3)
      normal = cross_product_3d(face->vertex(face->n_vertices() - 1) - face->vertex(0),
                                face->vertex(2) - face->vertex(1));
    return normal / std::copysign(normal.norm(), normal * (face->center() - cell.center()));
  }

  std::map<unsigned int, std::vector<Tensor<1, dim>>> normals;
};

/// Calls `consider(index of the cell, point, place on the unit cell, distance)` for each boundary
/// face that a point may be moved to.
template <int dim, typename Consider>
void search_faces(const Space<dim> &space, const std::vector<Point<dim>> &points,
                  const Consider &consider) {
  const Triangulation<dim> &triangulation = space.dof_handler.get_triangulation();
  const WallCurvature<dim> fine(triangulation.active_cell_iterators());
  const WallCurvature<dim> coarse(triangulation.cell_iterators_on_level(0));
  const BoxTree tree = tree_of(points);
  CellInverse<dim> inverse(space.mapping, space.element.fe);
  for (std::size_t index = 0; index < space.numbering.cells.size(); ++index) {
    const Cell<dim> &cell = space.numbering.cells[index];
    for (const unsigned int face : cell->face_indices()) {
      if (!cell->at_boundary(face))
        continue;
      typename Triangulation<dim>::cell_iterator root = cell;
      while (root->level() > 0)
        root = root->parent();
      double bulge = fine.allowance(*cell, face);
      // The children of a simplex number their faces anew.
      for (const unsigned int other : root->face_indices())
        if (root->at_boundary(other) && (other == face || !space.element.tensor))
          bulge = std::max(bulge, coarse.allowance(*root, other));
      // A curved face misses its wall by far less than its chord does.
      bulge *= is_straight(space.mapping) ? 1 : 0.25;
      const double size = cell->center().norm() + cell->diameter();
      const std::vector<unsigned int> near =
          tree.touching(widened(box_around(space.mapping, cell), bulge + single_precision * size));
      if (!near.empty())
        inverse.reinit(cell);
      for (const unsigned int i : near) {
        const Point<dim> unit = inverse.nearest_on_face(face, points[i]);
        const Tensor<1, dim> way = inverse.miss(unit, points[i]);
        double rounding = 0;
        for (unsigned int d = 0; d < dim; ++d)
          rounding += std::abs(way[d]) * (std::abs(points[i][d]) + cell->diameter());
        if (way.norm_square() <= bulge * way.norm() + single_precision * rounding)
          consider(index, i, unit, way.norm());
      }
    }
  }
}

Box box_around(const std::vector<Box> &boxes) {
  Box all = no_box;
  for (const Box &box : boxes)
    extend(all, box);
  return all;
}

/// One for each point, which is infinitely far if it is in no own cell. Collective.
template <int dim>
std::vector<Claim<dim>> search_cells(const Space<dim> &space, const std::vector<Box> &boxes,
                                     const std::vector<Point<dim>> &points) {
  // A curved cell only approximates its boundary, on which a point may be meant to lie.
  const double tolerance = is_straight(space.mapping) ? 1e-8 : 1e-3;
  std::vector<Claim<dim>> claims(points.size());
  collectively(space.communicator(), [&] {
    const BoxTree tree = tree_of(points);
    CellInverse<dim> inverse(space.mapping, space.element.fe);
    for (std::size_t index = 0; index < boxes.size(); ++index) {
      const std::vector<unsigned int> near = tree.touching(boxes[index]);
      if (!near.empty())
        inverse.reinit(space.numbering.cells[index]);
      for (const unsigned int i : near)
        if (const auto x = claims[i].distance > 0 ? inverse.unit_point(points[i]) : std::nullopt)
          if (const double distance = distance_outside(*x, !space.element.tensor);
              distance < claims[i].distance && distance <= tolerance)
            claims[i] = {distance, {i, index, *x}};
    }
  });
  return claims;
}

/// Claim k is for the point `claimed[k]`. The nearest wins, and of equal ones that of the lowest
/// rank. `judged` has the open points i with i % ranks equal to this rank. Collective.
template <int dim>
void settle(MPI_Comm communicator, const std::vector<unsigned int> &claimed,
            const std::vector<Claim<dim>> &claims, std::vector<unsigned int> judged,
            Places<dim> &places) {
  Mail mail(communicator);
  const int ranks = size_of(communicator);
  for (unsigned int k = 0; k < claims.size(); ++k)
    if (std::isfinite(claims[k].distance))
      mail.to(claimed[k] % ranks) << claimed[k] << claims[k].distance << k;
  std::vector<std::tuple<double, int, unsigned int>> best(judged.size(), {HUGE_VAL, -1, 0});
  mail.deliver([&](Letter &letter, int rank) {
    auto &leader =
        best[std::lower_bound(judged.begin(), judged.end(), letter.take<unsigned int>()) -
             judged.begin()];
    const auto distance = letter.take<double>();
    leader = std::min(leader, {distance, rank, letter.take<unsigned int>()});
  });
  places.outside.clear();
  for (std::size_t i = 0; i < judged.size(); ++i)
    if (const auto [distance, rank, k] = best[i]; rank < 0)
      places.outside.push_back(judged[i]);
    else
      mail.to(rank) << k;
  mail.deliver([&](Letter &letter, int) {
    const auto k = letter.take<unsigned int>();
    places.own.emplace_back(claims[k].place).point = claimed[k];
  });
  std::sort(places.own.begin(), places.own.end(),
            [](auto &a, auto &b) { return a.point < b.point; });
  places.outside = union_over(communicator, places.outside);
}

} // namespace

template <int dim>
std::vector<Box> boxes_around_cells(const Space<dim> &space) {
  std::vector<Box> boxes;
  collectively(space.communicator(), [&] {
    boxes.reserve(space.numbering.cells.size());
    for (const Cell<dim> &cell : space.numbering.cells)
      boxes.push_back(box_around(space.mapping, cell));
  });
  return boxes;
}

template <int dim>
Places<dim> find_places(const Space<dim> &space, const std::vector<Point<dim>> &points) {
  const MPI_Comm communicator = space.communicator();
  const std::vector<Box> boxes = boxes_around_cells(space);
  const Box own = box_around(boxes);
  std::vector<unsigned int> claimed, judged;
  std::vector<Point<dim>> near;
  for (unsigned int i = 0; i < points.size(); ++i)
    if (holds(own, position_of<dim>(points[i]))) {
      claimed.push_back(i);
      near.push_back(points[i]);
    }
  for (std::size_t i = rank_of(communicator), step = size_of(communicator); i < points.size();
       i += step)
    judged.push_back(i);
  Places<dim> places;
  settle(communicator, claimed, search_cells(space, boxes, near), judged, places);
  return places;
}

template <int dim>
std::vector<int> owners_of(const Space<dim> &space, const std::vector<Position> &points) {
  const std::vector<Box> boxes = boxes_around_cells(space);
  const RankBoxes of_ranks(space.communicator(), box_around(boxes));
  Mail mail(space.communicator());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const int rank : of_ranks.touching({points[i], points[i]}))
      mail.to(rank) << i << points[i];
  std::vector<std::pair<int, std::size_t>> askers;
  std::vector<Point<dim>> asked;
  mail.deliver([&](Letter &letter, int rank) {
    askers.emplace_back(rank, letter.take<std::size_t>());
    asked.push_back(to_point<dim>(letter.take<Position>()));
  });
  for (const Claim<dim> &claim : search_cells(space, boxes, asked))
    if (std::isfinite(claim.distance))
      mail.to(askers[claim.place.point].first) << askers[claim.place.point].second;
  std::vector<int> owners(points.size(), -1);
  mail.deliver([&](Letter &letter, int rank) {
    if (int &owner = owners[letter.take<std::size_t>()]; owner < 0)
      owner = rank;
  });
  return owners;
}

template <int dim>
void move_onto_boundary(const Space<dim> &space, const std::vector<Point<dim>> &points,
                        Places<dim> &places) {
  const MPI_Comm communicator = space.communicator();
  const std::vector<unsigned int> claimed = places.outside;
  if (claimed.empty())
    return;
  std::vector<Point<dim>> outside;
  std::vector<unsigned int> judged;
  for (const unsigned int i : claimed) {
    outside.push_back(points[i]);
    if (static_cast<int>(i) % size_of(communicator) == rank_of(communicator))
      judged.push_back(i);
  }
  std::vector<Claim<dim>> claims(outside.size());
  collectively(communicator, [&] {
    search_faces(space, outside,
                 [&](std::size_t cell, unsigned int i, const Point<dim> &unit, double distance) {
                   if (distance < claims[i].distance)
                     claims[i] = {distance, {i, cell, unit, distance}};
                 });
  });
  settle(communicator, claimed, claims, judged, places);
}

template std::vector<Box> boxes_around_cells(const Space<1> &);
template Places<1> find_places(const Space<1> &, const std::vector<Point<1>> &);
template std::vector<int> owners_of(const Space<1> &, const std::vector<Position> &);
template void move_onto_boundary(const Space<1> &, const std::vector<Point<1>> &, Places<1> &);
template std::vector<Box> boxes_around_cells(const Space<2> &);
template Places<2> find_places(const Space<2> &, const std::vector<Point<2>> &);
template std::vector<int> owners_of(const Space<2> &, const std::vector<Position> &);
template void move_onto_boundary(const Space<2> &, const std::vector<Point<2>> &, Places<2> &);
template std::vector<Box> boxes_around_cells(const Space<3> &);
template Places<3> find_places(const Space<3> &, const std::vector<Point<3>> &);
template std::vector<int> owners_of(const Space<3> &, const std::vector<Position> &);
template void move_onto_boundary(const Space<3> &, const std::vector<Point<3>> &, Places<3> &);

} // namespace splinewave::internal
