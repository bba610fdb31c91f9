#include <splinewave/error.h>
#include <splinewave/solvers/gradient.h>

#include "base/collective.h"
#include "base/message.h"
#include "solvers/adjoint/adjoint.h"
#include "space/derivative/correlations.h"
#include "spacetime/operands.h"

namespace splinewave {

using namespace internal;

namespace {

void check_run(const Run &run, const SpatialMatrices &matrices) {
  const auto require = [](bool holds, const char *cause) {
    if (!holds)
      throw InputError("Gradient::add", cause);
  };
  require(&run.prepared->matrices.implementation() == &matrices,
          "the run is on another Discretization");
  require(run.prepared->settings.keeps_history, "the run needs SolverSettings::keeps_history");
  require(run.finished(), "the run has not reached its final time");
  require(run.history.has_value(),
          "the run was resumed or has been added before, so it has no history");
}

void check_source(const AdjointSource &source, const SplineSpace &time) {
  const std::vector<double> &times = source.times;
  for (std::size_t i = 0; i < times.size(); ++i)
    if (!(times[i] >= (i > 0 ? times[i - 1] : time.start()) && times[i] <= time.end()))
      throw InputError("Gradient::add",
                       message("the times must ascend from ", time.start(), " to at most ",
                               time.end(), ", and ", times[i], " does not"));
  if (source.values.size() != times.size())
    throw InputError("adjoint_source", message("it has ", source.values.size(), " rows for ",
                                               times.size(), " times"));
  for (const std::vector<double> &row : source.values) {
    if (row.size() != source.points.n_points)
      throw InputError("adjoint_source", message("a row has ", row.size(), " values for ",
                                                 source.points.n_points, " receivers"));
    if (!std::all_of(row.begin(), row.end(), [](double value) { return std::isfinite(value); }))
      throw InputError("adjoint_source", "it has a value that is not finite");
  }
}

} // namespace

template <int dim>
Gradient<dim>::Gradient(const Discretization<dim> &space) : discretization(space) {
  clear();
}

template <int dim>
Gradient<dim>::Gradient(Gradient &&) noexcept = default;
template <int dim>
Gradient<dim> &Gradient<dim>::operator=(Gradient &&) noexcept = default;
template <int dim>
Gradient<dim>::~Gradient() = default;

template <int dim>
void Gradient<dim>::clear() {
  correlations.reset();
  correlations = std::make_unique<Correlations<dim>>(discretization.implementation());
}

template <int dim>
std::vector<TimeFunction>
Gradient<dim>::add(Solver &run, const Receivers<dim> &receivers, const std::vector<double> &times,
                   const std::vector<std::vector<double>> &adjoint_source) {
  const Space<dim> &space = discretization.implementation();
  const AdjointSource source = {receivers.implementation(), times, adjoint_source};
  collectively(space.communicator(), [&] {
    if (&receivers.space().implementation() != &space)
      throw InputError("Gradient::add", "the receivers are on another Discretization");
    check_run(run.implementation(), *space.matrices);
    check_source(source, run.implementation().prepared->time);
  });
  return solve_adjoint(
      run.implementation(), source,
      [&](std::size_t part, const MultiVector &multiplier, const MultiVector &operand) {
        if (part == part_of_mass)
          correlations->add_mass(multiplier, operand);
        else if (part == part_of_stiffness)
          correlations->add_stiffness(multiplier, operand);
        else
          correlations->add_term(part - first_part_of_term, multiplier, operand);
      });
}

template <int dim>
void Gradient<dim>::for_each_sample(const std::function<void(const Sample &)> &visit) const {
  pull_back<dim>(*correlations,
                 [&](const dealii::Point<dim> &x, dealii::types::material_id material,
                     double by_speed, double by_density) {
                   visit({x, material, -by_speed, -by_density});
                 });
}

template class Gradient<1>;
template class Gradient<2>;
template class Gradient<3>;

} // namespace splinewave
