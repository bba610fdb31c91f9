#pragma once

#include <splinewave/time/spline_space.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/// Samples of one or more signals at common, increasing times.
struct SignalTable {
  std::vector<double> times;
  /// `columns[signal][row]`.
  std::vector<std::vector<double>> columns;
  /// What the file holds besides, if anything, for a notice.
  std::string ignored = {};
  /// The line above the numbers, if there is one.
  std::string header = {};
};

/// Reads decoded text: the time, then one column a signal. An error's entry is "name:line". The
/// messages call the first column `axis`.
SignalTable parse_signal_table(std::string_view text, const std::string &name,
                               const std::string &axis = "time");

bool starts_like_wav(std::string_view bytes);
/// One signal for each channel, with the times in seconds from 0, and a full scale of 1.
SignalTable parse_wav(std::string_view bytes, const std::string &name);

/// A table or a WAV file.
SignalTable read_signal_table(const std::filesystem::path &file);

/**
 * The cubic spline through two or more samples, with not-a-knot ends, and zero outside them. It has
 * two continuous derivatives and reproduces cubics. Copies share the samples.
 */
TimeFunction interpolate_signal(std::vector<double> times, std::vector<double> values);

/// What may make the `signals` of a table differ from what the user means in a run up to
/// `final_time`: one clause each.
std::vector<std::string> doubts_about(const SignalTable &table,
                                      const std::vector<TimeFunction> &signals, double final_time);

} // namespace splinewave::internal
