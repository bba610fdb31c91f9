#include "space/medium.h"
#include "space/space.h"

namespace splinewave::internal {

using namespace dealii;

template <int dim>
FacePoints<dim>::FacePoints(const Space<dim> &space, const std::vector<Face> &faces,
                            const Quadrature<dim - 1> &rule)
    : per_face(rule.size()) {
  if (faces.empty())
    return;
  const ReferenceElement<dim> &element = space.element;
  FEFaceValues<dim> on_face(space.mapping, element.fe, rule,
                            update_values | update_quadrature_points | update_JxW_values |
                                update_normal_vectors);
  for (const Face &face : faces) {
    const Cell<dim> &cell = space.numbering.cells[face.cell];
    on_face.reinit(cell, face.number);
    for (unsigned int q = 0; q < per_face; ++q) {
      points.push_back(snapped(on_face.quadrature_point(q), cell));
      weights.push_back(on_face.JxW(q));
      normals.push_back(on_face.normal_vector(q));
      for (const unsigned int node : element.face_nodes[face.number])
        if (const double value = on_face.shape_value(element.dof_of_node[node], q);
            !element.lumped || value > 0.5)
          values.add(space.numbering.rows(face.cell)[node], element.lumped ? 1 : value);
      values.end_row();
    }
  }
}

/// The points of a face list the same nodes, or with a lumped mass one node each.
template <int dim>
SparseRows FacePoints<dim>::mass(const std::vector<double> &factors, std::size_t n_stored) const {
  Entries entries;
  bool is_open = false;
  for (std::size_t q = 0; q < weights.size(); ++q) {
    const std::size_t n = values.start[q + 1] - values.start[q];
    is_open = is_open && q % per_face != 0 && n > 1;
    if (factors[q] == 0)
      continue;
    const unsigned int *const rows = &values.column[values.start[q]];
    const double *const shapes = &values.value[values.start[q]];
    for (std::size_t k = 0; k < n * n && !is_open; ++k)
      entries.push_back({rows[k / n], rows[k % n], 0});
    is_open = true;
    Triplet *const matrix = &entries[entries.size() - n * n];
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j)
        matrix[i * n + j].number += weights[q] * factors[q] * shapes[i] * shapes[j];
  }
  return compress(entries, n_stored);
}

template <int dim>
std::vector<double> FacePoints<dim>::impedances(const Space<dim> &space,
                                                const std::vector<Face> &faces) const {
  std::vector<double> result(points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    const Cell<dim> &cell = space.numbering.cells[faces[q / per_face].cell];
    const Medium medium(space.data, nudged(points[q], cell->center()), cell->material_id());
    result[q] = medium.m * medium.speed;
  }
  return result;
}

template struct FacePoints<1>;
template struct FacePoints<2>;
template struct FacePoints<3>;

} // namespace splinewave::internal
