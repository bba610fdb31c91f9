#include "base/collective.h"
#include "space/derivative/correlations.h"
#include "space/point_terms.h"

namespace splinewave::internal {

using namespace dealii;

namespace {

/// Retraces CellSorter of space/cell_matrices.cc, from the integrands of a cell to its m and k.
template <int dim>
class CellDerivatives {
public:
  /// Collective.
  explicit CellDerivatives(const Correlations<dim> &correlations)
      : space(correlations.space), medium(space), factors(space), terms(factors.laws.size()) {
    plain = {&correlations.plain, lumped_masses(correlations.plain.mass, nullptr, nullptr)};
    for (std::size_t i = 0; i < space.cell_terms.size(); ++i) {
      const CellTerm &given = space.cell_terms[i];
      const std::size_t number =
          std::find(factors.laws.begin(), factors.laws.end(), given.law) - factors.laws.begin();
      const Support &support = space.matrices->supports()[space.matrices->number_of(given.law)];
      const auto &sums = correlations.of_cell_terms[i];
      terms[number] = {&sums, lumped_masses(sums.mass, &support, &given.cells), &given.cells};
    }
  }

  void visit_cell(std::size_t index, const SampleVisitor<dim> &visit) {
    const Cell<dim> &cell = space.numbering.cells[index];
    medium.reinit(cell);
    factors.reinit(cell, medium);
    plain.place = index;
    for (Part &term : terms)
      if (term.cells != nullptr)
        term.place =
            std::lower_bound(term.cells->begin(), term.cells->end(), index) - term.cells->begin();
    const Quadrature<dim> &quadrature = space.element.quadrature;
    std::vector<double> by_m(quadrature.size());
    std::vector<Tensor<2, dim>> by_k(quadrature.size());
    for (unsigned int q = 0; q < quadrature.size(); ++q) {
      const double volume = quadrature.weight(q) * medium.geometry().determinant(q);
      factors.evaluate(medium.point(q), medium.at(q));
      by_m[q] = volume * mass_derivative(q);
      by_k[q] = volume * stiffness_derivative(q, invert(medium.geometry().jacobian(q)));
      if (factors.follows_speed()) {
        Medium slower = medium.at(q);
        slower.speed /= 2;
        factors.evaluate(medium.point(q), slower);
        const double by_speed = (by_m[q] - volume * mass_derivative(q)) / slower.speed;
        visit(medium.point(q), cell->material_id(), slower.m * by_speed, 0);
      }
    }
    medium.pull_back(
        by_m, by_k, [&](const Point<dim> &x, const Medium &sample, double of_m, double of_k) {
          const auto [by_speed, by_density] = sample.derivatives(space.data.equation, of_m, of_k);
          visit(x, cell->material_id(), by_speed, by_density);
        });
  }

private:
  /// The sums of a matrix, which M and K have on all cells and rows.
  struct Part {
    const typename Correlations<dim>::Sums *sums = nullptr;
    /// With a lumped mass, its sums at the points of its cells.
    std::vector<double> lumped;
    const std::vector<unsigned int> *cells = nullptr;
    /// Of the present cell among its cells.
    std::size_t place = 0;
  };

  /// A lumped mass is condensed, so its derivative is expanded.
  std::vector<double> lumped_masses(const std::vector<double> &sums, const Support *support,
                                    const std::vector<unsigned int> *cells) const {
    if (!space.element.lumped)
      return {};
    MultiVector all = space.layout().vector();
    for (std::size_t i = 0; i < sums.size(); ++i)
      all(support != nullptr ? support->owned[i] : i) = sums[i];
    space.layout().expand(all);
    std::vector<double> at_points;
    for (std::size_t i = 0; i < (cells != nullptr ? cells->size() : space.numbering.cells.size());
         ++i)
      for (unsigned int q = 0; q < space.element.quadrature.size(); ++q)
        at_points.push_back(all(space.numbering.rows(cells != nullptr ? (*cells)[i] : i)[q]));
    return at_points;
  }

