#pragma once

#include <splinewave/space/discretization.h>

#include "algebra/tensor_basis.h"
#include "base/box_tree.h"
#include "space/deal_ii_tools.h"

#include <deal.II/fe/fe_values.h>

namespace splinewave::internal {

template <int dim>
using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

template <int dim>
Box box_of(const dealii::BoundingBox<dim> &box) {
  return {position_of<dim>(box.get_boundary_points().first),
          position_of<dim>(box.get_boundary_points().second)};
}

/// A finite element with its quadrature. Nodes are in lexicographic order on tensor-product cells.
template <int dim>
struct ReferenceElement {
  /// Refuses an element that the library does not serve.
  ReferenceElement(const dealii::FiniteElement<dim> &fe, MassMatrix mass);

  unsigned int size() const { return dof_of_node.size(); }
  double value(unsigned int node, const dealii::Point<dim> &x) const {
    return fe.shape_value(dof_of_node[node], x);
  }

  const dealii::FiniteElement<dim> &fe;
  bool lumped;
  std::vector<unsigned int> dof_of_node;
  std::vector<std::vector<unsigned int>> face_nodes;
  dealii::Quadrature<dim> nodes;
  dealii::Quadrature<dim> quadrature;
  dealii::Quadrature<dim - 1> face_quadrature;
  /// Empty on simplices.
  std::optional<TensorBasis> tensor;
};

/// Zero unless the mapping is a polynomial of a known degree on each cell.
template <int dim>
unsigned int polynomial_degree(const dealii::Mapping<dim> &mapping);

/// Whether the mapping of a cell is fixed by its vertices.
template <int dim>
bool is_straight(const dealii::Mapping<dim> &mapping) {
  return polynomial_degree(mapping) == 1;
}

/// Points and Jacobians of one cell after the other. A parallelogram needs no FEValues, which would
/// cost more than a short solve.
template <int dim>
class CellGeometry {
public:
  CellGeometry(const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &quadrature,
               const ReferenceShape<dim> &shape);

  void reinit(const Cell<dim> &cell);

  bool is_affine() const { return affine; }
  dealii::Point<dim> point(unsigned int q) const {
    return affine ? origin + edges * quadrature.point(q) : values->quadrature_point(q);
  }
  dealii::Tensor<2, dim> jacobian(unsigned int q) const {
    return affine ? edges : dealii::Tensor<2, dim>(values->jacobian(q));
  }
  /// The volume factor, which is checked to be positive, without the quadrature weight.
  double determinant(unsigned int q) const;

private:
  bool find_affine_map(const Cell<dim> &cell);

  const dealii::Mapping<dim> &mapping;
  const dealii::Quadrature<dim> &quadrature;
  bool straight;
  bool simplex;
  std::unique_ptr<dealii::FiniteElement<dim>> no_element;
  std::unique_ptr<dealii::FEValues<dim>> values;
  bool affine = false;
  dealii::Point<dim> origin;
  dealii::Tensor<2, dim> edges;
};

/// Moves a point of a cell a little towards `centre`, so that a coefficient that jumps on a face is
/// read from this side.
template <int dim>
dealii::Point<dim> nudged(dealii::Point<dim> x, const dealii::Point<dim> &centre) {
  for (unsigned int d = 0; d < dim; ++d) {
    const double way = centre[d] - x[d];
    const double step = 1e-10 * std::abs(way) + 2e-15 * std::abs(x[d]);
    x[d] += std::copysign(std::min(step, std::abs(way)), way);
  }
  return x;
}

/// Gives a point the coordinates of the cell's vertices where it has them up to round-off, so that
/// boundary data can ask for `x == 1`.
template <int dim>
dealii::Point<dim> snapped(dealii::Point<dim> x, const Cell<dim> &cell) {
  for (unsigned int d = 0; d < dim; ++d) {
    double size = 0;
    for (const unsigned int v : cell->vertex_indices())
      size = std::max(size, std::abs(cell->vertex(v)[d]));
    for (const unsigned int v : cell->vertex_indices())
      if (std::abs(x[d] - cell->vertex(v)[d]) <= 1e-14 * size)
        x[d] = cell->vertex(v)[d];
  }
  return x;
}

} // namespace splinewave::internal
