#include "solvers/adjoint/adjoint.h"

#include "base/collective.h"
#include "spacetime/operands.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace splinewave::internal {
namespace {

/// The sum of c_i phi_i' w on each slab, from the last to the first.
struct SignalDerivative {
  double operator()(double t) const {
    const auto slab = std::partition_point(
        slabs.begin(), slabs.end() - 1, [t](const Spline &one) { return one.space.start() >= t; });
    const double start = slab->space.start();
    return t < start || t > slab->space.end() ? 0 : (*slab)(t, 1) * std::exp(-rate * (t - start));
  }

  double rate;
  std::vector<Spline> slabs = {};
};

class BackwardRun {
public:
  BackwardRun(const Run &run, const AdjointSource &source)
      : run(run), source(source), matrices(run.prepared->matrices.implementation()),
        layout(matrices.layout), rate(rate_of(run.prepared->settings.weight, run.prepared->time)),
        state{LocalVector(layout.n_owned(), 0.), LocalVector(layout.n_owned(), 0.),
              run.state.memory},
        signals(run.data.separable_loads.size(), {rate}) {
    for (std::vector<double> &variable : state.memory)
      std::fill(variable.begin(), variable.end(), 0.);
    for (std::size_t i = 0; i < source.points.n_rows(); ++i) {
      SystemData::SeparableLoad &point = points.emplace_back();
      point.positions.emplace();
      source.points.for_row(i, [&](unsigned int row, double weight) {
        if (!std::binary_search(layout.fixed.begin(), layout.fixed.end(), row)) {
          point.positions->push_back(row);
          point.load.push_back(weight);
        }
      });
    }
  }

  void go_through(const SolverState &start, const SlabData &slab, const Correlate &correlate) {
    find_loads(slab);
    SlabSystem &system = run.prepared->solve_transposed(
        TimeForms(slab.time, rate), {state.value, state.velocity, state.memory},
        [&](const TimeMatrices &time) { return sources(time); }, multiplier);
    const TimeMatrices &backward = system.matrix->in_time();
    const TimeMatrices &forward = system.matrix->transposed_in_time();
    SlabEnd end =
        end_of_slab(*system.matrix, {state.value, state.velocity, state.memory}, multiplier);
    add_constant(backward.constant);
    state = std::move(end);
    pass_kick_on(forward);
    add_to_signals(slab.time);

    layout.expand(multiplier);
    for (std::size_t part = 0; part < first_part_of_term + matrices.terms.size(); ++part) {
      find_operand(system.residual, part, matrices, forward,
                   {start.value, start.velocity, start.memory}, slab.change);
      layout.expand(system.residual);
      correlate(part, multiplier, system.residual);
    }
  }

  std::vector<TimeFunction> signal_derivatives() const { return {signals.begin(), signals.end()}; }

private:
  /// A time belongs to the first slab that reaches it.
  void find_loads(const SlabData &slab) {
    const std::size_t n = slab.change.columns();
    loads.assign(points.size(), std::vector<double>(n + 1, 0.));
    const auto count_up_to = [&](double t) -> std::size_t {
      return std::upper_bound(source.times.begin(), source.times.end(), t) - source.times.begin();
    };
    const bool is_first = slab.time.start() == run.prepared->time.start();
    for (std::size_t i = is_first ? 0 : count_up_to(slab.time.start());
         i < count_up_to(slab.time.end()); ++i) {
      const SlabData::Weights weights = slab.weights_at(source.times[i], 0);
      for (std::size_t k = 0; k < points.size(); ++k) {
        const double sample = source.values[i][source.points.points[k]];
        for (std::size_t j = 0; j < weights.columns.size(); ++j)
          loads[k][weights.first_column + j] += sample * weights.columns[j];
        loads[k][n] += sample;
      }
    }
  }

  std::vector<RightHandSide::Source> sources(const TimeMatrices &time) const {
    std::vector<RightHandSide::Source> all;
    for (std::size_t k = 0; k < points.size(); ++k)
      if (!points[k].load.empty())
        all.push_back({points[k], {loads[k].begin(), loads[k].end() - 1}});
    if (!kick.load.empty()) {
      all.push_back({kick, std::vector<double>(time.size(), 0.)});
      all.back().integrals.back() = 1;
    }
    return all;
  }

  void add_constant(std::vector<double> constant) {
    constant.resize(multiplier.width(), 0.);
    kernel::select(constant.size())
        .mix({.out = multiplier.row(),
              .out_stride = constant.size(),
              .width = constant.size(),
              .in = state.value.data(),
              .row_step = 1,
              .matrix = constant.data(),
              .depth = 1,
              .n_rows = multiplier.rows(),
              .add = true});
  }

  void pass_kick_on(const TimeMatrices &forward) {
    const bool first_order = forward.formulation == Formulation::first_order;
    const bool joins_velocity = first_order && matrices.lumped;
    kick.load.resize(joins_velocity ? 0 : layout.n_owned(), 0.);
    if (first_order)
      for (double &entry : kick.load)
        entry *= forward.velocity.of_initial[0];
    else {
      MultiVector sum = layout.vector(), force = layout.vector();
      sum.mix(multiplier, forward.constant_load);
      matrices.add(force, nullptr, &sum);
      layout.zero_fixed(force);
      for (std::size_t row = 0; row < force.rows(); ++row)
        kick.load[row] -= force(row);
    }
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double size =
          loads[k].back() - std::inner_product(forward.constant.begin(), forward.constant.end(),
                                               loads[k].begin(), 0.);
      for (std::size_t i = 0; i < points[k].load.size(); ++i) {
        const unsigned int row = points[k].positions.value()[i];
        if (joins_velocity)
          state.velocity[row] += size * points[k].load[i] / matrices.lumped_mass[row];
        else
          kick.load[row] += size * points[k].load[i];
      }
    }
  }

  void add_to_signals(const SplineSpace &time) {
    const std::size_t n = time.size();
    std::vector<double> sums(signals.size() * n, 0.);
    for (std::size_t k = 0; k < signals.size(); ++k) {
      const SystemData::SeparableLoad &given = run.data.separable_loads[k];
      for (std::size_t i = 0; i < given.load.size(); ++i)
        kernel::select().combine(&sums[k * n + 1], 1, &sums[k * n + 1], given.load[i],
                                 multiplier.row(given.positions ? (*given.positions)[i] : i),
                                 n - 1);
    }
    sum_over(layout.communicator(), sums.data(), sums.size());
    for (std::size_t k = 0; k < signals.size(); ++k)
      signals[k].slabs.push_back({time, {&sums[k * n], &sums[k * n] + n}});
  }

  const Run &run;
  const AdjointSource &source;
  const SpatialMatrices &matrices;
  const Layout &layout;
  double rate;
  /// This rank's share of each point, and on the present slab its integrals and the sum of its
  /// samples.
  std::vector<SystemData::SeparableLoad> points;
  std::vector<std::vector<double>> loads;
  SlabEnd state;
  SystemData::SeparableLoad kick;
  MultiVector multiplier;
  std::vector<SignalDerivative> signals;
};

} // namespace

std::vector<TimeFunction> solve_adjoint(Run &run, const AdjointSource &source,
                                        const Correlate &correlate) {
  History history = std::exchange(run.history, std::nullopt).value();
  BackwardRun backward(run, source);
  while (!history.empty()) {
    const History::Entry entry = history.take_last([&](SolverState &state) {
      return run.prepared->repeat({run.data, state});
    });
    backward.go_through(entry.start, entry.slab.value().implementation(), correlate);
  }
  return backward.signal_derivatives();
}

} // namespace splinewave::internal
