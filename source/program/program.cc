#include "program/program.h"

#include "base/collective.h"
#include "io/parameters/parameter_texts.h"
#include "program/convergence.h"
#include "program/failure.h"
#include "program/run.h"

#include <cstdlib>
#include <iostream>

namespace splinewave::internal {
namespace {

void print(const std::string &text, MPI_Comm communicator) {
  on_first_rank(communicator, [&] {
    if (!(std::cout << text << std::flush))
      throw RunError("cannot write to standard output");
  });
}

Parameters parameters_of(const CommandLine &command) {
  if (!command.output_folder)
    return read_parameters(command.parameter_file, command.overrides);
  std::vector<std::string> overrides = command.overrides;
  overrides.push_back("Output/Directory=" + *command.output_folder);
  Parameters parameters = read_parameters(command.parameter_file, overrides);
  parameters.settings.entries["Output/Directory"].origin = "--output";
  return parameters;
}

void solve(const CommandLine &command, MPI_Comm communicator, FailureReporter &reporter,
           const Console::Observer &observer) {
  Console console(rank_of(communicator) == 0, command.quiet, observer);
  std::optional<Parameters> read;
  collectively(communicator, [&] { read = parameters_of(command); });
  const Parameters &parameters = read.value();
  for (const std::string &notice : parameters.notices)
    console.notice(notice);
  console.line("Problem", command.parameter_file);
  try {
    if (command.study)
      run_convergence_study(command, parameters, communicator, console, reporter);
    else
      run_problem(command, parameters, communicator, console, reporter);
  } catch (const InputError &error) {
    throw located(error, parameters.settings);
  }
}

} // namespace

int run_program(const std::vector<std::string> &arguments, MPI_Comm communicator,
                const Console::Observer &observer) {
  FailureReporter reporter(communicator);
  try {
    const CommandLine command = parse_command_line(arguments);
    switch (command.action) {
    case CommandLine::Action::help:
      print(help_text(), communicator);
      break;
    case CommandLine::Action::version:
      print("splinewave " SPLINEWAVE_VERSION "\n", communicator);
      break;
    case CommandLine::Action::defaults:
      print(default_parameter_file(), communicator);
      break;
    case CommandLine::Action::solve:
      solve(command, communicator, reporter, observer);
      break;
    }
    return 0;
  } catch (...) {
    return reporter.report(describe(std::current_exception()));
  }
}

void shorten_start_of_single_process() {
  for (const char *set_by_launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(set_by_launcher) != nullptr)
      return;
  ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  ::setenv("OMPI_MCA_pml", "ob1", 0);
  ::setenv("OMPI_MCA_btl", "self", 0);
}

} // namespace splinewave::internal
