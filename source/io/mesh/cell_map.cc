#include "io/mesh/cell_map.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace splinewave::internal {
namespace {

/// The corners of each face, from the one at which Gmsh starts its inner nodes.
const char *faces_of(ShapeKind kind) {
  return kind == ShapeKind::tetrahedron  ? "021 013 032 312"
         : kind == ShapeKind::hexahedron ? "0321 0154 0473 1265 2376 4567"
         : kind == ShapeKind::prism      ? "021 345 0143 0352 1254"
                                         : "";
}

/// The nodes of a cell of `order` that lie on none of its faces.
std::vector<Position> inner_nodes(ShapeKind kind, int order) {
  const Shape &shape = shape_of(kind);
  std::vector<Position> nodes;
  if (kind == ShapeKind::prism) {
    for (const Position &base : inner_nodes(ShapeKind::triangle, order))
      for (const Position &level : lattice_of(ShapeKind::line, order - 2))
        nodes.push_back({base[0], base[1], level[0] + 1});
    return nodes;
  }
  nodes = lattice_of(kind, order - static_cast<int>(shape.is_simplex() ? shape.n_corners : 2));
  for (Position &node : nodes)
    for (unsigned int axis = 0; axis < shape.dimension; ++axis)
      ++node[axis];
  return nodes;
}

/// For each node of a lattice, its place on the reference cell and k h_f for each face.
struct LatticeNode {
  Position reference;
  std::array<unsigned int, 6> levels;
};

const std::vector<LatticeNode> &lattice_nodes(ShapeKind kind, unsigned int order) {
  static const auto all = [] {
    std::map<std::pair<ShapeKind, unsigned int>, std::vector<LatticeNode>> lattices;
    for (const ShapeKind one : {ShapeKind::line, ShapeKind::triangle, ShapeKind::quadrilateral,
                                ShapeKind::tetrahedron, ShapeKind::hexahedron, ShapeKind::prism})
      for (unsigned int k = 3; k <= CellMap::highest_order; ++k)
        for (const Position &point : lattice_of(one, k)) {
          LatticeNode node{{point[0] / k, point[1] / k, point[2] / k}, {}};
          for (unsigned int face = 0; face < shape_of(one).faces.size(); ++face)
            node.levels[face] = std::lround(k * shape_of(one).height(face, node.reference));
          lattices[{one, k}].push_back(node);
        }
    return lattices;
  }();
  return all.at({kind, order});
}

unsigned int order_of(const Shape &shape, std::size_t n_nodes) {
  unsigned int order = n_nodes == shape.n_corners ? 1 : n_nodes <= shape.nodes.size() ? 2 : 3;
  while (order > 2 && lattice_nodes(shape.kind, order).size() != n_nodes)
    ++order;
  return order;
}

} // namespace

std::vector<Position> lattice_of(ShapeKind kind, int order) {
  if (order <= 0)
    return std::vector<Position>(order == 0 ? 1 : 0);
  const Shape &shape = shape_of(kind);
  std::vector<Position> nodes;
  // `steps` go from the first of the corners towards the second and the last.
  const auto add = [&](const std::vector<unsigned int> &corners, const Position &steps) {
    const Position &start = shape.nodes[corners[0]];
    const Position along = difference(shape.nodes[corners[corners.size() > 1 ? 1 : 0]], start);
    const Position across = difference(shape.nodes[corners.back()], start);
    Position &node = nodes.emplace_back();
    for (unsigned int axis = 0; axis < 3; ++axis)
      node[axis] = order * start[axis] + steps[0] * along[axis] + steps[1] * across[axis];
  };
  for (unsigned int corner = 0; corner < shape.n_corners; ++corner)
    add({corner}, {});
  for (const std::vector<unsigned int> &edge : shape.edges)
    for (int step = 1; step < order; ++step)
      add(edge, {1. * step, 0, 0});
  for (const std::vector<unsigned int> &face : corner_lists(faces_of(kind)))
    for (const Position &steps :
         inner_nodes(face.size() == 3 ? ShapeKind::triangle : ShapeKind::quadrilateral, order))
      add(face, steps);
  if (shape.dimension > 1)
    for (const Position &node : inner_nodes(kind, order))
      nodes.push_back(node);
  return nodes;
}

