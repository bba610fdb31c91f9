#include "command.h"
#include "counting_rank.h"
#include "launcher.h"

#include <splinewave/error.h>

#include <deal.II/base/mpi.h>

#include <unistd.h>

#include <cstdlib>
#include <iostream>

namespace {

using namespace splinewave;
using namespace splinewave::benchmark;

constexpr int run_failed = 1;
constexpr int input_refused = 2;

bool started_by_launcher() {
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK"})
    if (std::getenv(name) != nullptr)
      return true;
  return false;
}

void check_ranks(const Command &command, unsigned int ranks) {
  if (command.benchmark == "scaling" && ranks == 1)
    throw InputError("scaling", "needs two ranks or more; without a launcher it starts two itself");
  if (command.benchmark != "scaling" && ranks > 1)
    throw InputError(command.benchmark, "start it without an MPI launcher");
}

/// Collective.
void prepare_folder(const std::filesystem::path &folder, bool writes) {
  std::error_code failure;
  if (writes)
    std::filesystem::create_directories(folder, failure);
  const int usable = !writes || (!failure && access(folder.c_str(), W_OK) == 0);
  if (dealii::Utilities::MPI::min(usable, MPI_COMM_WORLD) == 0)
    throw InputError("--output", folder.string() + " is not a folder that can be written");
}

void run_cases(const Command &command, bool writes) {
  std::vector<Row> rows;
  for (const Case &one : command.cases) {
    if (writes)
      std::cout << "Running " << command.benchmark << " " << one.name << std::endl;
    const Result result = one.run(command.options);
    Row &row = rows.emplace_back();
    row.add("case", one.name);
    row.add("speedup", result.speedup);
    row.add("target", one.target);
    row.add("clock", command.options.clock == Clock::wall ? "wall" : "processor");
    row.append(result.details);
    if (writes)
      std::cout << to_text(row) << std::endl;
  }
  if (writes) {
    const std::filesystem::path file = command.output / (command.benchmark + ".csv");
    write_csv(file, rows);
    std::cout << "Wrote " << file.string() << std::endl;
  }
}

void report(const std::exception &error) {
  std::cerr << "splinewave-benchmark: " << error.what() << std::endl;
}

int run_with_mpi(int argc, char **argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // PETSc, which deal.II starts, would act on the arguments.
  int name_only = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(name_only, argv, 1);
  const unsigned int ranks = dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  const bool first = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  if (arguments.size() == 2 && arguments[0] == counting_rank_option) {
    count_phases(arguments[1]);
    return 0;
  }
  try {
    const Command command = parse_command(arguments);
    if (!command.text.empty()) {
      std::cout << (first ? command.text : "");
      return 0;
    }
    check_ranks(command, ranks);
    prepare_folder(command.output, first);
    try {
      run_cases(command, first);
    } catch (const std::exception &error) {
      // One rank may have failed alone, in its serial run.
      report(error);
      if (ranks > 1)
        MPI_Abort(MPI_COMM_WORLD, run_failed);
      return run_failed;
    }
    return 0;
  } catch (const InputError &error) {
    if (first)
      report(error);
    return input_refused;
  }
}

} // namespace

int main(int argc, char **argv) {
  try {
    if (!started_by_launcher()) {
      const Command command = parse_command({argv + 1, argv + argc});
      if (command.text.empty() && command.benchmark == "scaling")
        become_ranks(2, {argv + 1, argv + argc});
    }
    return run_with_mpi(argc, argv);
  } catch (const InputError &error) {
    report(error);
    return input_refused;
  } catch (const std::exception &error) {
    report(error);
    return run_failed;
  }
}
