#include "command.h"

#include "io/text/given_options.h"

#include <splinewave/error.h>

#include <algorithm>
#include <array>
#include <iomanip>
#include <sstream>

namespace splinewave::benchmark {
namespace {

struct Benchmark {
  const char *name;
  const char *summary;
  std::vector<Case> (*cases)();
};

constexpr std::array<Benchmark, 12> benchmarks = {{
    {"kernel", "the space-time product against FEEvaluation", kernel_cases},
    {"open", "shots with a matched layer, against leapfrog at its stability limit", open_cases},
    {"accuracy", "against explicit schemes and Crank-Nicolson at equal error", accuracy_cases},
    {"sliver", "the same on a mesh with one thin layer of cells", sliver_cases},
    {"room", "a room of tetrahedra with and without a tiny detail, against explicit schemes",
     room_cases},
    {"slabs", "the cost of a space-time unknown with multigrid", slab_cases},
    {"scaling", "two ranks, or all those of mpirun, against one", scaling_cases},
    {"ranks", "memory, messages and bytes of a rank, with the same work on 1, 8 and 64",
     rank_cases},
    {"gradient", "the time and the memory of a gradient, in forward runs", gradient_cases},
    {"growth", "the cost of ten times the unknowns or the final time", growth_cases},
    {"memory", "the peak memory with two million unknowns in space", memory_cases},
    {"auto", "a run with only Accuracy set, against the best settings found by hand",
     automatic_cases},
}};

template <typename Items>
std::string names_of(const Items &items) {
  std::string names;
  for (const auto &item : items)
    names += (names.empty() ? "" : ", ") + std::string(item.name);
  return names;
}

template <typename Items>
auto find_named(const Items &items, const std::string &name, const std::string &entry) {
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const auto &item) { return item.name == name; });
  if (found == items.end())
    throw InputError(entry, "\"" + name + "\" is not one of " + names_of(items));
  return *found;
}

std::string help() {
  std::ostringstream text;
  text << "Usage: splinewave-benchmark NAME [--output DIR] [--case CASE]... [--cpu-time] [--full]\n"
          "\n"
          "Runs a benchmark and writes DIR/NAME.csv, with one row for each case.\n"
          "\n"
          "  --output DIR  where to write (default: the current folder)\n"
          "  --case CASE   run only this case; may be repeated\n"
          "  --cpu-time    measure processor time instead of wall time, for a busy machine\n"
          "  --full        take every step of the baselines whose time is extrapolated\n"
          "\n"
          "Benchmarks and their cases:\n";
  for (const Benchmark &benchmark : benchmarks)
    text << "  " << std::left << std::setw(10) << benchmark.name << benchmark.summary << '\n'
         << std::string(14, ' ') << names_of(benchmark.cases()) << '\n';
  return text.str();
}

std::vector<Case> choose_cases(const std::string &name, const std::vector<std::string> &wanted) {
  if (name.empty())
    throw InputError("NAME", "give one of " + names_of(benchmarks) + ", or --help");
  std::vector<Case> all = find_named(benchmarks, name, "NAME").cases();
  if (wanted.empty())
    return all;
  std::vector<Case> chosen;
  chosen.reserve(wanted.size());
  for (const std::string &one : wanted)
    chosen.push_back(find_named(all, one, "--case"));
  return chosen;
}

} // namespace

Command parse_command(const std::vector<std::string> &arguments) {
  const internal::GivenOptions given(
      arguments, {{"--help", "--version", "--cpu-time", "--full"}, {"--output", "--case"}});
  const std::vector<std::string> &names = given.operands();
  if (names.size() > 1)
    throw InputError(names[1], "only one benchmark runs at a time; --case picks its cases");
  Command command;
  if (!names.empty())
    command.benchmark = names.front();
  if (given.has("--output"))
    command.output = given.values("--output").back();
  if (given.has("--cpu-time"))
    command.options.clock = Clock::processor;
  command.options.full = given.has("--full");
  if (given.has("--help"))
    command.text = help();
  else if (given.has("--version"))
    command.text = "splinewave-benchmark " SPLINEWAVE_VERSION "\n";
  else
    command.cases = choose_cases(command.benchmark, given.values("--case"));
  return command;
}

} // namespace splinewave::benchmark
