#include "io/mesh/cell_shapes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splinewave::internal {
namespace {

using Height = std::array<double, 4>;

/// `centres` lists the further nodes, each as the digits of the corners around it.
Shape make_shape(ShapeKind kind, unsigned int dimension, const std::vector<Position> &corners,
                 const std::vector<Height> &faces, const std::string &centres) {
  Shape shape{kind, dimension, static_cast<unsigned int>(corners.size()), corners, faces, {}, {}};
  for (const std::vector<unsigned int> &around : corner_lists(centres)) {
    shape.nodes.push_back(mean_of(corners, around));
    if (around.size() == 2)
      shape.edges.push_back(around);
  }
  for (const Position &node : shape.nodes) {
    unsigned int mask = 0;
    for (unsigned int face = 0; face < faces.size(); ++face)
      if (shape.height(face, node) == 0)
        mask |= 1U << face;
    shape.faces_at.push_back(mask);
  }
  return shape;
}

std::vector<Shape> make_shapes() {
  const Position o{0, 0, 0}, x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};
  const Position xy{1, 1, 0}, xz{1, 0, 1}, yz{0, 1, 1}, xyz{1, 1, 1};
  const Height left{0, 1, 0, 0}, front{0, 0, 1, 0}, bottom{0, 0, 0, 1};
  const Height right{1, -1, 0, 0}, back{1, 0, -1, 0}, top{1, 0, 0, -1}, diagonal{1, -1, -1, 0};
  return {make_shape(ShapeKind::point, 0, {o}, {}, ""),
          make_shape(ShapeKind::line, 1, {o, x}, {left, right}, "01"),
          make_shape(ShapeKind::triangle, 2, {o, x, y}, {left, front, diagonal}, "01 12 20"),
          make_shape(ShapeKind::quadrilateral, 2, {o, x, xy, y}, {left, right, front, back},
                     "01 12 23 30 0123"),
          make_shape(ShapeKind::tetrahedron, 3, {o, x, y, z},
                     {left, front, bottom, {1, -1, -1, -1}}, "01 12 20 30 32 31"),
          make_shape(ShapeKind::hexahedron, 3, {o, x, xy, y, z, xz, xyz, yz},
                     {left, right, front, back, bottom, top},
                     "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567"),
          make_shape(ShapeKind::prism, 3, {o, x, y, z, xz, yz},
                     {left, front, diagonal, bottom, top},
                     "01 02 03 12 14 25 34 35 45 0134 0235 1245"),
          make_shape(ShapeKind::pyramid, 3, {o, x, xy, y, z},
                     {left, front, bottom, {1, -1, 0, -1}, {1, 0, -1, -1}}, "")};
}

} // namespace

double Shape::height(unsigned int face, const Position &reference) const {
  const Height &factors = faces[face];
  return std::inner_product(reference.begin(), reference.end(), factors.begin() + 1, factors[0]);
}

Position Shape::centre() const {
  return mean_of(nodes, corners_on(0));
}

std::vector<unsigned int> Shape::corners_on(unsigned int face_mask) const {
  std::vector<unsigned int> corners;
  corners.reserve(n_corners);
  for (unsigned int corner = 0; corner < n_corners; ++corner)
    if ((faces_at[corner] & face_mask) == face_mask)
      corners.push_back(corner);
  return corners;
}

std::vector<unsigned int> Shape::neighbours(unsigned int corner) const {
  std::vector<unsigned int> corners;
  for (unsigned int other = 0; other < n_corners; ++other)
    if (other != corner && corners_on(faces_at[corner] & faces_at[other]).size() == 2)
      corners.push_back(other);
  return corners;
}

const Shape &shape_of(ShapeKind kind) {
  static const std::vector<Shape> shapes = make_shapes();
  return shapes[static_cast<int>(kind)];
}

std::vector<std::vector<unsigned int>> corner_lists(const std::string &digits) {
  std::vector<std::vector<unsigned int>> lists;
  std::istringstream words(digits);
  for (std::string word; words >> word;) {
    std::vector<unsigned int> &corners = lists.emplace_back();
    for (const char digit : word)
      corners.push_back(digit - '0');
  }
  return lists;
}

unsigned int swap_corner_order(const Shape &shape, unsigned int corner) {
  const bool has_square_base = shape.kind == ShapeKind::quadrilateral ||
                               shape.kind == ShapeKind::hexahedron ||
                               shape.kind == ShapeKind::pyramid;
  return has_square_base && corner % 4 >= 2 ? corner ^ 1U : corner;
}

Position mean_of(const std::vector<Position> &points, const std::vector<unsigned int> &selection) {
  Position mean{};
  for (unsigned int axis = 0; axis < 3; ++axis) {
    for (const unsigned int index : selection)
      mean[axis] += points[index][axis];
    mean[axis] /= selection.size();
  }
  return mean;
}

Position difference(const Position &to, const Position &from) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

double length_of(const Position &vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.));
}

double determinant_of(std::array<Position, 3> vectors, unsigned int dimension) {
  for (unsigned int axis = dimension; axis < 3; ++axis) {
    vectors[axis] = {};
    vectors[axis][axis] = 1;
  }
  const auto &[a, b, c] = vectors;
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

double unit_determinant(const std::array<Position, 3> &vectors, unsigned int dimension) {
  double scale = 1;
  for (unsigned int axis = 0; axis < dimension; ++axis)
    scale *= length_of(vectors[axis]);
  return scale > 0 ? determinant_of(vectors, dimension) / scale : 0;
}

} // namespace splinewave::internal
