#include "base/collective.h"
#include "space/cell_summands.h"
#include "space/point_terms.h"

#include <deque>

namespace splinewave::internal {

using namespace dealii;

namespace {

/// Evaluates the integrands of algebra/term.h cell by cell, and sorts them by their law.
template <int dim>
class CellSorter {
public:
  explicit CellSorter(Space<dim> &space)
      : space(space), quadrature(space.element.quadrature), medium(space), factors(space),
        at(quadrature.size()), mass_and_stiffness(space, false) {
    for (const Law &law : factors.laws)
      terms.push_back({law, CellSummands<dim>(space, true), {}});
  }

  void add(std::size_t index) {
    const unsigned int *const rows = space.numbering.rows(index);
    evaluate(space.numbering.cells[index]);
    mass_and_stiffness.add(rows, at);
    for (GrowingTerm &term : terms)
      if (!term.at.empty()) {
        term.summands.add(rows, term.at);
        term.at.clear();
        term.cells.push_back(index);
      }
  }

  /// Hands the summands over, once the statistics of all ranks are known. Collective.
  void finish() {
    SpatialMatrices &matrices = *space.matrices;
    std::optional<ConstantQ> &loss = factors.loss;
    const Range sigma = space.statistics.damping;
    const bool uniform = sigma.least == sigma.most && !space.matched_layer && !loss;
    matrices.uniform_damping = uniform ? sigma.most : factors.uniform_sigma;
    matrices.lossy = sigma.most > 0 || loss;
    if (const Range quality = space.statistics.quality_factor; loss)
      space.statistics.quality_error =
          std::max(loss->error_at(quality.least), loss->error_at(quality.most));

    matrices.suits_multigrid = max_over(space.communicator(), stretch) < 200;
    matrices.skewed = space.element.tensor && max_over(space.communicator(), cosine) > 0.55;

    const Layout &layout = space.layout();
    matrices.even_boxes =
        !on_any_rank(space.communicator(),
                     !mass_and_stiffness.has_even_boxes() || layout.n_stored() > layout.n_shared());
    matrices.summands = mass_and_stiffness.take_cells();
    if (space.element.lumped) {
      matrices.lumped = true;
      matrices.lumped_mass = mass_and_stiffness.take_diagonal();
      check_positive(matrices.lumped_mass);
      matrices.summands.insert(matrices.summands.begin(), diagonal_summand(matrices.lumped_mass));
    }
    for (GrowingTerm &term : terms) {
      if (uniform || !on_any_rank(space.communicator(), !term.summands.empty()))
        continue;
      space.cell_terms.push_back({term.law, std::move(term.cells), term.summands.holds_mass(),
                                  term.summands.holds_stiffness()});
      Summands &summands = matrices.term(term.law);
      for (auto &summand : term.summands.take_cells())
        summands.push_back(std::move(summand));
      if (std::vector<double> diagonal = term.summands.take_diagonal(); !diagonal.empty())
        summands.push_back(diagonal_summand(std::move(diagonal)));
    }
  }

private:
  struct GrowingTerm {
    Law law;
    CellSummands<dim> summands;
    /// Empty unless the present cell takes part.
    std::vector<Integrands<dim>> at;
    std::vector<unsigned int> cells = {};
  };

  Integrands<dim> &integrands(unsigned int term, unsigned int q) {
    terms[term].at.resize(at.size());
    return terms[term].at[q];
  }

  void check_positive(const std::vector<double> &masses) const {
    if (on_any_rank(space.communicator(),
                    std::any_of(masses.begin(), masses.end(), [](double m) { return m < 0; })))
      throw InputError("Space/Mass", "the medium varies so fast beside a hanging node that the "
                                     "lumped mass is negative; use the consistent one");
  }

