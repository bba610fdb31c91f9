#include "program/run.h"

#include "base/collective.h"
#include "base/message.h"
#include "program/results/recorder.h"
#include "program/results/report.h"
#include "program/results/results.h"
#include "program/setup/attempts.h"
#include "program/shots/shots.h"
#include "program/stop_signals.h"
#include "program/wall_time.h"

namespace splinewave::internal {
namespace {

/// Solves and records one simulation, with its checkpoints and its estimate.
struct Course {
  /// Writes a checkpoint if one is due, and ends the run with one if a signal or the clock asks.
  void pause(bool is_due) {
    const bool is_asked = stop_was_requested(simulation.communicator);
    const bool is_late = wall_time.is_up(simulation);
    // The shots of a survey write their own.
    if ((is_asked || is_late || is_due) && simulation.survey.shots_done == 0) {
      console.begin_phase("checkpoint");
      wall_time.start();
      CheckpointHeader header;
      recorder.save(header);
      results.checkpoint(simulation, header);
      wall_time.end_checkpoint();
    }
    if (!is_asked && !is_late)
      return;
    const std::string where = message(
        simulation.survey.shots_done > 0
            ? " after " + counted(simulation.survey.shots_done, "shot")
            : message(" at t = ",
                      simulation.time.breakpoints()[simulation.solver().state().elements]),
        " with a checkpoint in ", results.paths().folder.string(), "; add --resume to go on");
    if (is_asked)
      throw RunError("stopped on request" + where);
    throw OutOfTime("stopped within Output/Wall time" + where);
  }

  void run() {
    const Solver &solver = simulation.solver();
    const unsigned int every = simulation.parameters.output.checkpoint_every;
    const bool estimates = simulation.parameters.accuracy > 0;
    // The checkpoint of the last attempt is gone.
    if (simulation.attempt.number > 1)
      pause(every > 0);
    while (!solver.finished()) {
      wall_time.start();
      recorder.record(simulation.advance());
      wall_time.end_slab();
      if (estimates || !solver.finished())
        pause(every > 0 && (solver.finished() || solver.report().slabs % every == 0));
    }
    if (estimates)
      recorder.estimate_error([&] { pause(false); });
  }

  void run_survey(Shots &shots) {
    const double first_shot = simulation.seconds - simulation.set_up_seconds;
    if (simulation.survey.shots_done == 0 && simulation.parameters.has_gradient()) {
      wall_time.expect(Shots::gradient_cost * first_shot);
      pause(false);
    }
    shots.take_first_shot();
    if (!shots.finished()) {
      const bool is_second = simulation.survey.shots_done == 1;
      const double round = shots.prepare_rounds() * (is_second ? first_shot : 0);
      wall_time.expect(round);
      if (const double limit = simulation.parameters.output.wall_time; limit > 0 && round > limit)
        console.warning(message("Output/Wall time: a round of shots may take ", rounded(round),
                                " s, and cannot be split over jobs"));
    }
    while (!shots.finished()) {
      pause(false);
      wall_time.start();
      shots.solve_round();
      wall_time.end_slab();
    }
    shots.finish();
  }

  Simulation &simulation;
  Recorder &recorder;
  Results &results;
  WallTime &wall_time;
  Console &console;
};

/// Gradient/Observed on rank 0, checked against the times of a simulation.
void open_observed(std::optional<Observed> &observed, const Parameters &parameters,
                   const Simulation &simulation, Console &console) {
  if (!parameters.has_gradient())
    return;
  std::string notice;
  on_first_rank(simulation.communicator, [&] {
    notice =
        (observed ? *observed : observed.emplace(parameters)).check_times(simulation.trace_samples);
  });
  if (!notice.empty())
    console.notice(notice);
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

  Attempts attempts(parameters, communicator, console);
  const double start = console.seconds();
  std::unique_ptr<Simulation> simulation = earlier ? attempts.repeat(*earlier) : attempts.first();
  simulation->seconds = console.seconds() - start;
  if (earlier)
    simulation->resume(results.paths().checkpoint(), *earlier);
  std::optional<Observed> observed;
  open_observed(observed, parameters, *simulation, console);
  report_set_up(*simulation, console);
  if (earlier)
    console.line("Resumed", message("at ", simulation->position(), ", t = ",
                                    simulation->time.breakpoints()[earlier->elements_done]));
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
  WallTime wall_time(parameters, console);
  for (CheckpointHeader done = earlier.value_or(CheckpointHeader());; done = {}) {
    std::optional<Recorder> recorder(std::in_place, *simulation, results.paths(), done, console);
    console.release_remarks();
    Course course = {*simulation, *recorder, results, wall_time, console};
    const bool has_first_shot = done.survey.shots_done > 0;
    if (!has_first_shot) {
      reporter.guard([&] { course.run(); });
      report_outcome(*simulation, console);
    }
    const double estimate = has_first_shot ? 0 : simulation->estimated_error.value_or(0);
    std::unique_ptr<Simulation> finer =
        estimate > parameters.accuracy ? attempts.finer_than(*simulation, estimate) : nullptr;
    if (!finer) {
      if (parameters.is_survey()) {
        Shots shots(*simulation, *recorder, results, done, observed ? &*observed : nullptr,
                    console);
        reporter.guard([&] { course.run_survey(shots); });
      }
      reporter.guard([&] { recorder->finish(); });
      results.publish(*simulation, recorder->wav_full_scale());
      return;
    }
    recorder.reset();
    finer->seconds += simulation->seconds;
    simulation = std::move(finer);
    console.line("Refining", message("attempt ", simulation->attempt.number,
                                     ", since the estimate is above the Accuracy"));
    open_observed(observed, parameters, *simulation, console);
    report_set_up(*simulation, console);
    results.begin_again();
  }
}

} // namespace splinewave::internal
