#include "benchmarks.h"
#include "explicit_schemes.h"
#include "own_kernel.h"
#include "stock.h"

#include <cmath>

namespace splinewave::benchmark {
namespace {

Result compare_kernels(const Mesh &mesh, const Options &options) {
  constexpr unsigned int coefficients = 16;
  const std::function<void()> stock_work = stock_product(mesh, coefficients);
  const std::function<void()> own_work = own_product(mesh, coefficients);
  const std::vector<double> seconds =
      least_in_turns({[&] { return seconds_of(options.clock, stock_work); },
                      [&] { return seconds_of(options.clock, own_work); }});
  const double stock = seconds[0];
  const double own = seconds[1];
  const double space_dofs = std::pow(mesh.degree * mesh.cells + 1, 3);
  Row row;
  row.add("stock_seconds", stock);
  row.add("splinewave_seconds", own);
  row.add("stock_million_dofs_per_second", 1e-6 * space_dofs * coefficients / stock);
  row.add("splinewave_million_dofs_per_second", 1e-6 * space_dofs * coefficients / own);
  row.add("degree", mesh.degree);
  row.add("cells", mesh.cells);
  row.add("space_dofs", space_dofs);
  row.add("time_dofs", coefficients);
  row.add("instruction_set", instruction_set());
  return {stock / own, row};
}

/// The first run is splinewave's, and the second the one that `speedup` refers to.
Result comparison_result(const Task &task, const std::vector<Timed> &runs, Row row) {
  row.append(describe(task.problem));
  row.add("accuracy", task.accuracy);
  for (const Timed &run : runs)
    row.append(run.details);
  return {runs[1].seconds / runs[0].seconds, row};
}

Result compare_solvers(const Comparison &comparison, const Options &options) {
  const Task &task = comparison.task;
  std::vector<NamedTask> tasks = {{"splinewave", task},
                                  {"leapfrog", task, comparison.stock_leapfrog},
                                  {"own_leapfrog", task, comparison.own_leapfrog},
                                  {"fourth_order", task, comparison.fourth_order},
                                  {"crank_nicolson", task, comparison.crank_nicolson}};
  if (comparison.locally_implicit)
    tasks.push_back({"locally_implicit", task, comparison.locally_implicit});
  const std::vector<Timed> runs = time_in_turns(tasks, options);
  Row row;
  for (std::size_t i = 2; i < runs.size(); ++i)
    row.add("speedup_" + tasks[i].name, runs[i].seconds / runs[0].seconds);
  return comparison_result(task, runs, row);
}

/// The time of very many steps is extrapolated.
Baseline at_stability_limit(const Task &task, Baseline::Scheme scheme, bool single_precision) {
  constexpr double most_timed_steps = 4000;
  Baseline baseline = {scheme, task.method.mesh, 0};
  baseline.steps = stable_steps(task.problem, baseline);
  if (baseline.steps > 3 * most_timed_steps)
    baseline.timed_fraction = most_timed_steps / baseline.steps;
  baseline.single_precision = single_precision;
  return baseline;
}

Result compare_rooms(const Task &task, const Options &options) {
  const std::vector<Timed> runs = time_in_turns(
      {{"splinewave", task},
       {"leapfrog", task, at_stability_limit(task, Baseline::Scheme::own_leapfrog, true)},
       {"fourth_order", task, at_stability_limit(task, Baseline::Scheme::fourth_order, true)},
       {"added_mass", task, at_stability_limit(task, Baseline::Scheme::added_mass, true)}},
      options);
  Row row;
  row.add("speedup_leapfrog", runs[1].seconds / runs[0].seconds);
  row.add("speedup_fourth_order", runs[2].seconds / runs[0].seconds);
  row.add("speedup_added_mass", runs[3].seconds / runs[0].seconds);
  return {std::min(runs[1].seconds, runs[2].seconds) / runs[0].seconds,
          comparison_result(task, runs, row).details};
}

/// The baselines run at their stability limit, whatever their error.
Result compare_shots(Task task, const Options &options) {
  task.reference = traces_with_exact_time(task.problem, task.method.mesh);
  Task any_error = task;
  any_error.accuracy = std::numeric_limits<double>::max();
  const auto at_limit = [&](Baseline::Scheme scheme, bool single_precision) {
    return at_stability_limit(task, scheme, single_precision);
  };
  const std::vector<Timed> runs = time_in_turns(
      {{"splinewave", task},
       {"leapfrog", any_error, at_limit(Baseline::Scheme::own_leapfrog, true)},
       {"double_leapfrog", any_error, at_limit(Baseline::Scheme::own_leapfrog, false)},
       {"locally_implicit", any_error, at_limit(Baseline::Scheme::locally_implicit, true)}},
      options);
  const double setup = runs[1].setup_seconds;
  Row row;
  row.add("speedup_without_setup", (runs[1].seconds - setup) / (runs[0].seconds - setup));
  row.add("speedup_double_leapfrog", runs[2].seconds / runs[0].seconds);
  row.add("speedup_locally_implicit", runs[3].seconds / runs[0].seconds);
  return comparison_result(task, runs, row);
}

Case comparison_case(const Comparison &comparison, double target) {
  return {comparison.name, target,
          [comparison](const Options &options) { return compare_solvers(comparison, options); }};
}

Result cost_in_slabs(const Options &options) {
  constexpr double allowed_products = 60;
  const Task task = moving_source_task(16, 4);
  const double product = least_seconds(options.clock, stock_product(task.method.mesh, 1));
  SplineRun run;
  const double seconds =
      least_seconds(options.clock, [&] { run = run_splinewave(task.problem, task.method); });
  const double cost = seconds / run.plan.time_dofs / product;
  Row row;
  row.add("stock_products_per_unknown", cost);
  row.add("stock_product_seconds", product);
  row.add("unknowns_per_second", std::round(run.space_dofs * run.plan.time_dofs / seconds));
  row.append(describe(task.problem));
  row.append(checked("splinewave", task, run, seconds).details);
  return {allowed_products / cost, row};
}

} // namespace

std::vector<Case> kernel_cases() {
  std::vector<Case> cases;
  for (const Mesh::Shape shape : {Mesh::Shape::cartesian, Mesh::Shape::deformed})
    for (unsigned int degree = 2; degree <= 4; ++degree) {
      const Mesh mesh = {degree, 64 / degree, shape};
      const std::string kind = shape == Mesh::Shape::cartesian ? "cartesian" : "deformed";
      cases.push_back({"q" + std::to_string(degree) + "-" + kind, 3,
                       [mesh](const Options &options) { return compare_kernels(mesh, options); }});
    }
  return cases;
}

std::vector<Case> accuracy_cases() {
  std::vector<Case> cases;
  for (const Comparison &comparison : accuracy_comparisons())
    cases.push_back(comparison_case(comparison, comparison.task.accuracy < 1e-3 ? 20 : 2));
  return cases;
}

std::vector<Case> sliver_cases() {
  return {comparison_case(sliver_comparison(), 10)};
}

std::vector<Case> open_cases() {
  std::vector<Case> cases;
  for (const auto &[name, task] : shot_tasks())
    cases.push_back(
        {name, task.method.mesh.shape == Mesh::Shape::sliver ? 10 : 0.33,
         [task = task](const Options &options) { return compare_shots(task, options); }});
  return cases;
}

std::vector<Case> room_cases() {
  std::vector<Case> cases;
  for (const auto &[name, task] : room_tasks())
    cases.push_back(
        {name, task.method.mesh.shape == Mesh::Shape::room ? 0.33 : 20,
         [task = task](const Options &options) { return compare_rooms(task, options); }});
  return cases;
}

std::vector<Case> slab_cases() {
  return {{"3d-moving-source", 1, cost_in_slabs}};
}

} // namespace splinewave::benchmark
