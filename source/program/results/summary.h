#pragma once

#include "program/setup/simulation.h"

#include <set>

namespace splinewave::internal {

/// What summary.json holds besides the figures of a Simulation.
struct SummaryDetails {
  /// A checksum of the problem's fingerprint.
  std::string fingerprint;
  std::set<std::string> files;
  std::vector<std::string> remarks;
  double peak_memory_mb;
  std::optional<double> wav_full_scale;
};

/// Writes summary.json, with the `details` of rank 0. Collective.
void write_summary(const std::filesystem::path &path, const Simulation &simulation,
                   const SummaryDetails &details);

} // namespace splinewave::internal
