#include "space/cell_medium.h"

namespace splinewave::internal {

using namespace dealii;

template <int dim>
CellMedium<dim>::CellMedium(const Space<dim> &space)
    : space(space),
      constant(space.data.wave_speed.constant_value() && space.data.density.constant_value() &&
               space.data.damping.constant_value() && space.data.quality_factor.constant_value()),
      mapped(space.geometry(space.element.quadrature)) {}

template <int dim>
void CellMedium<dim>::sample(const Cell<dim> &cell) {
  mapped.reinit(cell);
  centre = cell->center();
  edge = 0;
  if constexpr (dim == 1)
    edge = cell->diameter();
  else
    for (const unsigned int line : cell->line_indices())
      edge = std::max(edge, cell->line(line)->diameter());
  values.clear();
  tensors.clear();
  for (unsigned int q = 0; q < (constant ? 1 : space.element.quadrature.size()); ++q)
    values.emplace_back(space.data, point(q), cell->material_id());
}

template <int dim>
bool CellMedium<dim>::reinit(const Cell<dim> &cell) {
  sample(cell);
  const auto &data = space.data;
  const bool projects = data.medium_resolution > 0 &&
                        edge > (1 + 1e-6) * space.element.fe.degree * data.medium_resolution &&
                        !(data.wave_speed.constant_value() && data.density.constant_value());
  if (projects)
    project(cell);
  return projects;
}

template <int dim>
Tensor<2, dim> CellMedium<dim>::k(unsigned int q) const {
  return is_anisotropic() ? tensors[q] : at(q).k * Tensor<2, dim>(unit_symmetric_tensor<dim>());
}

/// Gauss points are pi / 2 times their mean distance apart in the middle, so it takes about that
/// many for each length of the resolution. Counts grow by quarters, so that cells share few rules.
template <int dim>
FineRule<dim> &CellMedium<dim>::fine_rule() {
  constexpr unsigned int enough = dim == 1 ? 400 : dim == 2 ? 150 : 32;
  const bool parallelogram = space.element.tensor && mapped.is_affine();
  typename FineRule<dim>::Counts counts = {};
  for (unsigned int d = 0; d < dim; ++d) {
    const double length = parallelogram ? transpose(mapped.jacobian(0))[d].norm() : edge;
    const double wanted = std::min<double>(enough, 1.48 * length / space.data.medium_resolution);
    counts[d] = space.element.fe.degree + 2;
    while (counts[d] < wanted)
      counts[d] += std::max(1U, counts[d] / 4);
  }
  if (rules.size() >= 32 && rules.count(counts) == 0)
    rules.clear();
  return rules.try_emplace(counts, space, counts).first->second;
}

template <int dim>
void CellMedium<dim>::project(const Cell<dim> &cell) {
  FineRule<dim> &rule = fine_rule();
  rule.reinit(cell);
  const types::material_id material = cell->material_id();
  std::vector<double> masses(rule.points().size());
  std::vector<double> moduli(masses.size());
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const Medium medium(space.data, rule.points()[i], material);
    masses[i] = medium.m;
    moduli[i] = medium.k;
  }
  const std::vector<double> m = rule.project(std::move(masses), &mapped);
  const std::vector<double> along = rule.project(moduli);
  for (unsigned int q = 0; q < values.size(); ++q) {
    values[q].m = m[q];
    values[q].k = along[q];
  }
  if (FineRule<dim>::is_constant(moduli))
    return;

  const Tensor<2, dim> across = rule.across_layers(moduli);
  for (double &modulus : moduli)
    modulus = 1 / modulus;
  const std::vector<double> compliances = rule.project(std::move(moduli));
  tensors.resize(values.size());
  for (unsigned int q = 0; q < values.size(); ++q) {
    const bool diagonal =
        space.matched_layer && space.matched_layer->reaches(position_of<dim>(point(q)), 0);
    for (unsigned int d = 0; d < dim; ++d) {
      for (unsigned int e = 0; e < dim; ++e)
        tensors[q][d][e] = diagonal && d != e ? 0 : (1 / compliances[q] - along[q]) * across[d][e];
      tensors[q][d][d] += along[q];
    }
  }
}

template class CellMedium<1>;
template class CellMedium<2>;
template class CellMedium<3>;

} // namespace splinewave::internal
