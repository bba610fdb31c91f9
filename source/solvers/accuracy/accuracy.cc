#include <splinewave/error.h>
#include <splinewave/solvers/accuracy.h>

#include "base/collective.h"
#include "base/message.h"
#include "solvers/accuracy/companion.h"
#include "solvers/accuracy/error_model.h"
#include "space/space.h"

namespace splinewave {

using namespace internal;

namespace {

/// Combinations of a cell's nodes that vanish on lower degrees: the highest divided difference
/// along each line, or on a simplex each node's distance from what the lower degree would give.
template <int dim>
SparseRows highest_parts(const ReferenceElement<dim> &element) {
  SparseRows parts;
  const auto &nodes = element.nodes.get_points();
  const unsigned int n = element.fe.degree + 1;
  if (!element.tensor) {
    for (unsigned int node = n == 2 ? 0 : dim + 1; node < nodes.size(); ++node) {
      parts.add(node, 1);
      for (unsigned int v = 0; v <= dim; ++v)
        parts.add(v, n == 2 ? -1. / (dim + 1)
                            : -element.fe.reference_cell().d_linear_shape_function(nodes[node], v));
      parts.end_row();
    }
    return parts;
  }
  std::vector<double> weights(n, 1.);
  double sum = 0;
  for (unsigned int i = 0; i < n; ++i) {
    for (unsigned int j = 0; j < n; ++j)
      weights[i] /= i == j ? 1 : nodes[i][0] - nodes[j][0];
    sum += std::abs(weights[i]);
  }
  for (unsigned int step = 1; step < nodes.size(); step *= n)
    for (unsigned int first = 0; first < nodes.size(); ++first)
      if (first / step % n == 0) {
        for (unsigned int i = 0; i < n; ++i)
          parts.add(first + i * step, weights[i] / sum);
        parts.end_row();
      }
  return parts;
}

} // namespace

template <int dim>
AccuracySettings settings_for(const Discretization<dim> &space, const AccuracyGoal &goal) {
  if (!(goal.accuracy >= ErrorBudget::least_accuracy &&
        goal.accuracy <= ErrorBudget::most_accuracy))
    throw InputError("Accuracy", message(goal.accuracy, " is not from 1e-9 to 0.5"));
  if (!(goal.final_time > 0 && goal.highest_frequency > 0 &&
        goal.final_time * goal.highest_frequency < 1e6 && goal.typical_frequency >= 0 &&
        goal.typical_frequency <= goal.highest_frequency))
    throw InputError("AccuracyGoal",
                     "it needs a positive final time and highest frequency, at most a "
                     "million periods, and a typical frequency up to the highest");
  Spectrum spectrum = {};
  spectrum[0] =
      goal.typical_frequency > 0 ? goal.typical_frequency : goal.highest_frequency * 2 / 3;
  spectrum[2] = goal.highest_frequency;
  spectrum[1] = std::hypot(spectrum[0], spectrum[2]) / M_SQRT2;
  spectrum.extend(3);
  const Space<dim> &given = space.implementation();
  const ErrorModel model = {spectrum,
                            spectrum,
                            dim,
                            goal.final_time / 2,
                            given.element.lumped,
                            given.data.medium_resolution / given.statistics.wave_speed.least};
  const ErrorBudget budget = {ErrorBudget::first_aim(goal.accuracy)};
  const unsigned int elements = budget.time_elements(model, budget.time_degree(), goal.final_time);
  SolverSettings solver;
  solver.formulation = Formulation::first_order;
  solver.target_error = budget.of_solver();
  solver.time_tolerance = budget.of_joining();
  const unsigned int degree = given.element.fe.degree;
  return {SplineSpace::uniform(goal.final_time, elements, budget.time_degree()), solver,
          model.crossing_time_for(degree, budget.of_space()), budget.layer_strength(),
          std::hypot(model.error_in_space(degree, given.statistics.cell_crossing_time.most),
                     budget.of_time(), budget.of_solver())};
}

template <int dim>
class ErrorEstimate<dim>::Implementation {
public:
  explicit Implementation(FinishedRun<dim> given)
      : run(std::move(given)), space(run.space.implementation()),
        receivers(run.space, run.receivers), parts(highest_parts(space.element)),
        squares(space.numbering.cells.size(), 0.), reached(run.time.start()) {}

