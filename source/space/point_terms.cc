#include "space/point_terms.h"

namespace splinewave::internal {

template <int dim>
PointTerms<dim>::PointTerms(const Space<dim> &space)
    : laws(space.matched_layer ? space.matched_layer->laws() : std::vector<Law>{damping_law}),
      uniform_sigma(space.data.damping.constant_value().value_or(0)), space(space) {
  if (const auto &data = space.data; data.quality_factor.constant_value() != HUGE_VAL) {
    const double reference = data.reference_frequency;
    const Range band = data.frequency_band.least == 0 && data.frequency_band.most == 0
                           ? Range{reference / 8, reference * 15 / 4}
                           : data.frequency_band;
    loss.emplace(data.equation, reference, band.least, band.most, laws);
  }
}

template <int dim>
void PointTerms<dim>::reinit(const Cell<dim> &cell, const CellMedium<dim> &medium) {
  // Unlike the centre of the vertices, that of the points follows a mapping that moves them.
  const unsigned int n_points = space.element.quadrature.size();
  dealii::Point<dim> sum;
  for (unsigned int q = 0; q < n_points && space.matched_layer; ++q)
    sum += medium.geometry().point(q);
  centre =
      position_of<dim>(space.matched_layer ? sum / static_cast<double>(n_points) : cell->center());
  const double radius = dim * medium.longest_edge();
  damped = space.damping_layer && space.damping_layer->reaches(centre, radius);
  matched = space.matched_layer && space.matched_layer->reaches(centre, radius);
}

template <int dim>
void PointTerms<dim>::evaluate(const dealii::Point<dim> &x, const Medium &here) {
  sigma = here.sigma;
  if (damped && space.damping_layer)
    sigma += space.damping_layer->damping(position_of<dim>(x), here.speed);
  fractions.clear();
  double rate = sigma;
  if (matched && space.matched_layer)
    rate += space.matched_layer->expand(position_of<dim>(x), centre, here.sigma, fractions);
  if (loss) {
    loss->reinit(here.quality);
    loss->relax(rate, fractions);
    (space.data.equation == Equation::pressure ? of_mass : of_stiffness) = loss->instant();
  }
  if (rate != uniform_sigma)
    fractions.push_back({0, MatchedLayer::of_mass, rate - uniform_sigma});
}

template class PointTerms<1>;
template class PointTerms<2>;
template class PointTerms<3>;

} // namespace splinewave::internal
