#pragma once

#include "benchmarks.h"

namespace splinewave::benchmark {

/// What the command line asks for.
struct Command {
  /// If set, this is printed and nothing is run.
  std::string text;
  std::string benchmark;
  std::vector<Case> cases;
  std::filesystem::path output = ".";
  Options options;
};

/// Throws an InputError that names the argument at fault.
Command parse_command(const std::vector<std::string> &arguments);

} // namespace splinewave::benchmark
