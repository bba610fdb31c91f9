#pragma once

#include "space/cell_geometry.h"

#include <optional>

namespace splinewave::internal {

/**
 * From points in space to points of the unit cell, for one cell after the other.
 *
 * deal.II's own inversion has absolute tolerances, which fail on large cells and on map
 * coordinates. Here the mapping of a cell is the polynomial through its nodes, relative to the
 * first, and all tolerances are on the unit cell.
 */
template <int dim>
class CellInverse {
public:
  using Point = dealii::Point<dim>;

  CellInverse(const dealii::Mapping<dim> &mapping, const dealii::FiniteElement<dim> &element);

  void reinit(const Cell<dim> &cell);

  /// By Newton's method. Nothing if that fails, as it may far from the cell.
  std::optional<Point> unit_point(const Point &x) const;

  /// The point of a face of the unit cell that is mapped nearest to `x`.
  Point nearest_on_face(unsigned int face, const Point &x) const;

  /// The way from the image of `unit` to `x`.
  dealii::Tensor<1, dim> miss(const Point &unit, const Point &x) const;

private:
  dealii::Tensor<2, dim> jacobian(const Point &unit) const;
  Point nearest_in(const std::vector<Point> &corners, const Point &x) const;

  const dealii::Mapping<dim> &mapping;
  /// Zero for a mapping that is no polynomial of a known degree. It is then asked for each point.
  unsigned int degree;
  std::unique_ptr<dealii::FiniteElement<dim>> basis;
  dealii::Quadrature<dim> unit_nodes;
  CellGeometry<dim> geometry;
  Cell<dim> cell;
  Point origin;
  std::vector<dealii::Tensor<1, dim>> nodes;
};

} // namespace splinewave::internal
