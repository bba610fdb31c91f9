#include "space/cell_geometry.h"

#include <splinewave/error.h>

#include "base/message.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <numeric>

namespace splinewave::internal {

using namespace dealii;

namespace {

std::vector<double> coordinates(const Quadrature<1> &rule) {
  std::vector<double> result;
  for (const Point<1> &x : rule.get_points())
    result.push_back(x[0]);
  return result;
}

template <int dim>
void set_up_tensor_product(ReferenceElement<dim> &element, const FE_Q<dim> &fe) {
  const unsigned int n = fe.degree + 1;
  if (n > kernel::max_points)
    throw InputError("Space/Degree",
                     message("the most is ", kernel::max_points - 1, ", not ", fe.degree));
  element.dof_of_node = fe.get_poly_space_numbering_inverse();
  const Quadrature<1> rule =
      element.lumped ? Quadrature<1>(QGaussLobatto<1>(n)) : Quadrature<1>(QGauss<1>(n));
  std::vector<double> nodes(n);
  for (unsigned int i = 0; i < n; ++i)
    nodes[i] = fe.unit_support_point(element.dof_of_node[i])[0];
  for (unsigned int i = 0; i < n; ++i) {
    if (std::abs(nodes[i] + nodes[n - 1 - i] - 1) > 1e-14)
      throw InputError("Space/Element", "the nodes of FE_Q must be symmetric about its centre");
    if (element.lumped && std::abs(nodes[i] - rule.point(i)[0]) > 1e-14)
      throw InputError("Space/Mass", "a lumped mass needs FE_Q on its Gauss-Lobatto nodes");
  }
  element.quadrature = Quadrature<dim>(rule);
  if constexpr (dim > 1)
    element.face_quadrature = Quadrature<dim - 1>(rule);
  else
    element.face_quadrature = QGauss<0>(1);
  element.tensor.emplace(dim, nodes, coordinates(rule), rule.get_weights(), element.lumped);
}

template <int dim>
Quadrature<dim> simplex_rule(unsigned int degree, bool lumped) {
  if (!lumped)
    return QWitherdenVincentSimplex<dim>(degree + 1);
  std::vector<Point<dim>> vertices(dim + 1);
  for (unsigned int d = 0; d < dim; ++d)
    vertices[d + 1][d] = 1;
  return {vertices, std::vector<double>(dim + 1, dim == 1 ? 1. / 2 : dim == 2 ? 1. / 6 : 1. / 24)};
}

template <int dim>
void set_up_simplex(ReferenceElement<dim> &element) {
  if (element.lumped && element.fe.degree > 1)
    throw InputError("Space/Mass", "triangles and tetrahedra have a lumped mass only at degree 1; "
                                   "at higher degrees it would not be positive, so use SplitMesh");
  element.dof_of_node.resize(element.fe.n_dofs_per_cell());
  std::iota(element.dof_of_node.begin(), element.dof_of_node.end(), 0);
  element.quadrature = simplex_rule<dim>(element.fe.degree, element.lumped);
  if constexpr (dim > 1)
    element.face_quadrature = simplex_rule<dim - 1>(element.fe.degree, element.lumped);
  else
    element.face_quadrature = QGauss<0>(1);
}

/// Whether a point of the unit cell lies on one of its faces.
template <int dim>
bool on_face(const ReferenceShape<dim> &shape, unsigned int face, const Point<dim> &x) {
  if (shape.is_hyper_cube())
    return std::abs(x[face / 2] - face % 2) < 1e-12;
  // The barycentric coordinates of the face's vertices add up to 1, in whichever orientation.
  double sum = 0;
  for (unsigned int vertex = 0; vertex < dim; ++vertex)
    sum += shape.d_linear_shape_function(x, shape.face_to_cell_vertices(face, vertex, 1));
  return std::abs(sum - 1) < 1e-12;
}

} // namespace

template <int dim>
ReferenceElement<dim>::ReferenceElement(const FiniteElement<dim> &fe, MassMatrix mass)
    : fe(fe), lumped(mass == MassMatrix::lumped) {
  if (const auto *const tensor_product = dynamic_cast<const FE_Q<dim> *>(&fe))
    set_up_tensor_product(*this, *tensor_product);
  else if (dynamic_cast<const FE_SimplexP<dim> *>(&fe) != nullptr)
    set_up_simplex(*this);
  else
    throw InputError("Space/Element", fe.get_name() + " is neither FE_Q nor FE_SimplexP; for "
                                                      "others, pass assembled matrices");
  std::vector<Point<dim>> points;
  face_nodes.resize(fe.reference_cell().n_faces());
  for (unsigned int node = 0; node < size(); ++node) {
    points.push_back(fe.unit_support_point(dof_of_node[node]));
    for (unsigned int face = 0; face < face_nodes.size(); ++face)
      if (on_face(fe.reference_cell(), face, points.back()))
        face_nodes[face].push_back(node);
  }
  nodes = Quadrature<dim>(points, std::vector<double>(size(), 1.));
}

template <int dim>
unsigned int polynomial_degree(const Mapping<dim> &mapping) {
  if (const auto *const polynomial = dynamic_cast<const MappingQ<dim> *>(&mapping))
    return polynomial->get_degree();
  if (const auto *const simplicial = dynamic_cast<const MappingFE<dim> *>(&mapping))
    return simplicial->get_degree();
  return dynamic_cast<const MappingCartesian<dim> *>(&mapping) != nullptr ? 1 : 0;
}

template <int dim>
CellGeometry<dim>::CellGeometry(const Mapping<dim> &mapping, const Quadrature<dim> &quadrature,
                                const ReferenceShape<dim> &shape)
    : mapping(mapping), quadrature(quadrature), straight(is_straight(mapping)),
      simplex(!shape.is_hyper_cube()), no_element(std::make_unique<FE_Nothing<dim>>(shape)) {}

template <int dim>
bool CellGeometry<dim>::find_affine_map(const Cell<dim> &cell) {
  const auto moved = mapping.preserves_vertex_locations() ? decltype(mapping.get_vertices(cell))()
                                                          : mapping.get_vertices(cell);
  const auto vertex = [&](unsigned int v) { return moved.empty() ? cell->vertex(v) : moved[v]; };
  origin = vertex(0);
  double shortest = std::numeric_limits<double>::max();
  for (unsigned int d = 0; d < dim; ++d) {
    const Tensor<1, dim> edge = vertex(simplex ? d + 1 : 1U << d) - origin;
    shortest = std::min(shortest, edge.norm());
    for (unsigned int e = 0; e < dim; ++e)
      edges[e][d] = edge[e];
  }
  for (unsigned int v = 3; !simplex && v < 1U << dim; ++v)
    if (vertex(v).distance(origin + edges * GeometryInfo<dim>::unit_cell_vertex(v)) >
        1e-13 * shortest + 1e-15 * origin.norm())
      return false;
  return true;
}

template <int dim>
void CellGeometry<dim>::reinit(const Cell<dim> &cell) {
  affine = straight && find_affine_map(cell);
  if (affine)
    return;
  if (!values)
    values = std::make_unique<FEValues<dim>>(mapping, *no_element, quadrature,
                                             update_quadrature_points | update_jacobians);
  values->reinit(typename Triangulation<dim>::cell_iterator(cell));
}

template <int dim>
double CellGeometry<dim>::determinant(unsigned int q) const {
  const double volume = dealii::determinant(jacobian(q));
  if (!(volume > 0))
    throw InputError("Mesh", "a cell is inverted or has no volume at " +
                                 position_text(position_of<dim>(point(q)), dim));
  return volume;
}

template struct ReferenceElement<1>;
template struct ReferenceElement<2>;
template struct ReferenceElement<3>;
template unsigned int polynomial_degree(const Mapping<1> &);
template unsigned int polynomial_degree(const Mapping<2> &);
template unsigned int polynomial_degree(const Mapping<3> &);
template class CellGeometry<1>;
template class CellGeometry<2>;
template class CellGeometry<3>;

} // namespace splinewave::internal
