#pragma once

#include "io/mesh/cell_shapes.h"

#include <optional>

namespace splinewave::internal {

/**
 * The nodes of a complete cell of `order`, times that order, as Gmsh lists them. No pyramids.
 *
 * The corners come first, then the nodes inside each edge from its first end, then those inside
 * each face, then those inside the cell. The nodes inside a face or the cell are again those of a
 * whole triangle, quadrilateral or cell of lower order.
 */
std::vector<Position> lattice_of(ShapeKind kind, int order);

/**
 * The polynomial map from a reference cell through the nodes of a cell, whose number tells the
 * order. No pyramids.
 *
 * The map through the corners weighs each by the product of the heights h_f of the faces that it
 * is not on. Each further node adds its distance from the map so far, times a function:
 *
 * - At second order, the same product, scaled to 1 at the node. The basis is hierarchical, so a
 *   cell that lacks the last nodes gets the serendipity map.
 * - At order k > 2, the Lagrange polynomial of the lattice: the product over the faces f, and over
 *   j < k h_f(node), of (k h_f - j) / (j + 1).
 */
class CellMap {
public:
  static constexpr unsigned int highest_order = 5;

  CellMap(const Shape &shape, std::vector<Position> nodes);

  unsigned int order() const { return degree; }
  Position operator()(const Position &reference) const;
  /// The derivative along each axis of the reference cell.
  std::array<Position, 3> derivative(const Position &reference) const;
  /// The unit_determinant() of the derivative: positive where the cell is not inverted.
  double orientation(const Position &reference) const;
  /// Whether the map differs from that through the corners by more than round-off.
  bool is_curved() const;
  /// By Newton's method from the centre, in at most `steps`. One step inverts the tangent map.
  std::optional<Position> inverse(const Position &point, unsigned int steps) const;

private:
  /// Relative to the first corner, so that a far origin costs no digits.
  Position partial_sum(const Position &reference, std::size_t n_terms) const;

  const Shape *shape;
  unsigned int degree;
  Position origin;
  std::vector<Position> coefficients;
};

} // namespace splinewave::internal
