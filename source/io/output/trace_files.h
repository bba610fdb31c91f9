#pragma once

#include "base/position.h"

#include <cstdint>
#include <filesystem>
#include <vector>

namespace splinewave::internal {

/// A finished receivers.csv, and what other formats tell besides.
struct Traces {
  /// What is read of the table in one go.
  static constexpr std::size_t values_at_a_time = 1 << 23;

  std::filesystem::path table;
  std::uint64_t samples;
  double rate;
  unsigned int dimension;
  std::vector<Position> receivers;
  /// That of each shot, if they have exactly one.
  std::vector<Position> sources;
};

/// The values of every `stride`-th row from the first on, without the times.
std::vector<double> read_traces(const Traces &traces, std::uint64_t stride);

// Each reads the table in parts, so its memory is bounded, and leaves its file on the disk. Every
// failure is a RunError. doc/output.md has the formats.
void write_npy(const Traces &traces, const std::filesystem::path &path);
void write_segy(const Traces &traces, const std::filesystem::path &path);
/// Returns the value that full scale stands for.
double write_wav(const Traces &traces, const std::filesystem::path &path);

} // namespace splinewave::internal
