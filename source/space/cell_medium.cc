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
  samples.clear();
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
    const Medium &medium = samples.emplace_back(space.data, rule.points()[i], material);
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

  across = rule.across_layers(moduli);
  for (double &modulus : moduli)
    modulus = 1 / modulus;
  compliances = rule.project(std::move(moduli));
  tensors.resize(values.size());
  for (unsigned int q = 0; q < values.size(); ++q) {
    const bool diagonal = keeps_diagonal(q);
    for (unsigned int d = 0; d < dim; ++d) {
      for (unsigned int e = 0; e < dim; ++e)
        tensors[q][d][e] = diagonal && d != e ? 0 : (1 / compliances[q] - along[q]) * across[d][e];
      tensors[q][d][d] += along[q];
    }
  }
}

/// Where k is constant the two means differ only at second order, so N has no part in it.
template <int dim>
void CellMedium<dim>::pull_back(const std::vector<double> &by_m, std::vector<Tensor<2, dim>> by_k,
                                const Visitor &visit) {
  if (samples.empty()) {
    for (unsigned int q = 0; q < by_m.size(); ++q)
      visit(point(q), at(q), by_m[q], trace(by_k[q]));
    return;
  }
  std::vector<double> by_along(by_k.size()), by_compliance(by_k.size());
  Tensor<2, dim> by_across;
  for (unsigned int q = 0; q < by_k.size(); ++q) {
    by_along[q] = trace(by_k[q]);
    if (!is_anisotropic())
      continue;
    for (unsigned int d = 0; d < dim * dim && keeps_diagonal(q); ++d)
      by_k[q][d / dim][d % dim] *= d / dim == d % dim ? 1 : 0;
    const double by_harmonic = scalar_product(by_k[q], across);
    by_along[q] -= by_harmonic;
    by_compliance[q] = -by_harmonic / (compliances[q] * compliances[q]);
    by_across += (1 / compliances[q] - values[q].k) * by_k[q];
  }
  std::vector<double> masses, moduli, inverses;
  for (const Medium &sample : samples) {
    masses.push_back(sample.m);
    moduli.push_back(sample.k);
    inverses.push_back(1 / sample.k);
  }
  const FineRule<dim> &rule = fine_rule();
  const std::vector<double> by_masses = rule.pull_back(masses, by_m, &mapped);
  std::vector<double> by_moduli = rule.pull_back(moduli, by_along);
  if (is_anisotropic()) {
    const std::vector<double> by_inverses = rule.pull_back(inverses, by_compliance);
    for (std::size_t i = 0; i < samples.size(); ++i)
      by_moduli[i] -= by_inverses[i] * inverses[i] * inverses[i];
    rule.pull_back_across_layers(moduli, by_across, by_moduli);
  }
  for (std::size_t i = 0; i < samples.size(); ++i)
    visit(rule.points()[i], samples[i], by_masses[i], by_moduli[i]);
}

template class CellMedium<1>;
template class CellMedium<2>;
template class CellMedium<3>;

} // namespace splinewave::internal
