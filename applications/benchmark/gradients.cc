// A shot with its gradient against the shot alone, each from the mesh on.

#include "benchmarks.h"

#include "base/message.h"

#include <splinewave/error.h>

#include <malloc.h>

#include <cmath>

namespace splinewave::benchmark {
namespace {

constexpr double allowed_time = 3.5, allowed_memory = 2;

Result compare_with_gradient(const Task &task, const Options &options) {
  std::array<SplineRun, 2> runs;
  std::array<double, 2> megabytes = {};
  const auto measure = [&](bool with_gradient) {
    SplineMethod method = task.method;
    // As many as the program takes by default.
    method.sample_intervals = method.time_elements * method.time_degree;
    method.with_gradient = with_gradient;
    ::malloc_trim(0);
    const double idle = peak_megabytes([] {});
    double seconds = 0;
    const auto solve = [&] { runs[with_gradient] = run_splinewave(task.problem, method); };
    const double peak = peak_megabytes([&] { seconds = seconds_of(options.clock, solve); });
    megabytes[with_gradient] = std::max(megabytes[with_gradient], peak - idle);
    return seconds;
  };
  const std::vector<double> seconds =
      least_in_turns({[&] { return measure(false); }, [&] { return measure(true); }});
  const double error = std::abs(runs[1].density_slope / 2 - 1);
  if (!(error <= 10 * task.accuracy))
    throw RunError(
        internal::message("the derivative by the density has the relative error ", error));
  const double time_ratio = seconds[1] / seconds[0], memory_ratio = megabytes[1] / megabytes[0];
  Row row;
  row.add("forward_runs", time_ratio);
  row.add("memory_ratio", memory_ratio);
  row.add("gradient_error", error);
  row.add("gradient_seconds", seconds[1]);
  row.add("gradient_memory_mb", std::round(megabytes[1]));
  row.add("forward_memory_mb", std::round(megabytes[0]));
  row.add("forward_seconds", seconds[0]);
  row.add("space_dofs", runs[0].space_dofs);
  row.add("slabs", runs[1].plan.slabs);
  return {std::min(allowed_time / time_ratio, allowed_memory / memory_ratio), row};
}

} // namespace

std::vector<Case> gradient_cases() {
  auto tasks = shot_tasks();
  tasks.erase(tasks.begin() + 2, tasks.end());
  Task task = tasks[0].second;
  task.method.settings.tolerance = SolverSettings().tolerance;
  tasks.emplace_back("2d-1e-6", task);
  task.method = {{4, 48}, 4, 200, {Preconditioner::schur, 5}, false};
  tasks.emplace_back("2d-schur", task);
  std::vector<Case> cases;
  cases.reserve(tasks.size());
  for (const auto &[name, given] : tasks)
    cases.push_back({name, 1, [given = given](const Options &options) {
                       return compare_with_gradient(given, options);
                     }});
  return cases;
}

} // namespace splinewave::benchmark
