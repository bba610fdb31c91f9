#include "space/cell_inverse.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace splinewave::internal {

using namespace dealii;

namespace {

constexpr unsigned int most_steps = 30;

template <int dim>
std::unique_ptr<FiniteElement<dim>> lagrange_basis(const FiniteElement<dim> &element,
                                                   unsigned int degree) {
  if (element.reference_cell().is_hyper_cube())
    return std::make_unique<FE_DGQArbitraryNodes<dim>>(QGaussLobatto<1>(degree + 1));
  return std::make_unique<FE_SimplexP<dim>>(degree);
}

} // namespace

template <int dim>
CellInverse<dim>::CellInverse(const Mapping<dim> &mapping, const FiniteElement<dim> &element)
    : mapping(mapping), degree(polynomial_degree(mapping)),
      basis(lagrange_basis(element, degree > 0 ? degree : 2)),
      unit_nodes(basis->get_unit_support_points()),
      geometry(mapping, unit_nodes, element.reference_cell()), nodes(unit_nodes.size()) {}

template <int dim>
void CellInverse<dim>::reinit(const Cell<dim> &new_cell) {
  cell = new_cell;
  geometry.reinit(cell);
  origin = geometry.point(0);
  for (unsigned int node = 0; node < nodes.size(); ++node)
    nodes[node] = geometry.point(node) - origin;
}

template <int dim>
Tensor<1, dim> CellInverse<dim>::miss(const Point &unit, const Point &x) const {
  if (degree == 0)
    return x - mapping.transform_unit_to_real_cell(cell, unit);
  Tensor<1, dim> way = x - origin;
  if (geometry.is_affine())
    return way - geometry.jacobian(0) * unit;
  for (unsigned int node = 1; node < nodes.size(); ++node)
    way -= basis->shape_value(node, unit) * nodes[node];
  return way;
}

template <int dim>
Tensor<2, dim> CellInverse<dim>::jacobian(const Point &unit) const {
  if (geometry.is_affine())
    return geometry.jacobian(0);
  Tensor<2, dim> sum;
  for (unsigned int node = 1; node < nodes.size(); ++node)
    sum += outer_product(nodes[node], basis->shape_grad(node, unit));
  return sum;
}

template <int dim>
auto CellInverse<dim>::unit_point(const Point &x) const -> std::optional<Point> {
  Point unit;
  for (const Point &node : unit_nodes.get_points())
    unit += node / static_cast<double>(nodes.size());
  for (unsigned int count = 0; count < most_steps && unit.norm() < 10; ++count) {
    const Tensor<2, dim> derivative = jacobian(unit);
    if (!(determinant(derivative) != 0))
      break;
    const Tensor<1, dim> step = invert(derivative) * miss(unit, x);
    // A long step could leave the region in which a curved cell's polynomial has an inverse.
    unit += step / (geometry.is_affine() ? 1 : std::max(1., 2 * step.norm()));
    if (step.norm() < 1e-8 || geometry.is_affine())
      return unit;
  }
  return std::nullopt;
}

/// Gauss-Newton steps in the plane of a simplex on the unit cell. If they end outside of it, the
/// nearest point is on one of its sides.
template <int dim>
auto CellInverse<dim>::nearest_in(const std::vector<Point> &corners, const Point &x) const
    -> Point {
  const unsigned int n = corners.size() - 1;
  Tensor<2, dim> edges;
  Tensor<1, dim> shares;
  for (unsigned int i = 0; i < n; ++i) {
    edges[i] = corners[i + 1] - corners[0];
    shares[i] = 1. / (n + 1);
  }
  bool inside = true;
  for (unsigned int count = 0; count < most_steps && n > 0 && shares.norm() < 10; ++count) {
    const Point unit = corners[0] + shares * edges;
    const Tensor<2, dim> tangents = edges * transpose(jacobian(unit));
    Tensor<2, dim> normal_matrix = tangents * transpose(tangents);
    for (unsigned int i = n; i < dim; ++i)
      normal_matrix[i][i] = normal_matrix[0][0];
    const Tensor<1, dim> step = invert(normal_matrix) * (tangents * miss(unit, x));
    shares += step;
    if (step.norm() < 1e-10)
      break;
  }
  double sum = 0;
  for (unsigned int i = 0; i < n; ++i) {
    sum += shares[i];
    inside = inside && shares[i] >= 0 && sum <= 1;
  }
  Point best = inside ? corners[0] + shares * edges : corners[0];
  for (unsigned int left_out = 0; left_out <= n && !inside; ++left_out) {
    std::vector<Point> side = corners;
    side.erase(side.begin() + left_out);
    if (const Point other = nearest_in(side, x); miss(other, x).norm() < miss(best, x).norm())
      best = other;
  }
  return best;
}

template <int dim>
auto CellInverse<dim>::nearest_on_face(unsigned int face, const Point &x) const -> Point {
  const ReferenceShape<dim> shape = basis->reference_cell();
  std::vector<Point> corners;
  for (unsigned int v = 0; v < (shape.is_hyper_cube() ? 1U << (dim - 1) : dim); ++v) {
    const unsigned int vertex = shape.face_to_cell_vertices(face, v, 1);
    corners.push_back(shape.is_hyper_cube() ? GeometryInfo<dim>::unit_cell_vertex(vertex)
                                            : basis->unit_support_point(vertex));
  }
  if (corners.size() < 4)
    return nearest_in(corners, x);
  const Point first = nearest_in({corners[0], corners[1], corners[2]}, x);
  const Point second = nearest_in({corners[1], corners[2], corners[3]}, x);
  return miss(first, x).norm() < miss(second, x).norm() ? first : second;
}

template class CellInverse<1>;
template class CellInverse<2>;
template class CellInverse<3>;

} // namespace splinewave::internal
