#include "program/shots/shots.h"

#include "base/mail.h"
#include "base/message.h"
#include "program/stop_signals.h"
#include "solvers/run.h"
#include "spacetime/traces.h"

#include <cmath>
#include <utility>

namespace splinewave::internal {
namespace {

void add_names(std::vector<std::string> &names, const char *stem, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    names.push_back(message(stem, i + 1));
}

ShotTable staged_table(const char *name, const std::vector<std::string> &columns,
                       const Simulation &simulation, const Results &results,
                       const CheckpointHeader &earlier) {
  const std::string file = message(OutputPaths::scratch_prefix, name);
  FileRecord kept;
  for (const FileRecord &record : earlier.files)
    kept = record.name == file ? record : kept;
  return {results.paths().staging() / file, kept, columns, simulation.trace_samples,
          simulation.communicator};
}

std::vector<std::string> receiver_names(const Parameters &parameters) {
  std::vector<std::string> names;
  add_names(names, "receiver_", parameters.output.receivers.size());
  return names;
}

std::vector<std::string> signal_names(const Parameters &parameters) {
  std::vector<std::string> names;
  add_names(names, "signal_", parameters.point_sources.of_shot(0).second);
  if (parameters.problem.source_signal)
    names.emplace_back("source_signal");
  return names;
}

} // namespace

Shots::Shots(Simulation &simulation, Recorder &recorder, Results &results,
             const CheckpointHeader &earlier, const Observed *observed, Console &console)
    : simulation(simulation), parameters(simulation.parameters), progress(simulation.survey),
      recorder(recorder), results(results), observed(observed), console(console),
      times(simulation.trace_samples.count),
      traces(staged_table("traces.bin", receiver_names(parameters), simulation, results, earlier)),
      signals(staged_table("signals.bin", signal_names(parameters), simulation, results, earlier)),
      clock(console.seconds()) {
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] = simulation.trace_samples[i];
  if (parameters.has_gradient())
    gradients.emplace(*simulation.model, results.paths(), progress.shots_done,
                      simulation.communicator);
  if (simulation.estimated_error.value_or(-1) >= 0)
    progress.estimated_error = simulation.estimated_error.value_or(-1);
}

void Shots::take_first_shot() {
  if (progress.shots_done > 0 || (gradients && !simulation.solver().implementation().history))
    return;
  Yield yield = {recorder.recorded_traces()};
  if (gradients)
    add_gradient(simulation, simulation.solver(), 0, 0,
                 observed_traces(1, [](unsigned int) { return 0; }), yield);
  commit(1, *simulation.model, yield);
}

double Shots::prepare_rounds() {
  const unsigned int left = parameters.point_sources.n_shots() - progress.shots_done;
  const Group &own = group.emplace(simulation, left, console);
  at_a_time =
      std::lround(min_over(simulation.communicator, own.simulation().solver().runs_at_a_time()));
  if (own.count > 1 || at_a_time > 1)
    console.line("Shots", message(counted(own.count, "group"), " of ranks, with ",
                                  counted(at_a_time, "shot"), " at a time in each"));
  return own.count * at_a_time * (gradients ? gradient_cost : 1);
}

void Shots::solve_round() {
  const Group &own = group.value();
  Simulation &of_group = own.simulation();
  const unsigned int left = parameters.point_sources.n_shots() - progress.shots_done;
  const unsigned int each = std::min(at_a_time, (left + own.count - 1) / own.count);
  const unsigned int count = std::min(left, each * own.count);
  const std::vector<double> wanted =
      observed_traces(count, [&](unsigned int i) { return own.leader_of(i / each); });
  const unsigned int first = progress.shots_done + own.number * each;
  Yield yield;
  std::vector<Solver> runs;
  bool is_whole = true;
  own.in_all_groups([&] {
    for (unsigned int shot = first; shot < std::min(first + each, progress.shots_done + count);
         ++shot)
      runs.push_back(of_group.solver().another_run(of_group.model->discretize_data(shot)));
    try {
      is_whole = runs.empty() || solve(of_group, runs, first, yield);
      for (std::size_t i = 0; i < runs.size() && is_whole && gradients; ++i)
        add_gradient(of_group, runs[i], first + i, i, wanted, yield);
    } catch (const RunError &error) {
      throw RunError(message(of_group.activity, ": ", error.what()));
    }
  });
  const MPI_Comm communicator = simulation.communicator;
  if (on_any_rank(communicator, !is_whole))
    return;
  SolverReport report;
  for (const Solver &run : runs) {
    report.iterations = std::max(report.iterations, run.report().iterations);
    report.residual = std::max(report.residual, run.report().residual);
    report.spatial_solves += rank_of(of_group.communicator) == 0 ? run.report().spatial_solves : 0;
  }
  progress.report = {
      0,
      static_cast<unsigned int>(
          max_over(communicator, std::max(report.iterations, progress.report.iterations))),
      progress.report.spatial_solves + count_over(communicator, report.spatial_solves),
      max_over(communicator, std::max(report.residual, progress.report.residual))};
  commit(count, *of_group.model, yield);
}

