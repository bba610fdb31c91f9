#include "solvers/accuracy/companion.h"

#include <splinewave/spacetime/solution.h>

#include "base/collective.h"
#include "space/space.h"
#include "time/time_forms.h"

#include <deal.II/base/quadrature_lib.h>

namespace splinewave::internal {

namespace {

/// How many times as much each coarser run should err.
constexpr double worsening = 4;

/// With an error that is about `worsening` to the power `drop` times as large. Uneven breakpoints
/// may lie on kinks of the data, so they stay, and the degree changes.
SplineSpace coarser(const SplineSpace &time, int drop) {
  const unsigned int n = time.n_elements();
  const double length = time.end() - time.start();
  const double wanted = n / std::pow(worsening, drop / (time.degree() + 2.));
  const unsigned int count = drop > 0 ? std::floor(wanted) : std::ceil(wanted);
  if (count == 0 || n * longest_element(time) > 1.001 * length) {
    const int degree =
        std::clamp<int>(static_cast<int>(time.degree()) - drop, 2, SplineSpace::max_degree);
    return {time.breakpoints(), static_cast<unsigned int>(degree),
            std::clamp(time.regularity() - drop, 1, degree - 1)};
  }
  std::vector<double> points(count + 1, time.end());
  for (unsigned int i = 0; i < count; ++i)
    points[i] = time.start() + length * i / count;
  return {points, time.degree(), time.regularity()};
}

/// Values at the quadrature points of this rank's cells, whose squares add up to an integral.
template <int dim>
std::vector<double> weighted_field(const Space<dim> &space, const LocalVector &unknowns,
                                   const Space<dim> &of_points) {
  const MultiVector values = space.layout().vector(unknowns);
  space.layout().expand(values);
  const unsigned int degree = of_points.element.fe.degree;
  const dealii::Quadrature<dim> rule =
      space.element.fe.reference_cell().template get_gauss_type_quadrature<dim>(degree + 1);
  std::vector<double> shapes;
  for (unsigned int q = 0; q < rule.size(); ++q)
    for (unsigned int node = 0; node < space.element.size(); ++node)
      shapes.push_back(std::sqrt(std::abs(rule.weight(q))) *
                       space.element.value(node, rule.point(q)));
  std::vector<double> result;
  std::vector<double> nodes(space.element.size());
  for (std::size_t index = 0; index < space.numbering.cells.size(); ++index) {
    const Cell<dim> &cell = space.numbering.cells[index];
    if (of_points.matched_layer &&
        of_points.matched_layer->reaches(position_of<dim>(cell->center()), 0))
      continue;
    const double scale = std::sqrt(std::abs(cell->measure()));
    for (std::size_t node = 0; node < nodes.size(); ++node)
      nodes[node] = scale * values(space.numbering.rows(index)[node]);
    for (unsigned int q = 0; q < rule.size(); ++q)
      result.push_back(
          std::inner_product(nodes.begin(), nodes.end(), &shapes[q * nodes.size()], 0.));
  }
  return result;
}

/// What the same problem gives at a degree that is lower by `drop`, laid out as the run's values.
template <int dim>
std::vector<double> values_of_companion(const FinishedRun<dim> &run, int drop,
                                        const std::function<void(double)> &after_slab) {
  const Space<dim> &given = run.space.implementation();
  auto medium = given.data;
  medium.notice = {};
  // For a wave at 65 degrees, as in ErrorBudget.
  medium.layer_strength =
      std::clamp(medium.layer_strength - 2.4 * drop * std::log(worsening), 1., 100.);
  SolverSettings settings = run.settings;
  settings.notice = settings.progress = {};
  settings.runs = 1;
  settings.keeps_history = false;
  // Its residual is larger too, and where one sweep serves the run, a second would double its cost.
  if (settings.target_error > 5e-5 && drop > 0 && !given.matrices->lossy)
    settings.target_error = std::min(2.5 * settings.target_error, 0.5);
  if (!given.element.tensor && drop < 0) {
    medium.mass = MassMatrix::consistent;
    settings.preconditioner = Preconditioner::automatic;
  }
  const auto dofs = dofs_of_degree(given, given.element.fe.degree - drop);
  const Discretization<dim> space(given.mapping, *dofs, constraints_of(*dofs), medium);
  const Receivers<dim> receivers(space, run.receivers);
  Solver solver(space.spatial_operator(), coarser(run.time, drop),
                discretize(space, run.data, run.time.start()), settings);
  std::vector<double> values;
  for (auto next = run.times.begin(); !solver.finished();) {
    const Solution<dim> slab(space, {solver.advance()});
    const auto end = std::upper_bound(next, run.times.end(), slab.end());
    for (const std::vector<double> &row : receivers.gather(slab, {std::exchange(next, end), end}))
      values.insert(values.end(), row.begin(), row.end());
    after_slab(slab.end());
  }
  return run.receivers.empty() ? weighted_field(space.implementation(), solver.state().value, given)
                               : values;
}

double relative_distance(const std::vector<double> &values, const std::vector<double> &others,
                         MPI_Comm communicator) {
  double largest = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    largest = std::max({largest, std::abs(values[i]), std::abs(others.at(i))});
  largest = max_over(communicator, largest);
  if (largest == 0)
    return 0;
  std::array<double, 2> sums = {};
  for (std::size_t i = 0; i < values.size(); ++i) {
    sums[0] += std::pow((values[i] - others[i]) / largest, 2);
    sums[1] += std::pow(values[i] / largest, 2);
  }
  sum_over(communicator, sums.data(), sums.size());
  return std::sqrt(sums[0] / std::max(sums[1], sums[0] / 4));
}

} // namespace

template <int dim>
double estimate_error(const FinishedRun<dim> &run, Range doubtful,
                      const std::function<void(double)> &after_slab) {
  const Space<dim> &space = run.space.implementation();
  const MPI_Comm communicator = space.communicator();
  const unsigned int degree = space.element.fe.degree;
  const std::vector<double> values =
      run.receivers.empty() ? weighted_field(space, run.final_value, space) : run.traces;
  const std::vector<double> second = values_of_companion(run, degree > 1 ? 1 : -1, after_slab);
  const double difference = relative_distance(values, second, communicator);
  if (degree == 1)
    return difference * worsening / (worsening - 1);

  // The kinks of a gridded medium let the error fall only as a power of the degree.
  const double least_ratio =
      space.statistics.projected_cells > 0 ? std::pow(1 - 1. / degree, 3.5) : 0.1;
  const double of_solver = std::min(0.6 * difference, run.solver_error);
  const double estimate =
      std::max(of_solver,
               difference * std::max(least_ratio,
                                     0.75 * std::pow(std::min(1., difference), 1. / (degree - 1))));
  if (degree == 2 || estimate == of_solver ||
      !(estimate > doubtful.least && estimate <= doubtful.most))
    return estimate;
  const double ratio =
      difference / relative_distance(second, values_of_companion(run, 2, after_slab), communicator);
  constexpr double slowest = 0.8;
  return std::max(estimate, difference * std::min(ratio, slowest) / (1 - std::min(ratio, slowest)));
}

template double estimate_error(const FinishedRun<1> &, Range, const std::function<void(double)> &);
template double estimate_error(const FinishedRun<2> &, Range, const std::function<void(double)> &);
template double estimate_error(const FinishedRun<3> &, Range, const std::function<void(double)> &);

} // namespace splinewave::internal
