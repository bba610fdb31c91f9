#pragma once

#include <splinewave/solvers/solve.h>

namespace splinewave {

namespace internal {
template <int dim>
class Correlations;
}

/**
 * The derivative of a function J of the traces, such as a misfit, by the medium and the signals.
 * It is that of the discrete scheme, by its transposed solve, and sums over any number of runs.
 *
 *     settings.keeps_history = true;
 *     Solver run(space.spatial_operator(), time, discretize(space, data), settings);
 *     while (!run.finished())
 *       ... // sample the traces, and subtract the observed ones
 *     Gradient<2> gradient(space);
 *     gradient.add(run, receivers, times, differences);
 *     gradient.for_each_sample([&](const auto &sample) { ... });
 *
 * The rates of a matched layer follow the fastest speed in it, and count as fixed. All calls are
 * collective.
 */
template <int dim>
class Gradient {
public:
  explicit Gradient(const Discretization<dim> &space);
  Gradient(Gradient &&) noexcept;
  Gradient &operator=(Gradient &&) noexcept;
  ~Gradient();

  /**
   * Goes back through a finished run with SolverSettings::keeps_history, and uses up that history.
   * `adjoint_source[i][k]` is the derivative of J by the value at `times[i]` and receiver k. The
   * times ascend, and all ranks pass the same.
   *
   * Returns a function g for each point source and then each separable source: a change s of its
   * signal changes J by the integral of g s. It is smooth between the breakpoints in time.
   */
  std::vector<TimeFunction> add(Solver &run, const Receivers<dim> &receivers,
                                const std::vector<double> &times,
                                const std::vector<std::vector<double>> &adjoint_source);

  /// The derivatives of J by the values that the medium's Coefficients gave at one point.
  struct Sample {
    dealii::Point<dim> point;
    dealii::types::material_id material;
    double by_wave_speed;
    double by_density;
  };
  /// Visits the samples of this rank's cells. A point can come more than once. For a medium with
  /// parameters p, sum `by_wave_speed` times dc/dp at `point` over all samples of all ranks.
  void for_each_sample(const std::function<void(const Sample &)> &visit) const;

  /// Forgets the runs that were added.
  void clear();

private:
  Discretization<dim> discretization;
  std::unique_ptr<internal::Correlations<dim>> correlations;
};

} // namespace splinewave
