#include "explicit_schemes.h"

#include "library.h"

#include "base/flush_to_zero.h"
#include "solvers/sweep/leapfrog.h"

#include <cmath>

namespace splinewave::benchmark {
namespace {

using namespace internal;
using Scheme = Baseline::Scheme;

Splitting splitting_for(const Problem &problem, const LibrarySpace &space,
                        const Baseline &baseline) {
  const SpatialMatrices &matrices = space.matrices.implementation();
  // A wave needs 25 steps a period. No cell is worth a remedy if only a tiny step is of use.
  const bool adds_mass = baseline.scheme == Scheme::added_mass;
  return {matrices,
          StiffCells(
              matrices,
              adds_mass || baseline.scheme == Scheme::locally_implicit ? problem.width / 25 : 1e-30,
              adds_mass ? StiffCells::Remedy::added_mass : StiffCells::Remedy::implicit_cells)};
}

/**
 * The modified-equation scheme of Dablain (1986) and of Shubin and Bell (1987), without damping.
 * It adds the next term of Taylor's series to leapfrog: with A = -M^-1 K,
 *
 *     u_next - 2 u + u_last = step^2 (A (u + step^2 (A u + f) / 12) + f + step^2 f'' / 12).
 *
 * That takes two products, and is stable for a step sqrt(3) times as long.
 */
template <typename Number>
class FourthOrder {
public:
  explicit FourthOrder(Leapfrog<Number> &leapfrog)
      : kernel(leapfrog.batches().kernel), inner(leapfrog.context()), outer(inner),
        gain(leapfrog.batches().array_size), corrected(leapfrog.batches().array_size),
        force(leapfrog.batches().array_size) {
    for (std::size_t i = 0; i < inner.n_places; ++i)
      gain[i] = outer.gain[i] / 12;
    inner.gain = gain.data();
    inner.momentum = force.data();
    inner.usual_keep = 0;
    inner.result = outer.argument = corrected.data();
  }

  /// Where the caller adds f. The momentum takes f + step^2 f'' / 12.
  Number *inner_force() { return force.data(); }

  /// From rest, the first step moves half as far as a later one would.
  void step(bool first) {
    kernel.step(inner);
    kernel.step(outer);
    for (std::size_t i = 0; first && i < outer.n_places; ++i) {
      outer.momentum[i] /= 2;
      outer.result[i] -= outer.gain[i] * outer.momentum[i];
    }
  }

private:
  const kernel::StepKernel<Number> &kernel;
  kernel::Step<Number> inner;
  kernel::Step<Number> outer;
  NumberArray<Number> gain;
  NumberArray<Number> corrected;
  NumberArray<Number> force;
};

template <typename Number>
class ExplicitRun {
public:
  ExplicitRun(const Problem &problem, const LibrarySpace &space, const Baseline &baseline)
      : problem(problem), space(space), steps(baseline.steps),
        leapfrog(splitting_for(problem, space, baseline)), places(leapfrog.batches().places) {
    leapfrog.set_step(problem.final_time / steps);
    LocalVector initial = space.data.initial_value;
    const LocalVector rest(space.matrices.implementation().layout.n_owned(), 0.);
    if (baseline.scheme == Scheme::fourth_order)
      fourth_order.emplace(leapfrog);
    if (problem.has_point_source()) {
      leapfrog.start_from_rest();
      return;
    }
    for (const unsigned int row : space.matrices.fixed_unknowns())
      initial[row] = 0;
    if (fourth_order)
      for (std::size_t row = 0; row < initial.size(); ++row)
        leapfrog.value[places[row]] = initial[row];
    else
      leapfrog.start(
          {initial, rest, {}}, 1, [](Number *, unsigned int) {}, 0);
  }

