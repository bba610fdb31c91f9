#pragma once

#include "space/space.h"

namespace splinewave::internal {

/**
 * A quadrature that resolves a medium inside one cell, with the projection from its points to those
 * of the element.
 *
 * On a tensor-product cell, the point q with the weight w_q and the Lagrange function l_q takes
 *
 *     (P f)_q = (1 / w_q) int f l_q,
 *
 * so the element's quadrature of (P f) v is the integral of f v for each v of the element. The
 * integral is a Gauss rule, and P is one pass for each direction. On a simplex the rule is that of
 * a cube collapsed onto it (Duffy), and P f is the polynomial with the same property.
 *
 * P overshoots beside a jump. As in the limiter of Zhang and Shu, the values of such a cell shrink
 * towards their mean, until none is under three quarters of the least f. That keeps their sum.
 */
template <int dim>
class FineRule {
public:
  /// The number of points in each direction.
  using Counts = std::array<unsigned int, dim>;

  FineRule(const Space<dim> &space, const Counts &counts);
  FineRule(const FineRule &) = delete;

  void reinit(const Cell<dim> &cell);
  const std::vector<dealii::Point<dim>> &points() const { return positions; }

  /// Whether positive values are equal up to round-off.
  static bool is_constant(const std::vector<double> &values);

  /// P of positive values at points(). It is exactly constant if is_constant() holds.
  /// With the cell's geometry at the element's points, the integral over the cell is kept, and
  /// otherwise that over the unit cell.
  std::vector<double> project(std::vector<double> values,
                              const CellGeometry<dim> *at_element = nullptr) const;

  /// The mean of n n^T, for the direction n of the gradient of the values, weighted by its length.
  dealii::Tensor<2, dim> across_layers(const std::vector<double> &values) const;

  /// The derivatives by the values, from those by what project() makes of them. Where the limiter
  /// has a kink, equal values share its derivative.
  std::vector<double> pull_back(const std::vector<double> &values, std::vector<double> by_result,
                                const CellGeometry<dim> *at_element = nullptr) const;
  /// Adds the same for across_layers(). Flat places are kinks of it, and add nothing.
  void pull_back_across_layers(const std::vector<double> &values,
                               const dealii::Tensor<2, dim> &by_result,
                               std::vector<double> &by_values) const;

private:
  /// P before its limiter, with the weight of each result in their mean.
  std::pair<std::vector<double>, std::vector<double>>
  project_linearly(std::vector<double> values, const CellGeometry<dim> *curved) const;
  /// Calls `visit(gradient, runs, corners)` for each 2^dim neighbouring points where the values
  /// vary.
  template <typename Visit>
  void for_each_gradient(const std::vector<double> &values, const Visit &visit) const;
  /// What across_layers() divides by its trace.
  dealii::Tensor<2, dim> weighted_directions(const std::vector<double> &values) const;

  /// Sums over the fastest index of an array, and makes its own rows the slowest.
  struct Pass {
    std::size_t columns;
    std::vector<double> table;
  };

  void add_simplex_pass();

  const ReferenceElement<dim> &element;
  Counts counts;
  dealii::Quadrature<dim> quadrature;
  CellGeometry<dim> geometry;
  std::vector<Pass> passes;
  std::vector<dealii::Point<dim>> positions;
};

} // namespace splinewave::internal
