#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace splinewave::internal {

/// What the program tells the user. Every rank calls it alike, and only one prints.
class Console {
public:
  /// Told the name of each phase of the work as it begins, on every rank.
  using Observer = std::function<void(const char *)>;
  Console(bool prints, bool quiet, Observer observer = {});

  void begin_phase(const char *name) const;

  /// A line of the report on standard output, with its label in a column of its own.
  void line(const std::string &label, const std::string &text);
  /// Prints even when the run is quiet.
  void result(const std::string &text) const;

  /// These go to standard error, each text once. They are held back until release_remarks(), so
  /// that refused input gets a single message. A quiet run prints warnings but no notices.
  void notice(const std::string &text);
  void warning(const std::string &text);
  void release_remarks();
  /// All notices and warnings so far.
  const std::vector<std::string> &remarks() const { return all_remarks; }

  /// Prints a whole line after a silence, whose length grows with the run's from 2 s to a minute.
  void progress(const std::string &text);

  /// Since the program started.
  double seconds() const;

private:
  void remark(const std::string &text, bool shown);

  bool prints;
  bool quiet;
  Observer observer;
  bool holds_remarks = true;
  std::string held_remarks;
  std::vector<std::string> all_remarks;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  double last_line = 0;
};

/// A number for a reader: three significant digits, and no exponent between 0.001 and a million.
std::string rounded(double value);

/// "1.234e-05".
std::string scientific(double value);

/// "1 slab" or "1,200 slabs".
std::string counted(std::uint64_t count, const std::string &noun);

} // namespace splinewave::internal
