#include "benchmarks.h"
#include "by_accuracy.h"

#include <splinewave/error.h>

#include <iomanip>
#include <sstream>

namespace splinewave::benchmark {
namespace {

struct Forced {
  Preconditioner preconditioner;
  unsigned int elements_per_slab;
};

/// Ends a run that can no longer be the best.
struct Overtaken : RunError {
  Overtaken() : RunError("slower than the best") {}
};

/// Factorisations of the 3D meshes take minutes and cannot be interrupted, so they are left out.
std::vector<Forced> alternatives(const Task &task) {
  std::vector<Forced> forced = {{Preconditioner::projection, SolverSettings::all},
                                {Preconditioner::projection, (task.method.time_elements + 1) / 2},
                                {Preconditioner::projection, 6},
                                {Preconditioner::projection, 3},
                                {Preconditioner::multigrid, 1},
                                {Preconditioner::multigrid, 2},
                                {Preconditioner::multigrid, 3}};
  if (task.method.settings.formulation == Formulation::first_order)
    for (const unsigned int elements : {9U, 17U, 33U})
      forced.push_back({Preconditioner::sweep, elements});
  if (task.problem.dimension == 2)
    for (const unsigned int elements : {4U, SolverSettings::all})
      forced.push_back({Preconditioner::schur, elements});
  return forced;
}

Timed time_within(double limit, Task task, const Options &options) {
  SplineRun run;
  const double seconds = least_seconds(options.clock, [&] {
    task.method.settings.progress = [&, start = now(options.clock)](const std::string &) {
      if (now(options.clock) - start > limit)
        throw Overtaken();
    };
    run = run_splinewave(task.problem, task.method);
  });
  return checked("forced", task, run, seconds);
}

std::string label(const Forced &forced) {
  const bool all = forced.elements_per_slab == SolverSettings::all;
  return to_string(forced.preconditioner) + "/" +
         (all ? "all" : std::to_string(forced.elements_per_slab));
}

/// The tuned settings, their tolerance included, are the first of the forced ones.
Result compare_with_forced(const Task &tuned, const Options &options) {
  Task best = tuned;
  double best_seconds = time_splinewave("forced", tuned, options).seconds;
  std::ostringstream tried;
  Task task = tuned;
  for (const Forced &forced : alternatives(tuned)) {
    task.method.settings.preconditioner = forced.preconditioner;
    task.method.settings.elements_per_slab = forced.elements_per_slab;
    tried << (tried.tellp() > 0 ? "; " : "") << label(forced) << ": ";
    try {
      const Timed timed = time_within(1.5 * best_seconds, task, options);
      tried << std::setprecision(3) << timed.seconds << " s";
      if (timed.seconds < best_seconds) {
        best = task;
        best_seconds = timed.seconds;
      }
    } catch (const Error &failure) {
      tried << failure.what();
    }
  }
  Task defaults = tuned;
  defaults.method.settings = {};
  defaults.method.settings.formulation = tuned.method.settings.formulation;
  Task at_tolerance = defaults;
  // At the same residual, another preconditioner can leave a larger error.
  double &tolerance = at_tolerance.method.settings.tolerance = tuned.method.settings.tolerance;
  while (tolerance > defaults.method.settings.tolerance &&
         relative_error(run_splinewave(tuned.problem, at_tolerance.method).traces,
                        tuned.problem.exact_traces()) > tuned.accuracy)
    tolerance /= 10;
  const std::vector<Timed> timed = time_in_turns(
      {{"forced", best}, {"default", defaults}, {"automatic", at_tolerance}}, options);
  const Timed by_accuracy = time_by_accuracy(tuned, options);
  Row row;
  row.add("speedup_default_solver", timed[0].seconds / timed[1].seconds);
  row.add("speedup_at_forced_tolerance", timed[0].seconds / timed[2].seconds);
  row.append(by_accuracy.details);
  row.append(timed[1].details);
  row.append(timed[0].details);
  row.add("alternatives", tried.str());
  return {timed[0].seconds / by_accuracy.seconds, row};
}

Case automatic_case(const std::string &name, const Task &task) {
  return {name, 0.33,
          [task](const Options &options) { return compare_with_forced(task, options); }};
}

} // namespace

std::vector<Case> automatic_cases() {
  std::vector<Case> cases;
  for (const Comparison &comparison : accuracy_comparisons())
    cases.push_back(automatic_case(comparison.name, comparison.task));
  cases.push_back(automatic_case("sliver", sliver_comparison().task));
  cases.push_back(automatic_case("3d-moving-source", moving_source_task(16, 4)));
  return cases;
}

} // namespace splinewave::benchmark
