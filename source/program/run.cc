#include "program/run.h"

#include "base/collective.h"
#include "base/message.h"
#include "program/results/recorder.h"
#include "program/results/report.h"
#include "program/results/results.h"
#include "program/setup/choices.h"
#include "program/stop_signals.h"

namespace splinewave::internal {
namespace {

/// The time mesh and the slabs shape the solution, so `auto` must not choose them anew.
Parameters with_choices_of(const CheckpointHeader &header, const Parameters &given) {
  Parameters parameters = with_choices(given, header.choices);
  parameters.time.elements = header.elements;
  parameters.time.graded_elements = header.graded_elements;
  parameters.time.elements_per_slab = header.elements_per_slab;
  return parameters;
}

void solve_and_record(Simulation &simulation, Recorder &recorder, Results &results) {
  const Solver &solver = simulation.solver();
  const unsigned int every = simulation.parameters.output.checkpoint_every;
  while (!solver.finished()) {
    recorder.record(simulation.advance());
    if (solver.finished())
      break;
    const bool stop = stop_was_requested(simulation.communicator);
    if (stop || (every > 0 && solver.report().slabs % every == 0)) {
      CheckpointHeader header;
      recorder.save(header);
      results.checkpoint(simulation, header);
    }
    if (stop)
      throw RunError(message(
          "stopped on request at t = ", simulation.time.breakpoints()[solver.state().elements],
          " with a checkpoint in ", results.paths().folder.string(), "; add --resume to go on"));
  }
  recorder.finish();
}

} // namespace

void run_problem(const CommandLine &command, const Parameters &parameters, MPI_Comm communicator,
                 Console &console, FailureReporter &reporter) {
  Results results(parameters, communicator, console);
  const auto earlier = command.resume ? results.find_checkpoint() : std::nullopt;
  if (earlier && earlier->finished) {
    console.line("Output", results.paths().folder.string() + " holds the finished run already");
    return;
  }
  if (command.resume && !earlier)
    console.warning(message("--resume: ", results.paths().folder.string(),
                            " holds no checkpoint, so the run starts at t = 0"));

  Simulation simulation(
      earlier ? with_choices_of(*earlier, parameters)
              : with_choices(parameters, choose_open_entries(parameters, communicator)),
      communicator, console);
  if (earlier)
    simulation.resume(results.paths().checkpoint(), *earlier);
  report_set_up(simulation, console);
  if (earlier)
    console.line("Resumed", message("at ", simulation.position(), ", t = ",
                                    simulation.time.breakpoints()[earlier->elements_done]));
  if (command.check) {
    console.release_remarks();
    console.line("Checked", "the input is valid; nothing was solved or written");
    return;
  }

  catch_stop_signals(rank_of(communicator) == 0);
  if (earlier)
    results.begin(*earlier);
  else
    results.begin();
  Recorder recorder(simulation, results.paths(), earlier.value_or(CheckpointHeader()), console);
  console.release_remarks();
  reporter.guard([&] { solve_and_record(simulation, recorder, results); });
  report_outcome(simulation, console);
  results.publish(simulation, recorder.wav_full_scale());
}

} // namespace splinewave::internal
