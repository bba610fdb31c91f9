#include "base/message.h"
#include "io/data_files/signal_table.h"
#include "io/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace splinewave::internal {
namespace {

/// A spline through a jump between two close times swings far beyond its samples.
bool overshoots(const TimeFunction &signal, const std::vector<double> &times,
                const std::vector<double> &values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const double margin = 0.5 * std::max(std::abs(*least), std::abs(*most));
  for (std::size_t i = 0; i + 1 < times.size(); ++i)
    if (const double value = signal(times[i] / 2 + times[i + 1] / 2);
        value < *least - margin || value > *most + margin)
      return true;
  return false;
}

/// The largest value in the rows from `first` to before `end`, as a percentage of its column's.
double percent_of_peak(const SignalTable &table, std::size_t first, std::size_t end) {
  double percent = 0;
  for (const std::vector<double> &column : table.columns) {
    double peak = 0, within = 0;
    for (std::size_t row = 0; row < column.size(); ++row) {
      peak = std::max(peak, std::abs(column[row]));
      within = std::max(within, row >= first && row < end ? std::abs(column[row]) : 0);
    }
    percent = std::max(percent, peak > 0 ? 100 * (within / peak) : 0);
  }
  return percent;
}

} // namespace

std::vector<std::string> doubts_about(const SignalTable &table,
                                      const std::vector<TimeFunction> &signals, double final_time) {
  std::vector<std::string> doubts;
  if (!table.ignored.empty())
    doubts.push_back(table.ignored);
  const std::vector<double> &times = table.times;
  for (std::size_t i = 0; i < signals.size(); ++i)
    if (overshoots(signals[i], times, table.columns[i])) {
      doubts.emplace_back("the cubic spline through the samples swings far beyond them; sample "
                          "jumps and corners with equal steps");
      break;
    }
  const std::string span =
      "its times go from " + number_text(times.front()) + " to " + number_text(times.back());
  if (times.front() >= final_time || times.back() <= 0) {
    doubts.push_back("the signal is zero in this run, since " + span);
    return doubts;
  }
  if (times.back() > 100 * final_time)
    doubts.push_back("the run ends within the first hundredth of the signal, since " + span +
                     "; they must have the unit of Time/Final time");

  const auto share = [](double percent) {
    return message(std::setprecision(3), percent, "% of its peak");
  };
  constexpr double negligible = 0.1;
  const std::size_t early = std::lower_bound(times.begin(), times.end(), 0.) - times.begin();
  if (early > 0)
    doubts.push_back("the signal starts before 0, at " + number_text(times.front()) +
                     ", and the run leaves out that part, which reaches " +
                     share(percent_of_peak(table, 0, early)) + "; shift its times to keep it");
  if (const double jump = percent_of_peak(table, 0, 1); times.front() > 0 && jump > negligible)
    doubts.push_back("the signal starts at " + number_text(times.front()) + " with " + share(jump) +
                     ", and so jumps from zero there");
  if (const double jump = percent_of_peak(table, times.size() - 1, times.size());
      times.back() < final_time * (1 - 1e-9) && jump > negligible)
    doubts.push_back("the signal ends at " + number_text(times.back()) +
                     ", before the final time, with " + share(jump) +
                     ", and so jumps to zero there");
  return doubts;
}

} // namespace splinewave::internal
