#include "space/point_search.h"

#include "base/collective.h"
#include "space/cell_inverse.h"

#include <map>

namespace splinewave::internal {

using namespace dealii;

namespace {

constexpr double single_precision = std::numeric_limits<float>::epsilon();

/// The layout of MPI_DOUBLE_INT, so that the nearest cell of the lowest rank wins.
struct Claim {
  double distance;
  int rank;
};

template <int dim>
BoxTree tree_of(const std::vector<Point<dim>> &points) {
  std::vector<Box> spots;
  spots.reserve(points.size());
  for (const Point<dim> &x : points)
    spots.push_back({position_of<dim>(x), position_of<dim>(x)});
  return BoxTree(spots);
}

/// With room for round-off, and for a curved cell to bulge.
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

void agree_on(std::vector<Claim> &claims, MPI_Comm communicator) {
  MPI_Allreduce(MPI_IN_PLACE, claims.data(), claims.size(), MPI_DOUBLE_INT, MPI_MINLOC,
                communicator);
}

} // namespace

template <int dim>
std::vector<Place<dim>> find_places(const Space<dim> &space,
                                    const std::vector<Point<dim>> &points) {
  std::vector<Claim> claims(points.size(), {1, rank_of(space.communicator())});
  std::vector<Place<dim>> places(points.size());
  collectively(space.communicator(), [&] {
    const BoxTree tree = tree_of(points);
    CellInverse<dim> inverse(space.mapping, space.element.fe);
    for (std::size_t index = 0; index < space.numbering.cells.size(); ++index) {
      const Cell<dim> &cell = space.numbering.cells[index];
      const std::vector<unsigned int> near = tree.touching(box_around(space.mapping, cell));
      if (!near.empty())
        inverse.reinit(cell);
      for (const unsigned int i : near)
        if (const auto x = claims[i].distance > 0 ? inverse.unit_point(points[i]) : std::nullopt)
          if (const double distance = distance_outside(*x, !space.element.tensor);
              distance < claims[i].distance) {
            claims[i].distance = distance;
            places[i] = {-1, index, *x};
          }
    }
  });
  agree_on(claims, space.communicator());
  // A curved cell only approximates its boundary, on which a point may be meant to lie.
  const double tolerance = is_straight(space.mapping) ? 1e-8 : 1e-3;
  for (std::size_t i = 0; i < points.size(); ++i)
    places[i].rank = claims[i].distance <= tolerance ? claims[i].rank : -1;
  return places;
}

template <int dim>
void move_onto_boundary(const Space<dim> &space, const std::vector<Point<dim>> &points,
                        std::vector<Place<dim>> &places) {
  std::vector<Point<dim>> outside;
  std::vector<Place<dim> *> theirs;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (places[i].rank < 0) {
      outside.push_back(points[i]);
      theirs.push_back(&places[i]);
    }
  if (outside.empty())
    return;
  constexpr double none = std::numeric_limits<double>::max();
  std::vector<Claim> claims(outside.size(), {none, rank_of(space.communicator())});
  collectively(space.communicator(), [&] {
    search_faces(space, outside,
                 [&](std::size_t cell, unsigned int i, const Point<dim> &unit, double distance) {
                   if (distance < claims[i].distance) {
                     claims[i].distance = distance;
                     *theirs[i] = {-1, cell, unit};
                   }
                 });
  });
  agree_on(claims, space.communicator());
  for (std::size_t i = 0; i < outside.size(); ++i)
    if (claims[i].distance < none) {
      theirs[i]->rank = claims[i].rank;
      theirs[i]->moved = claims[i].distance;
    }
}

template std::vector<Place<1>> find_places(const Space<1> &, const std::vector<Point<1>> &);
template std::vector<Place<2>> find_places(const Space<2> &, const std::vector<Point<2>> &);
template std::vector<Place<3>> find_places(const Space<3> &, const std::vector<Point<3>> &);
template void move_onto_boundary(const Space<1> &, const std::vector<Point<1>> &,
                                 std::vector<Place<1>> &);
template void move_onto_boundary(const Space<2> &, const std::vector<Point<2>> &,
                                 std::vector<Place<2>> &);
template void move_onto_boundary(const Space<3> &, const std::vector<Point<3>> &,
                                 std::vector<Place<3>> &);

} // namespace splinewave::internal
