#pragma once

#include "io/data_files/trace_file.h"
#include "io/parameters/parameters.h"
#include "io/parameters/trace_times.h"

namespace splinewave::internal {

/// Gradient/Observed, fitted to the receivers and the times of a run. It lives on one rank, and its
/// errors are InputErrors for that entry.
class Observed {
public:
  /// Reads all traces once, and refuses those of other receivers.
  explicit Observed(const Parameters &parameters);

  /// Refuses times that the traces do not cover. Returns a notice if they have to be resampled.
  std::string check_times(const SampleTimes &times) const;
  /// The values of a shot, one time after the other.
  std::vector<double> of_shot(std::size_t shot, const SampleTimes &times) const;

private:
  void check_places() const;
  bool has(const SampleTimes &times) const;

  const Parameters &parameters;
  TraceFile file;
};

} // namespace splinewave::internal