  double mass_of(const Part &part, unsigned int q) const {
    if (part.sums == nullptr)
      return 0;
    const std::vector<double> &sums = space.element.lumped ? part.lumped : part.sums->mass;
    return sums.empty() ? 0 : sums[part.place * space.element.quadrature.size() + q];
  }

  Tensor<2, dim> stiffness_of(const Part &part, unsigned int q) const {
    Tensor<2, dim> sums;
    if (part.sums == nullptr || part.sums->stiffness.empty())
      return sums;
    std::size_t k =
        (part.place * space.element.quadrature.size() + q) * Correlations<dim>::n_entries;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = d; e < dim; ++e)
        sums[d][e] = sums[e][d] = part.sums->stiffness[k++] / (e > d ? 2 : 1);
    return sums;
  }

  double mass_derivative(unsigned int q) const {
    double sum = mass_of(plain, q);
    for (const auto &[term, axis, factor] : factors.fractions)
      if (axis == MatchedLayer::of_mass)
        sum += factor * mass_of(terms[term], q);
    return factors.of_mass * sum;
  }

  Tensor<2, dim> stiffness_derivative(unsigned int q,
                                      const Tensor<2, dim> &inverse_jacobian) const {
    Tensor<2, dim> on_unit_cell = stiffness_of(plain, q);
    Tensor<2, dim> on_axes;
    for (const auto &[term, axis, factor] : factors.fractions)
      if (axis == MatchedLayer::of_stiffness)
        on_unit_cell += factor * stiffness_of(terms[term], q);
      else if (axis != MatchedLayer::of_mass) {
        const Tensor<1, dim> slope = along_axis(inverse_jacobian, axis);
        on_axes[axis][axis] += factor * (slope * stiffness_of(terms[term], q) * slope);
      }
    return factors.of_stiffness *
           (transpose(inverse_jacobian) * on_unit_cell * inverse_jacobian + on_axes);
  }

  const Space<dim> &space;
  CellMedium<dim> medium;
  PointTerms<dim> factors;
  Part plain;
  /// For each of PointTerms::laws.
  std::vector<Part> terms;
};

template <int dim>
void visit_faces(const Correlations<dim> &correlations, std::size_t number,
                 const SampleVisitor<dim> &visit) {
  const Space<dim> &space = correlations.space;
  const FaceTerm &term = space.face_terms[number];
  const FacePoints<dim> &at = correlations.face_points[number];
  for (std::size_t q = 0; q < term.factors.size(); ++q) {
    const Cell<dim> &cell = space.numbering.cells[term.faces[q / at.per_face].cell];
    const Point<dim> x = nudged(at.points[q], cell->center());
    const Medium sample(space.data, x, cell->material_id());
    const double half = at.weights[q] * term.factors[q] * correlations.of_face_terms[number][q] / 2;
    const auto [by_speed, by_density] =
        sample.derivatives(space.data.equation, half / sample.m, half / sample.k);
    visit(x, cell->material_id(), by_speed, by_density);
  }
}

} // namespace

template <int dim>
void pull_back(const Correlations<dim> &correlations, const SampleVisitor<dim> &visit) {
  const Space<dim> &space = correlations.space;
  CellDerivatives<dim> cells(correlations);
  collectively(space.communicator(), [&] {
    for (std::size_t cell = 0; cell < space.numbering.cells.size(); ++cell)
      cells.visit_cell(cell, visit);
    for (std::size_t term = 0; term < space.face_terms.size(); ++term)
      visit_faces(correlations, term, visit);
  });
}

template void pull_back(const Correlations<1> &, const SampleVisitor<1> &);
template void pull_back(const Correlations<2> &, const SampleVisitor<2> &);
template void pull_back(const Correlations<3> &, const SampleVisitor<3> &);

} // namespace splinewave::internal
