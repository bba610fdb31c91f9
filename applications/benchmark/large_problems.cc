#include "benchmarks.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>

namespace splinewave::benchmark {
namespace {

/// A rank in MPI_Barrier spins, and would slow the one that is being timed.
void sleep_until_all_arrive() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int arrived = 0; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), arrived == 0;)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

Result compare_ranks(const Task &task, const Options &options) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const auto time_on = [&](MPI_Comm communicator, bool takes_part, SplineRun &run) {
    double seconds = seconds_of(options.clock, [&] {
      if (takes_part)
        run = run_splinewave(task.problem, task.method, communicator);
    });
    sleep_until_all_arrive();
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return seconds;
  };
  SplineRun alone;
  SplineRun together;
  const std::vector<double> seconds =
      least_in_turns({[&] { return time_on(MPI_COMM_SELF, rank == 0, alone); },
                      [&] { return time_on(MPI_COMM_WORLD, true, together); },
                      [&] { return time_on(MPI_COMM_SELF, true, alone); }});
  const Timed serial = rank == 0 ? checked("serial", task, alone, seconds[0]) : Timed();
  const Timed parallel = checked("parallel", task, together, seconds[1]);
  Row row;
  // What the machine allows: all ranks solve the whole problem at once, without a message.
  row.add("speedup_of_independent_runs", ranks * seconds[0] / seconds[2]);
  row.add("ranks", ranks);
  row.append(describe(task.problem));
  row.append(serial.details);
  row.append(parallel.details);
  return {serial.seconds / parallel.seconds, row};
}

double size_of(const Task &task) {
  const Mesh &mesh = task.method.mesh;
  return std::pow(mesh.degree * mesh.cells + 1, task.problem.dimension) * task.problem.final_time;
}

/// Meshes do not come in ratios of exactly 10, so the growth is scaled to that.
Case growth_case(const std::string &name, const Task &small, const Task &large) {
  const auto run = [small, large](const Options &options) {
    constexpr double allowed_growth = 13;
    const std::vector<Timed> timed = time_in_turns({{"small", small}, {"large", large}}, options);
    const Timed &first = timed[0];
    const Timed &second = timed[1];
    const double size_ratio = size_of(large) / size_of(small);
    const double growth = second.seconds / first.seconds * 10 / size_ratio;
    Row row;
    row.add("cost_ratio_at_ten_times", growth);
    row.add("size_ratio", size_ratio);
    row.append(first.details);
    row.append(second.details);
    return Result{allowed_growth / growth, row};
  };
  return {name, 1, run};
}

Case memory_case(const std::string &name, const Task &brief, const Task &lasting) {
  const auto run = [brief, lasting](const Options &options) {
    constexpr double allowed_megabytes = 8e9 / (1024 * 1024);
    Row row;
    const auto measure = [&](const std::string &label, const Task &task) {
      SplineRun run;
      const double start = now(options.clock);
      const double peak = peak_megabytes([&] { run = run_splinewave(task.problem, task.method); });
      const double seconds = now(options.clock) - start;
      row.add(label + "_peak_memory_mb", std::round(peak));
      row.add(label + "_estimated_memory_mb", std::round(run.plan.memory_mb));
      row.add(label + "_final_time", task.problem.final_time);
      row.append(checked(label, task, run, seconds).details);
      return peak;
    };
    const double first = measure("short", brief);
    const double second = measure("long", lasting);
    return Result{allowed_megabytes / std::max(first, second), row};
  };
  return {name, 1, run};
}

Task in_projection_slabs(Task task) {
  task.method.settings.preconditioner = Preconditioner::projection;
  task.method.settings.elements_per_slab = 16;
  return task;
}

} // namespace

std::vector<Case> scaling_cases() {
  return {
      {"ranks", 1.7,
       [](const Options &options) { return compare_ranks(moving_source_task(16, 4), options); }},
      {"sweep", 1.7,
       [](const Options &options) { return compare_ranks(swept_pulse_task(), options); }}};
}

std::vector<Case> growth_cases() {
  const auto pulse = [](unsigned int cells, double final_time) {
    return in_projection_slabs(large_pulse_task(cells, final_time));
  };
  return {growth_case("unknowns", moving_source_task(11, 2), moving_source_task(24, 2)),
          growth_case("final-time", moving_source_task(8, 2), moving_source_task(8, 20)),
          growth_case("unknowns-projection", pulse(11, 0.5), pulse(24, 0.5)),
          growth_case("final-time-projection", pulse(16, 0.5), pulse(16, 5))};
}

std::vector<Case> memory_cases() {
  return {memory_case("3d-pulse", large_pulse_task(32, 0.5), large_pulse_task(32, 2.5)),
          memory_case("3d-moving-source", moving_source_task(32, 1), moving_source_task(32, 3))};
}

} // namespace splinewave::benchmark
