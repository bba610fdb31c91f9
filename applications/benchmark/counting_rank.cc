#include "counting_rank.h"

#include "message_counts.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "program/program.h"

#include <splinewave/error.h>

#include <malloc.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace splinewave::benchmark {
namespace {

using namespace internal;

double file_bytes() {
  std::ifstream file("/proc/self/io");
  std::string name;
  double read = 0, written = 0;
  file >> name >> read >> name >> written;
  return read + written;
}

class Phases {
public:
  Phases() {
    begin("start");
    bytes_at_start = peak_bytes();
  }

  /// Ends the phase before. Nothing here sends a message.
  void begin(const std::string &name) {
    const Counts now = {message_counts().messages, message_counts().bytes, file_bytes(),
                        peak_bytes()};
    if (!current.empty()) {
      Counts &sum = sums[current];
      sum.messages += now.messages - last.messages;
      sum.bytes += now.bytes - last.bytes;
      sum.file_bytes += now.file_bytes - last.file_bytes;
      sum.memory = std::max(sum.memory, now.memory - bytes_at_start);
    }
    current = name;
    last = now;
    // This lets the peak start anew.
    ::malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
  }

  nlohmann::json largest() {
    nlohmann::json all;
    for (const auto &[name, sum] : sums)
      all[name] = {{"memory_mb", max_over(MPI_COMM_WORLD, sum.memory) / megabyte},
                   {"messages", max_over(MPI_COMM_WORLD, sum.messages)},
                   {"message_mb", max_over(MPI_COMM_WORLD, sum.bytes) / megabyte},
                   {"file_mb", max_over(MPI_COMM_WORLD, sum.file_bytes) / megabyte}};
    return all;
  }

private:
  struct Counts {
    double messages = 0;
    double bytes = 0;
    double file_bytes = 0;
    double memory = 0;
  };

  double bytes_at_start = 0;
  std::string current;
  Counts last;
  std::map<std::string, Counts> sums;
};

} // namespace

void count_phases(const std::filesystem::path &folder) {
  Phases phases;
  const auto run = [&](const std::string &option, const Console::Observer &observer) {
    return run_program({folder / "case.prm", "--quiet", "--output", folder / "out", option},
                       MPI_COMM_WORLD, observer);
  };
  const int stopped =
      run("--set=Output/Wall time=0.001", [&](const std::string &name) { phases.begin(name); });
  // The set-up has been counted once.
  const int finished = run("--resume", [&](const std::string &name) {
    phases.begin(name == "mesh" || name == "operators" ? "" : name == "files" ? "verify" : name);
  });
  phases.begin("");
  if (stopped != 3 || finished != 0)
    throw RunError("the run did not stop at its checkpoint and then finish");
  const nlohmann::json counts = phases.largest();
  if (rank_of(MPI_COMM_WORLD) == 0)
    std::ofstream(folder / "counts.json") << counts;
}

} // namespace splinewave::benchmark
