#include "baselines.h"

#include "own_kernel.h"
#include "stock.h"

#include <cmath>

namespace splinewave::benchmark {

BaselineRun run_baseline(const Problem &problem, const Baseline &baseline, Clock clock) {
  const double start = now(clock);
  const double step = problem.final_time / baseline.steps;
  std::unique_ptr<LumpedSystem> system;
  Stepper stepper;
  if (baseline.scheme == Baseline::Scheme::crank_nicolson) {
    std::unique_ptr<StockSystem> stock = stock_system(problem, baseline.mesh);
    stepper = baseline.mesh.shape == Mesh::Shape::sliver
                  ? crank_nicolson_direct(*stock, step, stock->stiffness_entries())
                  : crank_nicolson_iterative(*stock, step, baseline.tolerance);
    system = std::move(stock);
  } else {
    if (baseline.scheme == Baseline::Scheme::stock_leapfrog)
      system = stock_system(problem, baseline.mesh);
    else
      system = own_system(problem, baseline.mesh);
    stepper = leapfrog(*system, step);
  }
  const double setup = now(clock) - start;

  const unsigned int taken = std::lround(baseline.timed_fraction * baseline.steps);
  const Traces traces = march(*system, stepper, taken, baseline.steps / Problem::sample_intervals);
  const double stepping = now(clock) - start - setup;
  return {traces, setup, setup + stepping * baseline.steps / taken};
}

} // namespace splinewave::benchmark
