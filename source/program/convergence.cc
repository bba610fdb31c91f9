#include "program/convergence.h"

#include "base/collective.h"
#include "base/message.h"
#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "program/results/report.h"
#include "program/results/results.h"
#include "program/setup/choices.h"
#include "program/stop_signals.h"
#include "time/time_forms.h"

#include <cmath>
#include <iomanip>

namespace splinewave::internal {
namespace {

struct Level {
  std::uint64_t cells;
  std::uint64_t space_dofs;
  unsigned int time_elements;
  double h_space;
  double h_time;
  std::vector<MeasuredError> errors;
};

Level measure_level(const Simulation &simulation) {
  const ModelFacts &facts = simulation.model->facts();
  const double cell_volume = facts.volume / static_cast<double>(facts.cells);
  return {facts.cells,
          facts.unknowns,
          simulation.time.n_elements(),
          std::pow(cell_volume, 1. / simulation.parameters.dimension),
          longest_element(simulation.time),
          simulation.model->errors()};
}

std::vector<double> bisected(const std::vector<double> &breakpoints) {
  std::vector<double> finer;
  for (const double point : breakpoints) {
    if (!finer.empty())
      finer.push_back((finer.back() + point) / 2);
    finer.push_back(point);
  }
  return finer;
}

Parameters refined(const Simulation &simulation, const Study &study) {
  Parameters parameters = simulation.parameters;
  parameters.time.elements = simulation.time.n_elements();
  if (simulation.time_mesh.graded > 0)
    parameters.time.breakpoints = simulation.time.breakpoints();
  // The error's constant depends on the slab length, so `auto` must choose only once.
  if (parameters.time.elements_per_slab == SolverSettings::automatic)
    parameters.time.elements_per_slab = simulation.solver().plan().elements_per_slab;
  if (study.refines_space) {
    ++parameters.mesh.refinements;
    parameters.mesh.crossing_time /= 2;
  }
  if (study.refines_time) {
    parameters.time.elements *= 2;
    parameters.time.breakpoints = bisected(parameters.time.breakpoints);
  }
  return parameters;
}

void check_finest_level(const Simulation &coarsest, const Study &study) {
  const int steps = static_cast<int>(study.levels) - 1;
  const double elements = std::ldexp(coarsest.time.n_elements(), study.refines_time ? steps : 0);
  const double unknowns =
      std::ldexp(static_cast<double>(coarsest.model->facts().unknowns),
                 study.refines_space ? steps * static_cast<int>(coarsest.parameters.dimension) : 0);
  if (elements > limits::time_elements || unknowns > std::numeric_limits<std::uint32_t>::max())
    throw InputError("--levels", message("the finest level would have ", rounded(elements),
                                         " time elements and about ", rounded(unknowns),
                                         " spatial unknowns, which is too many"));
}

bool is_printed(const MeasuredError &norm) {
  return norm.name == "l2" || norm.name == "time_derivative" || norm.name == "gradient" ||
         norm.name == "final_l2";
}

std::string printed_header(const Level &level) {
  std::string text = "level     cells space_dofs elements";
  for (const MeasuredError &norm : level.errors)
    if (is_printed(norm))
      text += message(std::setw(16), norm.name, " order");
  return text;
}

/// Each level halves the mesh size, so an order is a binary logarithm.
std::string printed_row(const std::vector<Level> &levels) {
  const std::size_t index = levels.size() - 1;
  const Level &level = levels.back();
  std::string text = message(std::setw(5), index, std::setw(10), level.cells, std::setw(11),
                             level.space_dofs, std::setw(9), level.time_elements);
  for (std::size_t i = 0; i < level.errors.size(); ++i) {
    if (!is_printed(level.errors[i]))
      continue;
    const double error = level.errors[i].error;
    const double order = index == 0 ? NAN : std::log2(levels[index - 1].errors[i].error / error);
    text += message(std::setw(16), scientific(error), std::setw(6),
                    std::isfinite(order) ? message(std::fixed, std::setprecision(2), order) : "-");
  }
  return text;
}

std::string table_file(const std::vector<Level> &levels) {
  std::string text = "level,cells,space_dofs,time_elements,h_space,h_time";
  for (const MeasuredError &norm : levels.front().errors)
    text += "," + norm.name;
  for (std::size_t index = 0; index < levels.size(); ++index) {
    const Level &level = levels[index];
    text += message("\n", index, ",", level.cells, ",", level.space_dofs, ",", level.time_elements,
                    ",", number_text(level.h_space), ",", number_text(level.h_time));
    for (const MeasuredError &norm : level.errors)
      text += "," + number_text(norm.error);
  }
  return text + "\n";
}

void notice_stalled_error(const std::vector<Level> &levels, const Study &study, Console &console) {
  const MeasuredError &last = levels.back().errors.front();
  const double before = levels[levels.size() - 2].errors.front().error;
  if (study.refines_space != study.refines_time && last.error > before / 2 &&
      last.error > 1e-10 * last.exact)
    console.notice(message("the error has stopped falling; the mesh in ",
                           study.refines_space ? "time" : "space",
                           ", which this study does not refine, may be what limits it"));
}

void solve_level(Simulation &simulation) {
  while (!simulation.solver().finished()) {
    simulation.advance();
    if (stop_was_requested(simulation.communicator))
      throw RunError("stopped on request; a convergence study writes no checkpoint");
  }
}

} // namespace

void run_convergence_study(const CommandLine &command, const Parameters &parameters,
                           MPI_Comm communicator, Console &console, FailureReporter &reporter) {
  if (!parameters.problem.exact_solution)
    throw InputError("Problem/Exact solution", "--convergence needs it to measure the errors");
  const Study &study = *command.study;
  Results results(parameters, communicator, console);
  if (parameters.accuracy > 0)
    throw InputError("Accuracy",
                     "--convergence refines a mesh that you give; leave one of them out");
  if (parameters.is_survey())
    throw InputError(parameters.has_gradient() ? "Gradient/Observed" : "Point sources/Shots",
                     "--convergence solves one run and writes no traces; leave one of them out");
  Parameters coarsest = with_choices(parameters, Chooser(parameters, communicator).choose(0));
  coarsest.output.checkpoint_every = 0;
  coarsest.output.receivers.clear();
  auto simulation = std::make_unique<Simulation>(coarsest, communicator, console);
  check_finest_level(*simulation, study);
  if (command.check) {
    report_set_up(*simulation, console);
    console.release_remarks();
    console.line("Checked", "the input is valid on the coarsest level; nothing was solved");
    return;
  }

  catch_stop_signals(rank_of(communicator) == 0);
  results.begin();
  notice_lost_order(*simulation, console);
  console.release_remarks();
  std::vector<Level> levels;
  for (;;) {
    reporter.guard([&] { solve_level(*simulation); });
    levels.push_back(measure_level(*simulation));
    if (levels.size() == 1)
      console.result(printed_header(levels.front()));
    console.result(printed_row(levels));
    notice_limits_of_errors(*simulation, console);
    if (levels.size() == study.levels)
      break;
    Parameters finer = refined(*simulation, study);
    simulation.reset();
    simulation = std::make_unique<Simulation>(std::move(finer), communicator, console);
  }
  notice_stalled_error(levels, study, console);
  on_first_rank(communicator, [&] {
    write_file(results.paths().staging() / "convergence.csv", table_file(levels));
  });
  results.publish(*simulation);
}

} // namespace splinewave::internal
