#include <splinewave/error.h>
#include <splinewave/spacetime/solution.h>

#include "base/collective.h"
#include "base/message.h"
#include "space/point_weights.h"
#include "spacetime/traces.h"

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

/// The values at all points, on all ranks.
std::vector<double> traces_on_all(const PointWeights &weights, const SlabData &slab,
                                  const std::vector<double> &times, unsigned int derivative) {
  const std::vector<double> terms = own_terms(weights, slab, times, derivative);
  std::vector<double> values(times.size() * weights.n_points);
  for (std::size_t k = 0; k < terms.size(); ++k)
    values[k / weights.n_rows() * weights.n_points + weights.points[k % weights.n_rows()]] =
        terms[k];
  sum_over(slab.matrices.communicator(), values.data(), values.size());
  return values;
}

/// Times that follow each other in a slab are taken together.
template <int dim>
std::vector<std::vector<double>>
sample_at(const PointWeights &weights, const Solution<dim> &solution,
          const std::vector<double> &times, unsigned int derivative, bool on_all = true) {
  constexpr std::size_t values_at_a_time = 1 << 18;
  std::vector<std::vector<double>> samples;
  for (auto next = times.begin(); next != times.end();) {
    const Slab &slab = solution.slab_at(*next);
    std::vector<double> some;
    while (next != times.end() && &solution.slab_at(*next) == &slab &&
           some.size() * weights.n_points < values_at_a_time)
      some.push_back(within(slab, *next++));
    const SlabData &data = slab.implementation();
    const std::vector<double> values = on_all ? traces_on_all(weights, data, some, derivative)
                                              : share_of_traces(weights, data, some, derivative, 1);
    for (std::size_t k = 0;
         k < some.size() && (on_all || rank_of(data.matrices.communicator()) == 0); ++k)
      samples.emplace_back(values.begin() + k * weights.n_points,
                           values.begin() + (k + 1) * weights.n_points);
  }
  return samples;
}

template <int dim>
void check_same_space(const Solution<dim> &solution, const Discretization<dim> &space) {
  if (&solution.space().implementation() != &space.implementation())
    throw InputError("Receivers", "they were located in another Discretization");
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
    : discretization(space), weights(std::make_shared<PointWeights>(
                                 locate(space.implementation(), points, receiver_role))) {}

template <int dim>
std::vector<std::vector<double>> Receivers<dim>::sample(const Solution<dim> &solution,
                                                        const std::vector<double> &times,
                                                        unsigned int derivative) const {
  check_same_space(solution, discretization);
  return sample_at(*weights, solution, times, derivative);
}

template <int dim>
std::vector<std::vector<double>> Receivers<dim>::gather(const Solution<dim> &solution,
                                                        const std::vector<double> &times,
                                                        unsigned int derivative) const {
  check_same_space(solution, discretization);
  return sample_at(*weights, solution, times, derivative, false);
}

template class Solution<1>;
template class Solution<2>;
template class Solution<3>;
template class Receivers<1>;
template class Receivers<2>;
template class Receivers<3>;

} // namespace splinewave