  /// A sample between two steps is interpolated linearly.
  Traces march(unsigned int taken) {
    const FlushToZero flush;
    Traces traces = {sample()};
    const double intervals = problem.sample_intervals();
    const auto is_due = [&](unsigned int n) { return 1. * traces.size() * steps <= n * intervals; };
    for (unsigned int n = 0; n < taken; ++n) {
      const std::vector<double> before = is_due(n + 1) ? sample() : std::vector<double>();
      step(n);
      while (is_due(n + 1)) {
        const double share = 1. * traces.size() * steps / intervals - n;
        std::vector<double> &values = traces.emplace_back(sample());
        for (std::size_t r = 0; r < values.size(); ++r)
          values[r] = before[r] + share * (values[r] - before[r]);
      }
    }
    return traces;
  }

private:
  void step(unsigned int n) {
    const double tau = leapfrog.step_length();
    for (const SystemData::SeparableLoad &source : space.data.separable_loads) {
      double signal = source.signal(n * tau);
      if (fourth_order) {
        add_load(source, signal, fourth_order->inner_force());
        signal = (source.signal((n - 1.) * tau) + 10 * signal + source.signal((n + 1.) * tau)) / 12;
      }
      add_load(source, signal, leapfrog.momentum.data());
    }
    if (fourth_order)
      fourth_order->step(n == 0);
    else
      leapfrog.step();
  }

  void add_load(const SystemData::SeparableLoad &source, double signal, Number *forces) const {
    for (std::size_t i = 0; i < source.load.size(); ++i)
      forces[places[source.positions ? (*source.positions)[i] : i]] +=
          leapfrog.unit() * signal * source.load[i];
  }

  std::vector<double> sample() const {
    std::vector<double> values(space.probes.size());
    for (std::size_t r = 0; r < values.size(); ++r)
      for (const auto &[row, weight] : space.probes[r])
        values[r] += weight * leapfrog.value[places[row]];
    return values;
  }

  const Problem &problem;
  const LibrarySpace &space;
  unsigned int steps;
  Leapfrog<Number> leapfrog;
  const std::vector<unsigned int> &places;
  std::optional<FourthOrder<Number>> fourth_order;
};

template <typename Number>
BaselineRun timed_run(const Problem &problem, const Baseline &baseline, Clock clock) {
  const double start = now(clock);
  const LibrarySpace space = library_space(problem, baseline.mesh, true);
  ExplicitRun<Number> run(problem, space, baseline);
  return finish_run(baseline, clock, start, [&](unsigned int steps) { return run.march(steps); });
}

} // namespace

BaselineRun run_on_own_kernel(const Problem &problem, const Baseline &baseline, Clock clock) {
  return (baseline.single_precision ? timed_run<float> : timed_run<double>)(problem, baseline,
                                                                            clock);
}

unsigned int stable_steps(const Problem &problem, const Baseline &baseline) {
  const LibrarySpace space = library_space(problem, baseline.mesh, true);
  return std::ceil(problem.final_time / splitting_for(problem, space, baseline).stable_step() /
                   (baseline.scheme == Scheme::fourth_order ? std::sqrt(3.) : 1));
}

/// Romberg's extrapolation: the error of leapfrog is a series in the square of its step, and three
/// runs with halved steps cancel the first two terms.
Traces traces_with_exact_time(const Problem &problem, const Mesh &mesh) {
  const LibrarySpace space = library_space(problem, mesh, true);
  Baseline baseline = {Scheme::locally_implicit, mesh, 0};
  const unsigned int intervals = problem.sample_intervals();
  baseline.steps = (stable_steps(problem, baseline) / intervals + 1) * intervals;
  Traces sum(intervals + 1, std::vector<double>(space.probes.size(), 0.));
  for (const double weight : {1. / 45, -20. / 45, 64. / 45}) {
    const Traces traces = ExplicitRun<double>(problem, space, baseline).march(baseline.steps);
    for (std::size_t i = 0; i < sum.size(); ++i)
      for (std::size_t r = 0; r < sum[i].size(); ++r)
        sum[i][r] += weight * traces[i][r];
    baseline.steps *= 2;
  }
  return sum;
}

} // namespace splinewave::benchmark
