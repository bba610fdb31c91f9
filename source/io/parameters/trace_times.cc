#include "io/parameters/trace_times.h"

#include "base/message.h"
#include "io/parameters/parameters.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

bool is_whole(double number, double most) {
  return number > 0.5 && number < most + 0.5 &&
         std::abs(number - std::round(number)) <= 1e-9 * number;
}

double next_round_rate(double least) {
  for (double decade = 1;; decade *= 10)
    for (const double factor : {1, 2, 5})
      if (factor * decade >= least * (1 - 1e-9))
        return factor * decade;
}

void check_formats(const OutputSection &output, std::uint64_t traces, const SampleTimes &times) {
  const auto require = [](bool condition, const auto &...cause) {
    if (!condition)
      throw InputError("Output/Trace formats", message(cause...));
  };
  const char *const cure = "; set Output/Sample rate";
  if (output.trace_formats.segy) {
    require(is_whole(1e6 / times.rate(), limits::segy_count), "SEG-Y needs from 1 to ",
            limits::segy_count, " whole microseconds between samples, not ", 1e6 / times.rate(),
            cure, " to a rate such as ", std::clamp(next_round_rate(times.rate()), 50., 1e6));
    require(times.count <= limits::segy_count, "a SEG-Y trace has at most ", limits::segy_count,
            " samples, not ", times.count, cure);
  }
  if (output.trace_formats.wav) {
    const double bytes_of_frame = 4. * traces;
    require(traces <= limits::wav_channels, "WAV has at most ", limits::wav_channels,
            " channels, and there are ", traces,
            traces > output.receivers.size() ? " traces of all Shots" : " Receivers");
    require(is_whole(times.rate(), 2e9 / bytes_of_frame),
            "WAV needs a whole number of samples a second, at most 2e9 bytes of them, not ",
            times.rate(), cure);
    require(times.count * bytes_of_frame < 4e9, "a WAV file has at most 4 GB", cure);
  }
}

} // namespace

double SampleTimes::operator[](std::uint64_t index) const {
  if (given_rate > 0)
    return std::min(final_time, static_cast<double>(index) / given_rate);
  return index + 1 == count
             ? final_time
             : final_time * static_cast<double>(index) / static_cast<double>(count - 1);
}

double SampleTimes::rate() const {
  return given_rate > 0 ? given_rate : (static_cast<double>(count) - 1) / final_time;
}

std::uint64_t SampleTimes::up_to(double time) const {
  auto index = static_cast<std::uint64_t>(std::max(0., time * rate() - 1));
  while (index < count && (*this)[index] <= time)
    ++index;
  return index;
}

SampleTimes trace_times(const Parameters &parameters, unsigned int time_elements) {
  const OutputSection &output = parameters.output;
  const bool automatic =
      output.sample_rate == 0 && output.receiver_samples == OutputSection::automatic;
  SampleTimes times{automatic ? std::uint64_t{time_elements} * parameters.time.degree + 1
                              : output.receiver_samples,
                    parameters.time.final_time, output.sample_rate};
  if (automatic && time_elements == 0)
    return times;
  if (automatic && (output.trace_formats.segy || output.trace_formats.wav))
    times.given_rate = next_round_rate(
        std::max(times.rate(), output.trace_formats.segy ? 1e6 / limits::segy_count : 1));
  if (times.given_rate > 0) {
    const double count = std::floor(times.final_time * times.given_rate * (1 + 1e-12)) + 1;
    if (count < 2 || count > limits::receiver_samples)
      throw InputError("Output/Sample rate",
                       message(times.given_rate, " gives ", count,
                               " samples up to Final time, and ", "there must be from 2 to ",
                               limits::receiver_samples));
    times.count = static_cast<std::uint64_t>(count);
  }
  const std::uint64_t traces = parameters.n_traces();
  if (times.count * traces > limits::trace_values)
    throw InputError(
        output.sample_rate > 0 ? "Output/Sample rate" : "Output/Receiver samples",
        message(times.count, " samples at ", traces,
                traces > output.receivers.size() ? " traces of all Shots" : " Receivers",
                " are above the limit of ", limits::trace_values, " values"));
  check_formats(output, traces, times);
  return times;
}

} // namespace splinewave::internal
