#pragma once

#include "io/mesh/mesh.h"
#include "space/deal_ii_tools.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>

namespace splinewave::testing {

/// Integrals over a mesh, by deal.II's own quadrature.
template <int dim>
class Measures {
public:
  explicit Measures(const internal::Mesh<dim> &mesh) : mesh(mesh) {
    using namespace dealii;
    const FiniteElement<dim> &element = mesh.finite_element();
    FEValues<dim> values(mesh.mapping(), element, gauss_rule<dim>(), update_JxW_values);
    FEFaceValues<dim> face_values(mesh.mapping(), element, gauss_rule<dim - 1>(),
                                  update_JxW_values | update_quadrature_points |
                                      update_normal_vectors);
    for (const auto &cell : mesh.triangulation().active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      for (const double weight : values.get_JxW_values()) {
        volumes[cell->material_id()] += weight;
        least_weight = std::min(least_weight, weight);
      }
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face)) {
          face_values.reinit(cell, face);
          for (const unsigned int q : face_values.quadrature_point_indices()) {
            areas[cell->face(face)->boundary_id()] += face_values.JxW(q);
            flux +=
                face_values.quadrature_point(q) * face_values.normal_vector(q) * face_values.JxW(q);
          }
        }
    }
  }

  double volume(const std::string &word = "all") const {
    return sum(volumes, mesh.material_ids(word, "material"));
  }
  double area(const std::string &word = "all") const {
    return sum(areas, mesh.boundary_ids(word, "boundary"));
  }
  /// By the divergence theorem. It is the volume only if the cells fit together.
  double enclosed_volume() const { return sum({{0, flux}}, {0}) / dim; }
  bool is_positive() const { return least_weight > 0; }

private:
  template <int n>
  dealii::Quadrature<n> gauss_rule() const {
    if constexpr (n > 1)
      if (!mesh.finite_element().reference_cell().is_hyper_cube())
        return dealii::QGaussSimplex<n>(4);
    return dealii::QGauss<n>(4);
  }

  double sum(std::map<unsigned int, double> parts, const std::set<unsigned int> &ids) const {
    double local = 0;
    for (const unsigned int id : ids)
      local += parts[id];
    return dealii::Utilities::MPI::sum(local, internal::communicator_of(mesh.triangulation()));
  }

  const internal::Mesh<dim> &mesh;
  std::map<unsigned int, double> volumes;
  std::map<unsigned int, double> areas;
  double flux = 0;
  double least_weight = 1;
};

/// How far the support points of neighbours, and of hanging nodes, lie from where they should.
template <int dim>
double largest_gap(const internal::Mesh<dim> &mesh) {
  using namespace dealii;
  const FiniteElement<dim> &element = mesh.finite_element();
  DoFHandler<dim> dofs(mesh.triangulation());
  dofs.distribute_dofs(element);
  FEValues<dim> values(mesh.mapping(), element, Quadrature<dim>(element.get_unit_support_points()),
                       update_quadrature_points);
  std::map<types::global_dof_index, Point<dim>> points;
  std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
  double gap = 0;
  for (const auto &cell : dofs.active_cell_iterators())
    if (!cell->is_artificial()) {
      values.reinit(cell);
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i) {
        const Point<dim> &point = values.quadrature_point(i);
        gap = std::max(gap, points.emplace(indices[i], point).first->second.distance(point));
      }
      for (const unsigned int vertex : cell->vertex_indices())
        gap = std::max(gap, cell->vertex(vertex).distance(values.quadrature_point(vertex)));
    }
  AffineConstraints<double> constraints;
  DoFTools::make_hanging_node_constraints(dofs, constraints);
  for (const auto &line : constraints.get_lines()) {
    Point<dim> interpolated;
    for (const auto &[index, weight] : line.entries)
      interpolated += weight * points.at(index);
    gap = std::max(gap, interpolated.distance(points.at(line.index)));
  }
  return gap;
}

} // namespace splinewave::testing
