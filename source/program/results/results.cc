#include "program/results/results.h"

#include "base/collective.h"
#include "base/message.h"
#include "io/parameters/fingerprint.h"
#include "io/parameters/parameter_texts.h"
#include "io/text/text_tools.h"
#include "program/results/report.h"
#include "program/results/summary.h"

#include <iomanip>

namespace splinewave::internal {

namespace fs = std::filesystem;

namespace {

/// Synthetic traces of an earlier run in the same folder would be replaced by those of this one.
void check_keeps(const fs::path &observed, const fs::path &folder) {
  for (const char *const name :
       {"receivers.csv", "receivers.npy", "receivers.sgy", "receivers.wav"})
    if (std::error_code absent; fs::equivalent(observed, folder / name, absent))
      throw InputError("Gradient/Observed",
                       message("it is ", name, " of the output folder ", folder.string(),
                               ", which this run would replace; choose another --output"));
}

} // namespace

Results::Results(const Parameters &parameters, MPI_Comm communicator, Console &console)
    : parameters(parameters), communicator(communicator),
      console(console), output_paths{parameters.output.directory} {
  on_first_rank(communicator, [&] {
    OutputFolder::check_writable(output_paths.folder);
    check_keeps(parameters.gradient.observed, output_paths.folder);
  });
}

Results::~Results() {
  if (folder && staged && !has_checkpoint)
    folder->discard();
}

void Results::open() {
  if (!fingerprint.empty())
    return;
  console.begin_phase("files");
  fingerprint = problem_fingerprint(parameters, communicator);
  on_first_rank(communicator, [&] { folder.emplace(output_paths); });
  if (on_any_rank(communicator, folder && !folder->is_locked()))
    console.warning(
        "Output/Directory: its file system has no locks, so nothing keeps a run on another "
        "machine from writing there too");
}

bool Results::found_by_first_rank(const fs::path &path) const {
  std::error_code ignored;
  return on_any_rank(communicator, folder && fs::exists(path, ignored));
}

std::string Results::short_fingerprint() const {
  return message(std::hex, std::setfill('0'), std::setw(8), Checksum<Crc32>::of(fingerprint).value);
}

std::optional<CheckpointHeader> Results::find_checkpoint() {
  open();
  // Staged files beside finished results come from a run that was killed before any checkpoint.
  const bool has_staged_files = found_by_first_rank(output_paths.staging());
  if (!found_by_first_rank(output_paths.checkpoint()))
    return has_staged_files ? std::nullopt : find_finished_run();
  CheckpointHeader header = read_checkpoint_header(communicator, output_paths.checkpoint());
  if (header.finished && has_staged_files)
    return std::nullopt;
  check_unchanged(header);
  check_staged_files(header);
  return header;
}

std::optional<CheckpointHeader> Results::find_finished_run() const {
  std::string found;
  on_first_rank(communicator, [&] { found = folder->fingerprint_of_results().value_or(""); });
  found = text_of_rank(communicator, 0, found);
  if (found.empty())
    return std::nullopt;
  if (found != short_fingerprint())
    throw InputError("--resume", message(output_paths.folder.string(), " holds no checkpoint, and ",
                                         "the problem has changed since its results were written; ",
                                         "run without --resume to replace them"));
  CheckpointHeader header;
  header.finished = true;
  return header;
}

void Results::check_unchanged(const CheckpointHeader &header) const {
  const std::vector<std::string> changed = changed_entries(header.fingerprint, fingerprint);
  if (!changed.empty())
    throw InputError("--resume",
                     message("the problem has changed since the checkpoint ",
                             output_paths.checkpoint().string(), " was written, in ",
                             joined(changed, ", "), "; undo the change, or run without --resume"));
}

void Results::check_staged_files(const CheckpointHeader &header) const {
  for (const FileRecord &file : header.files)
    if (const fs::path path = output_paths.staging() / fs::path(file.name).filename();
        !is_as_recorded(output_paths.staging(), file, communicator))
      throw InputError("--resume", message("the checkpoint needs ", path.string(), ", which is ",
                                           found_by_first_rank(path) ? "damaged" : "missing"));
}

bool Results::holds_finished_checkpoint() const {
  try {
    return read_checkpoint_header(communicator, output_paths.checkpoint()).finished;
  } catch (const InputError &) {
    return false;
  }
}

void Results::begin() {
  open();
  const bool interrupted =
      found_by_first_rank(output_paths.checkpoint()) && !holds_finished_checkpoint();
  on_first_rank(communicator, [&] {
    if (interrupted)
      console.warning(message("the folder held an interrupted run; to finish it, use --resume "
                              "--output ",
                              folder->set_interrupted_run_aside().string()));
    folder->stage();
  });
  staged = true;
}

void Results::begin(const CheckpointHeader &resumed) {
  has_checkpoint = true;
  on_first_rank(communicator, [&] {
    std::set<std::string> kept;
    for (const FileRecord &file : resumed.files)
      kept.insert(file.name);
    folder->stage(kept);
  });
  staged = true;
}

void Results::begin_again() {
  on_first_rank(communicator, [&] {
    if (has_checkpoint)
      fs::remove(output_paths.checkpoint());
    folder->stage();
  });
  has_checkpoint = false;
}

void Results::checkpoint(Simulation &simulation, CheckpointHeader header) {
  const SolverState &state = simulation.solver().state();
  header.fingerprint = fingerprint;
  header.elements_per_slab = simulation.solver().plan().elements_per_slab;
  header.elements = simulation.time.n_elements();
  header.graded_elements = simulation.time_mesh.graded;
  header.choices = simulation.parameters.choices;
  header.attempt = simulation.attempt;
  header.mesh_in_parts = simulation.model->facts().mesh_in_parts;
  header.adaptation = state.adaptation;
  header.elements_done = state.elements;
  header.report = state.report;
  header.seconds = simulation.seconds;
  header.error_sums = simulation.model->error_sums();
  const fs::path draft = output_paths.staging() / OutputPaths::checkpoint_name;
  header.survey = simulation.survey;
  if (header.survey.shots_done > 0)
    write_checkpoint(communicator, draft, header, {}, {});
  else
    write_checkpoint(communicator, draft, header, simulation.model->checkpoint_unknowns(), state);
  on_first_rank(communicator, [&] {
    move_file(draft, output_paths.checkpoint());
    synchronize_folder(output_paths.folder);
  });
  has_checkpoint = true;
}

void Results::publish(const Simulation &simulation, std::optional<double> wav_full_scale) {
  const fs::path staging = output_paths.staging();
  if (has_checkpoint) {
    CheckpointHeader header;
    header.fingerprint = fingerprint;
    header.finished = true;
    write_checkpoint(communicator, staging / OutputPaths::checkpoint_name, header, {}, {});
  }
  SummaryDetails details{short_fingerprint(),
                         {OutputPaths::summary_name},
                         console.remarks(),
                         peak_memory_mb(communicator),
                         wav_full_scale};
  on_first_rank(communicator, [&] {
    Parameters used = with_choices(parameters, simulation.parameters.choices);
    used.space.degree = simulation.model->facts().degree;
    write_file(staging / "parameters.prm", parameters_as_used(used));
    for (const fs::directory_entry &entry : fs::directory_iterator(staging))
      if (const std::string name = entry.path().filename(); !OutputPaths::is_scratch(name))
        details.files.insert(name);
  });
  write_summary(staging / OutputPaths::summary_name, simulation, details);
  on_first_rank(communicator, [&] {
    for (const fs::path &file : folder->publish())
      console.warning("a file that splinewave did not write was in the way, and is now " +
                      file.string());
  });
  console.line("Output", output_paths.folder.string());
}

} // namespace splinewave::internal
