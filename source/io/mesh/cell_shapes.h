#pragma once

#include "base/position.h"

#include <string>
#include <vector>

namespace splinewave::internal {

enum class ShapeKind {
  point,
  line,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  prism,
  pyramid
};

/**
 * A reference cell inside the unit cube, with its nodes in Gmsh's order.
 *
 * All of its topology follows from one affine function for each face, the face's height, which is
 * zero on the face and positive inside. A set of faces is a bit mask.
 */
struct Shape {
  ShapeKind kind;
  unsigned int dimension;
  unsigned int n_corners;
  /// The corners, then the centres of the edges, the quadrilateral faces and the cell.
  std::vector<Position> nodes;
  /// For each face, the factors of 1, x, y and z in its height.
  std::vector<std::array<double, 4>> faces;
  /// For each node, the faces that it lies on.
  std::vector<unsigned int> faces_at;
  /// The two corners of each edge.
  std::vector<std::vector<unsigned int>> edges;

  double height(unsigned int face, const Position &reference) const;
  bool is_simplex() const { return dimension > 1 && n_corners == dimension + 1; }
  Position centre() const;
  /// The corners that lie on all of these faces.
  std::vector<unsigned int> corners_on(unsigned int face_mask) const;
  /// The corners that share an edge with `corner`.
  std::vector<unsigned int> neighbours(unsigned int corner) const;
};

const Shape &shape_of(ShapeKind kind);

/// {{0, 1}, {2}} for "01 2".
std::vector<std::vector<unsigned int>> corner_lists(const std::string &digits);

/// Converts the number of a corner between Gmsh's order and deal.II's, in both directions.
unsigned int swap_corner_order(const Shape &shape, unsigned int corner);

Position mean_of(const std::vector<Position> &points, const std::vector<unsigned int> &selection);
Position difference(const Position &to, const Position &from);
double length_of(const Position &vector);

/// Of the first `dimension` vectors.
double determinant_of(std::array<Position, 3> vectors, unsigned int dimension);
/// The same with each vector scaled to length one; zero if one is.
double unit_determinant(const std::array<Position, 3> &vectors, unsigned int dimension);

} // namespace splinewave::internal
