#include "program/results/recorder.h"

#include "base/collective.h"
#include "base/message.h"
#include "io/output/vtk_lists.h"
#include "io/output/vtu_file.h"
#include "io/text/numbers.h"
#include "spacetime/traces.h"

#include <algorithm>
#include <iomanip>

namespace splinewave::internal {
namespace {

constexpr const char *energies_name = "energy.csv";
/// Bounds the memory of a rank for the traces of a long slab.
constexpr std::size_t values_per_batch = 1 << 17;
/// So many are worth a rank that writes them.
constexpr std::size_t values_of_writer = 1 << 10;

std::uint64_t count_before(const SampleTimes &times, const Slab &slab) {
  return slab.time().start() == 0 ? 0 : times.up_to(slab.time().start());
}

std::string part_of_traces_header(std::size_t receivers, MPI_Comm communicator) {
  const Share own(receivers, communicator);
  std::string text;
  for (std::size_t i = own.first; i < own.end; ++i)
    text += message(i == 0 ? "t" : "", ",receiver_", i + 1, i + 1 == receivers ? "\n" : "");
  return text;
}

/// Of a table with a row for each time, from the value number `first` on.
std::string part_of_rows(const std::vector<double> &times, std::size_t width, std::size_t first,
                         const std::vector<double> &values) {
  std::string text;
  for (std::size_t i = first; i < first + values.size(); ++i) {
    if (i % width == 0)
      text += number_text(times[i / width]);
    text.append(",")
        .append(number_text(values[i - first]))
        .append((i + 1) % width == 0 ? "\n" : "");
  }
  return text;
}

} // namespace

Recorder::Recorder(Simulation &simulation, OutputPaths output_paths,
                   const CheckpointHeader &earlier, Console &console)
    : simulation(simulation), paths(std::move(output_paths)), console(console),
      traces_name(simulation.parameters.is_survey()
                      ? message(OutputPaths::scratch_prefix, "first-shot.csv")
                      : "receivers.csv"),
      snapshots(earlier.snapshots) {
  const MPI_Comm communicator = simulation.communicator;
  FileRecord kept_traces, kept_energies;
  for (const FileRecord &file : earlier.files)
    if (file.name == traces_name)
      kept_traces = file;
    else if (!OutputPaths::is_scratch(file.name))
      (file.name == energies_name ? kept_energies : snapshot_files.emplace_back()) = file;
  if (const std::size_t receivers = simulation.parameters.output.receivers.size(); receivers > 0) {
    traces.emplace(paths.staging() / traces_name, communicator, kept_traces);
    if (kept_traces.length == 0)
      traces->append(part_of_traces_header(receivers, communicator));
  }
  on_first_rank(communicator, [&] {
    energies.emplace(paths.staging() / energies_name, MPI_COMM_SELF, kept_energies);
    if (kept_energies.length == 0)
      energies->append("t,energy\n");
  });
}

void Recorder::record(const Slab &slab) {
  console.begin_phase("traces");
  record_traces(slab);
  record_energy(slab);
  const SampleTimes times{simulation.parameters.output.snapshots, simulation.time.end()};
  for (std::uint64_t i = count_before(times, slab); i < times.up_to(slab.time().end()); ++i) {
    console.progress(message("writing snapshot ", i + 1, " of ", times.count));
    record_snapshot(slab, times[i]);
  }
}

void Recorder::record_traces(const Slab &slab) {
  const std::size_t receivers = simulation.parameters.output.receivers.size();
  if (receivers == 0)
    return;
  const SampleTimes &samples = simulation.trace_samples;
  const std::uint64_t end = samples.up_to(slab.time().end());
  for (std::uint64_t next = count_before(samples, slab); next < end;) {
    std::vector<double> times;
    while (next < end &&
           times.size() * simulation.model->facts().receivers_of_rank < values_per_batch)
      times.push_back(samples[next++]);
    const MPI_Comm communicator = simulation.communicator;
    const std::uint64_t count = times.size() * receivers;
    const int writers =
        std::min<std::uint64_t>(size_of(communicator), 1 + count / values_of_writer);
    traces->append(part_of_rows(times, receivers,
                                Share(count, rank_of(communicator), writers).first,
                                share_of_traces(*simulation.model->receivers_of(0),
                                                slab.implementation(), times, 0, writers)));
    if (next < end)
      console.progress(message("writing the traces, t = ", rounded(times.back())));
  }
}

void Recorder::record_energy(const Slab &slab) {
  const std::vector<double> &breakpoints = slab.time().breakpoints();
  const std::vector<double> times(breakpoints.begin() + (breakpoints.front() == 0 ? 0 : 1),
                                  breakpoints.end());
  const std::vector<double> values = slab.energy(times);
  on_first_rank(simulation.communicator,
                [&] { energies->append(part_of_rows(times, 1, 0, values)); });
}

void Recorder::record_snapshot(const Slab &slab, double time) {
  console.begin_phase("snapshot");
  const MPI_Comm communicator = simulation.communicator;
  const bool is_parallel = size_of(communicator) > 1;
  const std::string stem = message("solution-", std::setfill('0'), std::setw(4), snapshots.size());
  const std::string name = stem + (is_parallel ? ".0.vtu" : ".vtu");
  OutputFile file(paths.staging() / name, communicator);
  file.append_once(vtu_start(time));
  file.append(simulation.model->snapshot(slab, time));
  file.append_once(vtu_end);
  file.synchronize();
  snapshot_files.push_back(file.record());
  snapshots.emplace_back(time, is_parallel ? stem + ".pvtu" : name);
  if (is_parallel)
    on_first_rank(communicator, [&] {
      snapshot_files.push_back(
          write_file(paths.staging() / snapshots.back().second, list_of_pieces(name)));
    });
}

void Recorder::save(CheckpointHeader &header) {
  header.snapshots = snapshots;
  header.files = snapshot_files;
  if (traces) {
    traces->synchronize();
    header.files.push_back(traces->record());
  }
  on_first_rank(simulation.communicator, [&] {
    energies->synchronize();
    header.files.push_back(energies->record());
    synchronize_folder(paths.staging());
  });
}

std::vector<double> Recorder::recorded_traces(std::uint64_t stride) {
  std::vector<double> values;
  if (!traces)
    return values;
  traces->synchronize();
  const SampleTimes &samples = simulation.trace_samples;
  on_first_rank(simulation.communicator, [&] {
    values = read_traces({paths.staging() / traces_name,
                          samples.count,
                          samples.rate(),
                          simulation.parameters.dimension,
                          simulation.parameters.output.receivers,
                          {}},
                         stride);
  });
  return values;
}

void Recorder::estimate_error(const std::function<void()> &after_slab) {
  constexpr std::uint64_t ample_values = 1 << 22;
  const SampleTimes &samples = simulation.trace_samples;
  const std::size_t receivers = simulation.parameters.output.receivers.size();
  const std::uint64_t stride = 1 + samples.count * receivers / ample_values;
  std::vector<double> times;
  for (std::uint64_t i = 0; i < samples.count && receivers > 0; i += stride)
    times.push_back(samples[i]);
  simulation.estimate_error(std::move(times), recorded_traces(stride), after_slab);
}

void Recorder::convert_traces() {
  const Parameters &parameters = simulation.parameters;
  const PointSourcesSection &sources = parameters.point_sources;
  const Traces finished = {paths.staging() / "receivers.csv",
                           simulation.trace_samples.count,
                           simulation.trace_samples.rate(),
                           parameters.dimension,
                           parameters.receivers_of(0, sources.n_shots()),
                           sources.locations.size() == sources.n_shots() ? sources.locations
                                                                         : std::vector<Position>()};
  const TraceFormats &formats = simulation.parameters.output.trace_formats;
  if (formats.npy)
    write_npy(finished, paths.staging() / "receivers.npy");
  if (formats.segy)
    write_segy(finished, paths.staging() / "receivers.sgy");
  if (formats.wav)
    wav_scale = write_wav(finished, paths.staging() / "receivers.wav");
}

void Recorder::finish() {
  console.begin_phase("publish");
  if (traces)
    traces->synchronize();
  on_first_rank(simulation.communicator, [&] {
    if (traces)
      convert_traces();
    energies->synchronize();
    if (!snapshots.empty())
      write_file(paths.staging() / "solution.pvd", list_of_snapshots(snapshots));
  });
}

/// The factors are upper bounds. A slab's energy, its traces and a snapshot come one after the
/// other.
double recording_bytes(const Simulation &simulation) {
  // In a letter, as a number and as text; in summary.json and the copies of the
  // parameters; and in the arrays and the text of a snapshot.
  constexpr double of_value = 100, of_receiver = 200, of_point = 130;
  const Parameters &parameters = simulation.parameters;
  const ModelFacts &facts = simulation.model->facts();
  const double receivers = parameters.output.receivers.size();
  const double values = receivers * simulation.trace_samples.count;
  const double batch =
      size_of(simulation.communicator) * (values_per_batch + facts.receivers_of_rank);
  const TraceFormats &formats = parameters.output.trace_formats;
  const double converted = formats.npy || formats.segy || formats.wav
                               ? 24 * std::min<double>(values, Traces::values_at_a_time)
                               : 0;
  const double points = parameters.output.snapshots > 0
                            ? facts.cells * std::pow(facts.degree + 1, parameters.dimension)
                            : 0;
  return std::max({of_value * std::min(values, batch), converted, of_point * points}) +
         of_receiver * receivers;
}

} // namespace splinewave::internal