  void evaluate(const Cell<dim> &cell) {
    auto &statistics = space.statistics;
    statistics.projected_cells += medium.reinit(cell) ? 1 : 0;
    const CellGeometry<dim> &geometry = medium.geometry();
    const double edge = medium.longest_edge();
    factors.reinit(cell, medium);
    const bool same_everywhere = geometry.is_affine() && medium.is_constant() && factors.is_plain();
    double measure = 0;
    double volume = 0;
    double slowest = no_values.least;
    Tensor<2, dim> inverse;
    Tensor<2, dim> metric;
    for (unsigned int q = 0; q < at.size(); ++q) {
      if (q == 0 || !geometry.is_affine()) {
        volume = geometry.determinant(q);
        inverse = invert(geometry.jacobian(q));
        metric = volume * inverse * transpose(inverse);
        for (unsigned int d = 1; d < dim; ++d)
          for (unsigned int e = 0; e < d; ++e)
            cosine =
                std::max(cosine, std::abs(metric[d][e]) / std::sqrt(metric[d][d] * metric[e][e]));
      }
      measure += quadrature.weight(q) * volume;
      if (q > 0 && same_everywhere) {
        at[q] = at[0];
        continue;
      }
      const Medium &here = medium.at(q);
      at[q] = {here.m * volume, medium.is_anisotropic()
                                    ? volume * inverse * medium.k(q) * transpose(inverse)
                                    : here.k * metric};
      factors.evaluate(medium.point(q), here);
      at[q].mass *= factors.of_mass;
      at[q].stiffness *= factors.of_stiffness;
      add_fractions(q, factors.of_stiffness * volume, inverse);
      widen(statistics.damping, factors.sigma);
      widen(statistics.quality_factor, here.quality);
      slowest = std::min(slowest, here.speed);
      widen(statistics.wave_speed, here.speed);
      widen(statistics.density, here.density);
    }
    statistics.volume += measure;
    // About the squared ratio of the longest edge to the least height.
    stretch = std::max(stretch, edge * edge * trace(metric) / volume / dim);
    widen(statistics.cell_crossing_time, edge / slowest);
  }

  void add_fractions(unsigned int q, double volume, const Tensor<2, dim> &inverse_jacobian) {
    for (const auto &[term, axis, factor] : factors.fractions)
      if (axis == MatchedLayer::of_mass) {
        integrands(term, q).mass += factor * at[q].mass;
      } else if (axis == MatchedLayer::of_stiffness) {
        integrands(term, q).stiffness += factor * at[q].stiffness;
      } else {
        const Tensor<1, dim> slope = along_axis(inverse_jacobian, axis);
        integrands(term, q).stiffness +=
            factor * medium.k(q)[axis][axis] * volume * outer_product(slope, slope);
      }
  }

  Space<dim> &space;
  const Quadrature<dim> &quadrature;
  CellMedium<dim> medium;
  PointTerms<dim> factors;
  double stretch = 0;
  /// The largest between two faces of a cell.
  double cosine = 0;

  /// Of M and K.
  std::vector<Integrands<dim>> at;
  CellSummands<dim> mass_and_stiffness;
  /// The first is the damping.
  std::deque<GrowingTerm> terms;
};

} // namespace

template <int dim>
void add_cells(Space<dim> &space) {
  const MPI_Comm communicator = space.communicator();
  auto &statistics = space.statistics;
  statistics = {0, no_values, no_values, no_values, no_values};
  statistics.quality_factor = no_values;
  CellSorter<dim> sorter(space);
  collectively(communicator, [&] {
    for (std::size_t cell = 0; cell < space.numbering.cells.size(); ++cell)
      sorter.add(cell);
  });
  statistics.volume = sum_over(communicator, statistics.volume);
  statistics.projected_cells = sum_over(communicator, 1. * statistics.projected_cells);
  if (space.matched_layer) {
    statistics.layer_thickness = space.matched_layer->thickness();
    statistics.cells_across_layer = space.matched_layer->cells_across();
  }
  for (Range *range : {&statistics.wave_speed, &statistics.density, &statistics.damping,
                       &statistics.cell_crossing_time, &statistics.quality_factor})
    *range = {min_over(communicator, range->least), max_over(communicator, range->most)};
  sorter.finish();
}

template void add_cells(Space<1> &);
template void add_cells(Space<2> &);
template void add_cells(Space<3> &);

} // namespace splinewave::internal
