#include "program/results/recorder.h"

#include "base/collective.h"
#include "base/message.h"
#include "io/output/vtk_lists.h"
#include "io/text/numbers.h"

#include <algorithm>
#include <iomanip>

namespace splinewave::internal {
namespace {

constexpr const char *traces_name = "receivers.csv";
constexpr const char *energies_name = "energy.csv";
/// Bounds the memory for the traces of a long slab.
constexpr std::size_t values_per_batch = 1 << 18;

std::uint64_t count_before(const SampleTimes &times, const Slab &slab) {
  return slab.time().start() == 0 ? 0 : times.up_to(slab.time().start());
}

std::string traces_header(std::size_t receivers) {
  std::string header = "t";
  for (std::size_t i = 1; i <= receivers; ++i)
    header += ",receiver_" + std::to_string(i);
  return header + "\n";
}

void append_row(std::string &table, double time, const std::vector<double> &values) {
  table += number_text(time);
  for (const double value : values)
    table.append(",").append(number_text(value));
  table += '\n';
}

} // namespace

Recorder::Recorder(Simulation &simulation, OutputPaths output_paths,
                   const CheckpointHeader &earlier, Console &console)
    : simulation(simulation), paths(std::move(output_paths)), console(console),
      snapshots(earlier.snapshots) {
  on_first_rank(simulation.communicator, [&] {
    for (const FileRecord &file : earlier.files)
      if (file.name == traces_name)
        traces.emplace(paths.staging() / traces_name, file.length);
      else if (file.name == energies_name)
        energies.emplace(paths.staging() / energies_name, file.length);
      else
        snapshot_files.push_back(file);
    const std::size_t receivers = simulation.parameters.output.receivers.size();
    if (!traces && receivers > 0)
      traces.emplace(paths.staging() / traces_name).append(traces_header(receivers));
    if (!energies)
      energies.emplace(paths.staging() / energies_name).append("t,energy\n");
  });
}

void Recorder::record(const Slab &slab) {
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
    while (next < end && times.size() * receivers < values_per_batch)
      times.push_back(samples[next++]);
    const auto values = simulation.model->sample_receivers(slab, times);
    on_first_rank(simulation.communicator, [&] {
      std::string rows;
      for (std::size_t i = 0; i < times.size(); ++i)
        append_row(rows, times[i], values[i]);
      traces->append(rows);
    });
    if (next < end)
      console.progress(message("writing the traces, t = ", rounded(times.back())));
  }
}

void Recorder::record_energy(const Slab &slab) {
  const std::vector<double> &breakpoints = slab.time().breakpoints();
  const std::vector<double> times(breakpoints.begin() + (breakpoints.front() == 0 ? 0 : 1),
                                  breakpoints.end());
  const std::vector<double> values = slab.energy(times);
  on_first_rank(simulation.communicator, [&] {
    std::string rows;
    for (std::size_t i = 0; i < times.size(); ++i)
      append_row(rows, times[i], {values[i]});
    energies->append(rows);
  });
}

void Recorder::record_snapshot(const Slab &slab, double time) {
  MPI_Comm communicator = simulation.communicator;
  const int ranks = size_of(communicator);
  const std::string stem = message("solution-", std::setfill('0'), std::setw(4), snapshots.size());
  const auto piece_name = [&](int rank) {
    return ranks == 1 ? stem + ".vtu" : message(stem, ".", rank, ".vtu");
  };

  const std::string text = simulation.model->snapshot(slab, time);
  FileRecord own;
  collectively(communicator, [&] {
    if (!text.empty())
      own = write_file(paths.staging() / piece_name(rank_of(communicator)), text);
  });
  const auto lengths = gather_on_all(communicator, std::vector{own.length});
  const auto checksums = gather_on_all(communicator, std::vector{own.checksum});

  snapshots.emplace_back(time, ranks == 1 ? piece_name(0) : stem + ".pvtu");
  on_first_rank(communicator, [&] {
    std::vector<FileRecord> files;
    for (int rank = 0; rank < ranks; ++rank)
      if (lengths[rank] > 0)
        files.push_back({piece_name(rank), lengths[rank], checksums[rank]});
    if (ranks > 1)
      files.push_back(write_file(paths.staging() / snapshots.back().second, list_of_pieces(files)));
    snapshot_files.insert(snapshot_files.end(), files.begin(), files.end());
  });
}

void Recorder::save(CheckpointHeader &header) {
  header.snapshots = snapshots;
  header.files = snapshot_files;
  on_first_rank(simulation.communicator, [&] {
    for (std::optional<OutputFile> *table : {&traces, &energies})
      if (*table) {
        (*table)->synchronize();
        header.files.push_back((*table)->record());
      }
    synchronize_folder(paths.staging());
  });
}

Traces Recorder::finished_traces() const {
  const Parameters &parameters = simulation.parameters;
  const std::vector<Position> &sources = parameters.point_sources.locations;
  return {paths.staging() / traces_name,
          simulation.trace_samples.count,
          simulation.trace_samples.rate(),
          parameters.dimension,
          parameters.output.receivers,
          sources.size() == 1 ? std::optional(sources[0]) : std::nullopt};
}

double Recorder::estimate_error(const std::function<void()> &after_slab) {
  constexpr std::uint64_t ample_values = 1 << 22;
  const Traces finished = finished_traces();
  const std::uint64_t stride = 1 + finished.samples * finished.receivers.size() / ample_values;
  std::vector<double> times;
  for (std::uint64_t i = 0; i < finished.samples && !finished.receivers.empty(); i += stride)
    times.push_back(simulation.trace_samples[i]);
  std::vector<double> values;
  on_first_rank(simulation.communicator, [&] {
    if (traces)
      values = read_traces(finished, stride);
  });
  return simulation.estimate_error(std::move(times), std::move(values), after_slab);
}

void Recorder::convert_traces() {
  const Traces finished = finished_traces();
  const TraceFormats &formats = simulation.parameters.output.trace_formats;
  if (formats.npy)
    write_npy(finished, paths.staging() / "receivers.npy");
  if (formats.segy)
    write_segy(finished, paths.staging() / "receivers.sgy");
  if (formats.wav)
    wav_scale = write_wav(finished, paths.staging() / "receivers.wav");
}

void Recorder::finish() {
  on_first_rank(simulation.communicator, [&] {
    if (traces) {
      traces->synchronize();
      convert_traces();
    }
    energies->synchronize();
    if (!snapshots.empty())
      write_file(paths.staging() / "solution.pvd", list_of_snapshots(snapshots));
  });
}

} // namespace splinewave::internal