std::vector<double> Shots::observed_traces(unsigned int count,
                                           const std::function<int(unsigned int)> &leader) const {
  Mail mail(simulation.communicator);
  on_first_rank(simulation.communicator, [&] {
    for (unsigned int i = 0; i < count && observed != nullptr; ++i)
      mail.to(leader(i)) << observed->of_shot(progress.shots_done + i, simulation.trace_samples);
  });
  std::vector<double> values;
  mail.deliver([&](Letter &letter, int) {
    for (const double value : letter.take<std::vector<double>>())
      values.push_back(value);
  });
  return values;
}

bool Shots::solve(Simulation &of_group, std::vector<Solver> &runs, unsigned int first,
                  Yield &yield) const {
  std::vector<std::shared_ptr<const PointWeights>> receivers;
  for (std::size_t i = 0; i < runs.size(); ++i)
    receivers.push_back(of_group.model->receivers_of(first + i));
  std::vector<std::vector<double>> values(runs.size());
  for (auto next = times.begin(); !runs[0].finished();) {
    if (stop_was_requested(of_group.communicator))
      return false;
    of_group.activity = message(runs.size() > 1 ? message("shots ", first + 1, " to ") : "shot ",
                                first + runs.size(), " of ", parameters.point_sources.n_shots());
    console.progress(message(of_group.activity, ", t = ",
                             rounded(simulation.time.breakpoints()[runs[0].state().elements])));
    const std::vector<Slab> slabs = Solver::advance_together(runs);
    const auto end = std::upper_bound(next, times.end(), slabs[0].time().end());
    const std::vector<double> in_slab(std::exchange(next, end), end);
    for (std::size_t i = 0; i < runs.size(); ++i)
      for (const double value :
           share_of_traces(*receivers[i], slabs[i].implementation(), in_slab, 0, 1))
        values[i].push_back(value);
  }
  for (const std::vector<double> &of_shot : values)
    yield.traces.insert(yield.traces.end(), of_shot.begin(), of_shot.end());
  return true;
}

/// The misfit is half the sum of the squared differences, times the sample interval.
void Shots::add_gradient(Simulation &of_group, Solver &run, unsigned int shot, std::size_t number,
                         const std::vector<double> &wanted, Yield &yield) const {
  of_group.activity =
      message("the gradient of shot ", shot + 1, " of ", parameters.point_sources.n_shots());
  const bool leads = rank_of(of_group.communicator) == 0;
  const std::size_t width = parameters.output.receivers.size(), size = times.size() * width;
  const double interval = 1 / simulation.trace_samples.rate();
  Letter letter;
  for (std::size_t i = number * size; i < (number + 1) * size && leads; ++i) {
    const double difference = yield.traces[i] - wanted[i];
    yield.misfit += difference * difference * interval / 2;
    letter << difference * interval;
  }
  if (on_any_rank(of_group.communicator, !std::isfinite(yield.misfit)))
    throw InputError("Gradient/Observed", "its values are so large that the misfit overflows");
  letter.bytes = text_of_rank(of_group.communicator, 0, std::move(letter.bytes));
  std::vector<std::vector<double>> source(times.size(), std::vector<double>(width));
  for (std::vector<double> &row : source)
    for (double &value : row)
      letter >> value;
  const std::vector<TimeFunction> derivatives =
      of_group.model->add_to_gradient(run, shot, times, source);
  for (std::size_t i = 0; i < times.size() && leads; ++i)
    for (const TimeFunction &derivative : derivatives)
      yield.signals.push_back(derivative(times[i]));
}

void Shots::commit(unsigned int shots, Model &of_group, const Yield &yield) {
  if (gradients)
    gradients->add(of_group);
  simulation.seconds += console.seconds() - clock;
  const unsigned int before = std::exchange(progress.shots_done, progress.shots_done + shots);
  progress.misfit += sum_over(simulation.communicator, yield.misfit);
  traces.append(yield.traces);
  signals.append(yield.signals);
  std::vector<FileRecord> files = {traces.record(), signals.record()};
  if (gradients)
    gradients->save(progress.shots_done, files);
  CheckpointHeader header;
  recorder.save(header);
  header.files.insert(header.files.end(), files.begin(), files.end());
  results.checkpoint(simulation, header);
  if (gradients)
    gradients->remove_copies(before);
  simulation.activity.clear();
  clock = console.seconds();
}

void Shots::finish() {
  on_first_rank(simulation.communicator, [&] {
    traces.write(results.paths().staging() / "receivers.csv");
    if (signals.record().length > 0)
      signals.write(results.paths().staging() / "gradient-signals.csv");
  });
  if (gradients)
    gradients->finish();
  console.line("Survey",
               message("done in ", rounded(simulation.seconds), " s",
                       gradients ? ", with the misfit " + scientific(progress.misfit) : ""));
}

} // namespace splinewave::internal
