#include "program/command_line.h"

#include "io/text/given_options.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

namespace splinewave::internal {
namespace {

std::optional<Study> parse_study(const GivenOptions &options) {
  const auto given = options.value("--convergence");
  const auto levels = options.value("--levels");
  if (!given) {
    if (levels)
      throw InputError("--levels", "belongs to --convergence, which is not given");
    return std::nullopt;
  }
  const std::string refined = lower_case(*given);
  if (refined != "space" && refined != "time" && refined != "both")
    throw InputError("--convergence", excerpt(*given) + " is none of space, time and both");
  if (options.has("--resume"))
    throw InputError("--resume", "a convergence study writes no checkpoints");
  Study study{refined != "time", refined != "space"};
  if (levels)
    study.levels = parse_whole_number(*levels, 2, 16, "--levels");
  return study;
}

std::string parameter_file(const std::vector<std::string> &names) {
  if (names.empty() || names.front().empty())
    throw InputError("FILE.prm", "no parameter file is given; see --help");
  if (names.size() > 1)
    throw InputError(excerpt(names[1]),
                     "a run takes one parameter file; put the text of a --set in quotes");
  return names.front();
}

} // namespace

CommandLine parse_command_line(const std::vector<std::string> &arguments) {
  const GivenOptions options(
      arguments, {{"--check", "--resume", "--quiet", "--help", "--version", "--defaults"},
                  {"--output", "--set", "--convergence", "--levels"}});
  CommandLine command;
  if (options.has("--help"))
    command.action = CommandLine::Action::help;
  else if (options.has("--version"))
    command.action = CommandLine::Action::version;
  else if (options.has("--defaults"))
    command.action = CommandLine::Action::defaults;
  if (command.action != CommandLine::Action::solve)
    return command;

  command.parameter_file = parameter_file(options.operands());
  command.overrides = options.values("--set");
  command.output_folder = options.value("--output");
  command.check = options.has("--check");
  command.resume = options.has("--resume");
  command.quiet = options.has("--quiet");
  command.study = parse_study(options);
  return command;
}

std::string help_text() {
  return R"(Usage: splinewave FILE.prm [options]
       splinewave --defaults | --help | --version

Solves the acoustic wave equation of a parameter file. Start it with mpirun to use several ranks.

  --output DIR        write the results there, instead of to Output/Directory
  --set ENTRY=VALUE   override an entry, as in --set "Time/Elements=128"; may be repeated
  --check             check the input and print sizes and memory, without solving
  --resume            go on from the checkpoint in the output folder
  --quiet             print only warnings and errors
  --convergence WHAT  refine in space, time or both, and print the errors with their orders;
                      needs Problem/Exact solution
  --levels N          the number of meshes in that study (default 4)
  --defaults          print a commented parameter file with every entry
  --help              print this text
  --version           print the version

SIGINT, SIGTERM and SIGUSR1 stop a run after the current slab, with a checkpoint.
To mpirun send SIGUSR1, since it kills its ranks a second after the other two.
Exit status: 0 done, 1 the run failed or was stopped, 2 the input was refused,
3 the run stopped with a checkpoint within Output/Wall time.
)";
}

} // namespace splinewave::internal
