#include "program/console.h"

#include "base/message.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace splinewave::internal {

Console::Console(bool prints, bool quiet, Observer observer)
    : prints(prints), quiet(quiet), observer(std::move(observer)) {}

void Console::begin_phase(const char *name) const {
  if (observer)
    observer(name);
}

void Console::line(const std::string &label, const std::string &text) {
  last_line = seconds();
  if (!quiet)
    result(message(std::left, std::setw(10), label, text));
}

void Console::result(const std::string &text) const {
  if (prints)
    std::cout << text << std::endl;
}

void Console::notice(const std::string &text) {
  remark("Notice: " + text, !quiet);
}

void Console::warning(const std::string &text) {
  remark("Warning: " + text, true);
}

void Console::remark(const std::string &text, bool shown) {
  if (std::find(all_remarks.begin(), all_remarks.end(), text) != all_remarks.end())
    return;
  all_remarks.push_back(text);
  if (shown)
    held_remarks += text + "\n";
  if (!holds_remarks)
    release_remarks();
}

void Console::release_remarks() {
  if (prints)
    std::cerr << held_remarks << std::flush;
  held_remarks.clear();
  holds_remarks = false;
}

void Console::progress(const std::string &text) {
  const double now = seconds();
  if (now - last_line >= std::clamp(now / 10, 2., 60.))
    line(message(std::setw(6), std::lround(now), " s"), text);
}

double Console::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::string rounded(double value) {
  if (std::abs(value) >= 100 && std::abs(value) < 1e6)
    return std::to_string(std::lround(value));
  return message(std::setprecision(3), value);
}

std::string scientific(double value) {
  return message(std::scientific, std::setprecision(3), value);
}

std::string counted(std::uint64_t count, const std::string &noun) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3)
    digits.insert(end - 3, ",");
  return message(digits, " ", noun, count == 1 ? "" : "s");
}

} // namespace splinewave::internal
