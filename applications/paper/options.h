#pragma once

#include <splinewave/time/spline_space.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace splinewave::paper {

/// The command line. An empty list stands for the values of the paper.
struct Options {
  bool help = false;
  bool version = false;
  bool quiet = false;
  std::vector<std::string> items;
  std::filesystem::path output = "paper-output";
  std::vector<unsigned int> degrees;
  /// May hold SplineSpace::maximal.
  std::vector<int> regularities;
  std::vector<double> final_times;
  std::vector<double> mus;
  std::vector<unsigned int> elements;
  std::optional<Weight> weight;
};

/// Throws an InputError that names the option at fault.
Options read_options(int argc, char **argv);

std::string usage();
std::string to_string(Weight weight);

} // namespace splinewave::paper