CellMap::CellMap(const Shape &shape, std::vector<Position> nodes)
    : shape(&shape), degree(order_of(shape, nodes.size())), origin(nodes[0]),
      coefficients(std::move(nodes)) {
  for (std::size_t node = 0; node < coefficients.size(); ++node) {
    Position &coefficient = coefficients[node] = difference(coefficients[node], origin);
    if (node >= shape.n_corners)
      coefficient = difference(
          coefficient, degree == 2 ? partial_sum(shape.nodes[node], node)
                                   : partial_sum(lattice_nodes(shape.kind, degree)[node].reference,
                                                 shape.n_corners));
  }
}

Position CellMap::partial_sum(const Position &reference, std::size_t n_terms) const {
  const unsigned int n_faces = shape->faces.size();
  std::array<double, 6> heights{};
  std::array<std::array<double, highest_order + 1>, 6> factors{};
  for (unsigned int face = 0; face < n_faces; ++face) {
    heights[face] = shape->height(face, reference);
    factors[face][0] = 1;
    for (unsigned int j = 0; j < degree && degree > 2; ++j)
      factors[face][j + 1] = factors[face][j] * (degree * heights[face] - j) / (j + 1);
  }
  const LatticeNode *const lattice =
      degree > 2 ? lattice_nodes(shape->kind, degree).data() : nullptr;
  Position sum{};
  for (std::size_t node = 0; node < n_terms; ++node) {
    double weight = 1;
    for (unsigned int face = 0; face < n_faces; ++face)
      if (lattice != nullptr && node >= shape->n_corners)
        weight *= factors[face][lattice[node].levels[face]];
      else if ((shape->faces_at[node] >> face & 1U) == 0)
        weight *= node < shape->n_corners ? heights[face]
                                          : heights[face] / shape->height(face, shape->nodes[node]);
    for (unsigned int axis = 0; axis < 3; ++axis)
      sum[axis] += weight * coefficients[node][axis];
  }
  return sum;
}

Position CellMap::operator()(const Position &reference) const {
  const Position offset = partial_sum(reference, coefficients.size());
  return {origin[0] + offset[0], origin[1] + offset[1], origin[2] + offset[2]};
}

std::array<Position, 3> CellMap::derivative(const Position &reference) const {
  // Up to second order, central differences are exact with any step.
  const double step = degree > 2 ? 1e-5 : 0.5;
  std::array<Position, 3> columns{};
  for (unsigned int axis = 0; axis < shape->dimension; ++axis) {
    Position before = reference;
    Position after = reference;
    before[axis] -= step;
    after[axis] += step;
    columns[axis] = difference(partial_sum(after, coefficients.size()),
                               partial_sum(before, coefficients.size()));
    for (double &entry : columns[axis])
      entry /= 2 * step;
  }
  return columns;
}

double CellMap::orientation(const Position &reference) const {
  return unit_determinant(derivative(reference), shape->dimension);
}

bool CellMap::is_curved() const {
  const double round_off = 1e-10 * length_of(coefficients[1]) + 1e-14 * length_of(origin);
  return std::any_of(coefficients.begin() + shape->n_corners, coefficients.end(),
                     [&](const Position &bulge) { return length_of(bulge) > round_off; });
}

std::optional<Position> CellMap::inverse(const Position &point, unsigned int steps) const {
  Position reference = shape->centre();
  for (unsigned int step = 0; step < steps; ++step) {
    const std::array<Position, 3> columns = derivative(reference);
    const Position miss =
        difference(difference(point, origin), partial_sum(reference, coefficients.size()));
    // Cramer's rule.
    Position change{};
    for (unsigned int axis = 0; axis < shape->dimension; ++axis) {
      std::array<Position, 3> replaced = columns;
      replaced[axis] = miss;
      change[axis] =
          determinant_of(replaced, shape->dimension) / determinant_of(columns, shape->dimension);
      reference[axis] += change[axis];
    }
    if (steps == 1 || length_of(change) < 1e-8)
      return reference;
  }
  return std::nullopt;
}

} // namespace splinewave::internal
