#include "program/shots/observed.h"

#include "base/message.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

constexpr const char *entry = "Gradient/Observed";
/// Times that differ by less than this share of a sample interval are the same.
constexpr double time_slack = 1e-3;

TraceFile checked_file(const Parameters &parameters) {
  const std::size_t shots = parameters.point_sources.n_shots(),
                    receivers = parameters.output.receivers.size();
  try {
    TraceFile file(parameters.gradient.observed);
    if (file.n_traces != parameters.n_traces())
      throw InputError(parameters.gradient.observed.string(),
                       message("it has ", file.n_traces, " traces, and the run has ",
                               parameters.n_traces(), ": ", receivers, " Output/Receivers",
                               shots > 1 ? message(" in each of ", shots, " shots")
                               : parameters.point_sources.locations.size() > 1
                                   ? ", with Point sources/Shots = together"
                                   : ""));
    for (std::size_t shot = 0; shot < shots; ++shot)
      file.read(shot * receivers, receivers);
    return file;
  } catch (const InputError &error) {
    throw InputError(entry, error.what());
  }
}

} // namespace

Observed::Observed(const Parameters &parameters)
    : parameters(parameters), file(checked_file(parameters)) {
  check_places();
}

/// A file may have its own origin and bearing, so only distances on the map are compared: those of
/// each trace from the first of its shot, and from the one before it.
void Observed::check_places() const {
  const std::size_t receivers = parameters.output.receivers.size();
  const auto in_run = [&](std::uint64_t a, std::uint64_t b) {
    const Position x = parameters.receiver_of_trace(a), y = parameters.receiver_of_trace(b);
    return std::hypot(x[0] - y[0], parameters.dimension == 3 ? x[1] - y[1] : 0);
  };
  const auto in_file = [&](std::uint64_t a, std::uint64_t b) {
    const auto x = file.place_of(a).value().on_map, y = file.place_of(b).value().on_map;
    return std::hypot(x[0] - y[0], x[1] - y[1]);
  };
  double spread = 0, spread_in_file = 0;
  for (std::uint64_t trace = 1; trace < file.n_traces && file.place_of(0); ++trace) {
    spread = std::max(spread, in_run(0, trace));
    spread_in_file = std::max(spread_in_file, in_file(0, trace));
  }
  for (std::uint64_t trace = 1; trace < file.n_traces && spread_in_file > 0; ++trace)
    for (const std::uint64_t other : {trace / receivers * receivers, trace - 1})
      if (std::abs(in_file(other, trace) - in_run(other, trace)) >
          0.02 * spread + 2 * file.place_of(trace).value().unit)
        throw InputError(entry, message(parameters.gradient.observed.string(),
                                        ": by its group coordinates, trace ", trace + 1, " lies ",
                                        in_file(other, trace), " from trace ", other + 1,
                                        ", and their Output/Receivers are ", in_run(other, trace),
                                        " apart; put the traces in the order of the receivers, and "
                                        "in the unit of the mesh"));
}

/// The file may go on after them.
bool Observed::has(const SampleTimes &times) const {
  for (std::uint64_t i = 0; i < times.count; ++i)
    if (i == file.times.size() || std::abs(file.times[i] - times[i]) > time_slack / times.rate())
      return false;
  return true;
}

std::string Observed::check_times(const SampleTimes &times) const {
  const double slack = time_slack / times.rate(), last = times[times.count - 1];
  if (file.times.front() > slack || file.times.back() < last - slack)
    throw InputError(
        entry,
        message(parameters.gradient.observed.string(), ": its times run from ", file.times.front(),
                " to ", file.times.back(), ", and do not cover those of the run from 0 to ", last,
                "; ", file.times.front() > slack ? "pad the traces" : "lower Time/Final time"));
  if (has(times))
    return "";
  return message(entry, ": its samples, about ",
                 (file.times.back() - file.times.front()) / (file.times.size() - 1),
                 " apart, are resampled by cubic splines to those of the run, ", 1 / times.rate(),
                 " apart; set Output/Sample rate to keep them");
}

std::vector<double> Observed::of_shot(std::size_t shot, const SampleTimes &times) const {
  const std::size_t receivers = parameters.output.receivers.size();
  const std::vector<std::vector<double>> traces = file.read(shot * receivers, receivers);
  const bool resamples = !has(times);
  std::vector<double> values(times.count * receivers);
  for (std::size_t k = 0; k < receivers; ++k) {
    const TimeFunction spline = resamples ? interpolate_signal(file.times, traces[k]) : nullptr;
    for (std::uint64_t i = 0; i < times.count; ++i)
      values[i * receivers + k] =
          resamples ? spline(std::clamp(times[i], file.times.front(), file.times.back()))
                    : traces[k][i];
  }
  return values;
}

} // namespace splinewave::internal