  void add(const Slab &slab) {
    if (slab.time().start() != reached)
      throw InputError("ErrorEstimate::add", message("the next slab must start at ", reached));
    reached = slab.time().end();
    run.solver_error = solver_error(
        run.settings, run.settings.target_error > 0 ? 1 : run.settings.tolerance, ++slabs);
    // Evenly in time, whatever the slab's elements are.
    const std::vector<double> &given = run.time.breakpoints();
    const std::size_t first = run.times.size();
    for (std::size_t i = first; i < 2 * std::size_t{run.time.n_elements()}; ++i) {
      const double t = run.time.start() +
                       (given.back() - given.front()) * (i + 0.5) / (2 * run.time.n_elements());
      if (t > reached)
        break;
      run.times.push_back(t);
    }
    for (const auto &row :
         receivers.gather({run.space, {slab}}, {run.times.begin() + first, run.times.end()}))
      run.traces.insert(run.traces.end(), row.begin(), row.end());

    const std::vector<double> &points = slab.time().breakpoints();
    for (std::size_t from = 0; from + 1 < points.size(); from += 2) {
      const std::size_t to = std::min(from + 2, points.size() - 1);
      run.final_value = slab.at(points[to]);
      add_squares(points[to] - points[from]);
    }
  }

  FinishedRun<dim> run;
  const Space<dim> &space;
  Receivers<dim> receivers;
  SparseRows parts;
  std::vector<double> squares;
  double reached;
  unsigned int slabs = 0;

private:
  void add_squares(double duration) {
    const MultiVector values = space.layout().vector(run.final_value);
    space.layout().expand(values);
    for (std::size_t cell = 0; cell < squares.size(); ++cell)
      for (std::size_t part = 0; part < parts.n_rows(); ++part) {
        double sum = 0;
        parts.for_row(part, [&](unsigned int node, double weight) {
          sum += weight * values(space.numbering.rows(cell)[node]);
        });
        squares[cell] += duration * sum * sum / parts.n_rows();
      }
  }
};

template <int dim>
ErrorEstimate<dim>::ErrorEstimate(const Discretization<dim> &space, const SplineSpace &time,
                                  const WaveData<dim> &data, const SolverSettings &settings,
                                  const std::vector<dealii::Point<dim>> &receivers)
    : implementation(std::make_unique<Implementation>(
          FinishedRun<dim>{space, time, data, settings, receivers})) {}

template <int dim>
ErrorEstimate<dim>::ErrorEstimate(ErrorEstimate &&) noexcept = default;

template <int dim>
ErrorEstimate<dim>::~ErrorEstimate() = default;

template <int dim>
void ErrorEstimate<dim>::add(const Solution<dim> &solution) {
  for (const Slab &slab : solution.slabs())
    implementation->add(slab);
}

template <int dim>
double ErrorEstimate<dim>::relative_error(bool thorough) const {
  if (implementation->reached != implementation->run.time.end())
    throw InputError("ErrorEstimate::relative_error",
                     message("the slabs so far end at ", implementation->reached));
  return estimate_error(implementation->run, {0, thorough ? HUGE_VAL : 0}, [](double) {});
}

template <int dim>
dealii::Vector<float> ErrorEstimate<dim>::indicator() const {
  const Space<dim> &space = implementation->space;
  dealii::Vector<float> values(space.dof_handler.get_triangulation().n_active_cells());
  for (std::size_t index = 0; index < space.numbering.cells.size(); ++index) {
    const Cell<dim> &cell = space.numbering.cells[index];
    values[cell->active_cell_index()] =
        std::sqrt(std::abs(cell->measure()) * implementation->squares[index]);
  }
  return values;
}

template AccuracySettings settings_for(const Discretization<1> &, const AccuracyGoal &);
template AccuracySettings settings_for(const Discretization<2> &, const AccuracyGoal &);
template AccuracySettings settings_for(const Discretization<3> &, const AccuracyGoal &);
template class ErrorEstimate<1>;
template class ErrorEstimate<2>;
template class ErrorEstimate<3>;

} // namespace splinewave
