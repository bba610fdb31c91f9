#include <splinewave/error.h>
#include <splinewave/spacetime/solution.h>

#include "base/collective.h"
#include "base/message.h"
#include "space/point_weights.h"
#include "spacetime/slab_data.h"

namespace splinewave {

using namespace internal;

template <int dim>
Solution<dim>::Solution(Discretization<dim> space, std::vector<Slab> slabs)
    : discretization(std::move(space)), pieces(std::move(slabs)) {
  if (pieces.empty())
    throw InputError("Solution", "it needs at least one slab");
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (&pieces[i].implementation().matrices.implementation() !=
        discretization.implementation().matrices.get())
      throw InputError("Solution", "a slab was solved on another Discretization");
    if (i > 0 && pieces[i].time().start() != pieces[i - 1].time().end())
      throw InputError("Solution", "each slab must start where the one before ends");
  }
}

template <int dim>
const Slab &Solution<dim>::slab_at(double t) const {
  const double round_off = 1e-14 * std::max(std::abs(start()), std::abs(end()));
  if (!(t >= start() - round_off && t <= end() + round_off))
    throw InputError(
        "time", message(t, " lies outside the solution, which runs from ", start(), " to ", end()));
  return *std::partition_point(pieces.begin(), pieces.end() - 1,
                               [t](const Slab &slab) { return slab.time().end() < t; });
}

namespace {

/// Takes off the round-off that slab_at() lets through.
double within(const Slab &slab, double t) {
  return std::clamp(t, slab.time().start(), slab.time().end());
}

template <int dim>
auto field_of(const Solution<dim> &solution, double t, unsigned int derivative) {
  const Slab &slab = solution.slab_at(t);
  return solution.space().to_dof_vector(slab.at(within(slab, t), derivative));
}

/// The time coefficients at the points. Column 0 holds the initial value.
MultiVector restricted_to(const PointWeights &weights, const SlabData &slab) {
  const unsigned int n = slab.change.columns();
  MultiVector result(weights.n_rows(), weights.n_rows(), n + 1);
  for (std::size_t point = 0; point < weights.n_rows(); ++point)
    weights.for_row(point, [&](unsigned int row, double weight) {
      double *const to = result.row(point);
      to[0] += weight * slab.initial[row];
      kernel::select().combine(to + 1, 1, to + 1, weight, slab.change.row(row), n);
    });
  sum_over(slab.matrices.communicator(), result.row(), result.size());
  return result;
}

template <int dim>
std::vector<std::vector<double>>
sample_at(const PointWeights &weights, const Solution<dim> &solution,
          const std::vector<double> &times, unsigned int derivative) {
  std::vector<std::vector<double>> samples;
  const Slab *current = nullptr;
  MultiVector coefficients;
  for (const double t : times) {
    if (const Slab *const slab = &solution.slab_at(t); slab != current) {
      current = slab;
      coefficients = restricted_to(weights, slab->implementation());
    }
    const auto in_time = current->implementation().weights_at(within(*current, t), derivative);
    std::vector<double> &values = samples.emplace_back(weights.n_rows());
    for (std::size_t point = 0; point < values.size(); ++point)
      values[point] = std::inner_product(in_time.columns.begin(), in_time.columns.end(),
                                         coefficients.row(point) + 1 + in_time.first_column,
                                         in_time.initial * coefficients(point, 0));
  }
  return samples;
}

template <int dim>
double at_point(const Solution<dim> &solution, const dealii::Point<dim> &x, double t,
                unsigned int derivative) {
  const PointWeights weights =
      locate<dim>(solution.space().implementation(), {x}, {"point", "point"});
  return sample_at(weights, solution, {t}, derivative)[0][0];
}

} // namespace

template <int dim>
auto Solution<dim>::value(double t) const -> Vector {
  return field_of(*this, t, 0);
}

template <int dim>
auto Solution<dim>::velocity(double t) const -> Vector {
  return field_of(*this, t, 1);
}

template <int dim>
auto Solution<dim>::acceleration(double t) const -> Vector {
  return field_of(*this, t, 2);
}

template <int dim>
double Solution<dim>::value(const dealii::Point<dim> &x, double t) const {
  return at_point(*this, x, t, 0);
}

template <int dim>
double Solution<dim>::velocity(const dealii::Point<dim> &x, double t) const {
  return at_point(*this, x, t, 1);
}

template <int dim>
double Solution<dim>::acceleration(const dealii::Point<dim> &x, double t) const {
  return at_point(*this, x, t, 2);
}

template <int dim>
double Solution<dim>::energy(double t) const {
  const Slab &slab = slab_at(t);
  return slab.energy({within(slab, t)})[0];
}

template <int dim>
Receivers<dim>::Receivers(const Discretization<dim> &space,
                          const std::vector<dealii::Point<dim>> &points)
    : discretization(space),
      weights(std::make_shared<PointWeights>(
          locate(space.implementation(), points,
                 {"Output/Receivers", "receiver", "only the Dirichlet value is recorded there"}))) {
}

template <int dim>
std::vector<std::vector<double>> Receivers<dim>::sample(const Solution<dim> &solution,
                                                        const std::vector<double> &times,
                                                        unsigned int derivative) const {
  if (&solution.space().implementation() != &discretization.implementation())
    throw InputError("Receivers", "they were located in another Discretization");
  return sample_at(*weights, solution, times, derivative);
}

template class Solution<1>;
template class Solution<2>;
template class Solution<3>;
template class Receivers<1>;
template class Receivers<2>;
template class Receivers<3>;

} // namespace splinewave
