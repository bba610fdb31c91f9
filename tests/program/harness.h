#pragma once

#include <boost/test/unit_test.hpp>
#include <nlohmann/json.hpp>

#include <sys/types.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fs = std::filesystem;

using Arguments = std::vector<std::string>;
using Table = std::vector<std::vector<double>>;

inline Arguments operator+(Arguments first, const Arguments &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

struct Outcome {
  /// The exit status, or minus the signal that ended the process.
  int status;
  std::string output;
  std::string errors;
};

/// A test's own working directory, in which it runs the program on "case.prm".
class Workspace {
public:
  Workspace();
  Workspace(const Workspace &) = delete;
  Workspace &operator=(const Workspace &) = delete;
  ~Workspace();

  /// Each of the arguments that reads "entry=value" stands for a --set.
  static Arguments command(const Arguments &arguments, int ranks = 1);
  static pid_t start(Arguments command);
  static Outcome wait_for(pid_t process);
  /// Polls while the process lives. Returns whether the condition came true.
  static bool wait_until(pid_t process, const std::function<bool()> &condition);

  static Outcome run(const Arguments &arguments = {}, int ranks = 1);
  /// The same, and ends the test unless the exit status is 0.
  static Outcome solve(const Arguments &arguments = {}, int ranks = 1);

private:
  fs::path before;
  fs::path folder;
};

/// A parameter file for the standing wave sin(pi x) cos(pi t) on (0, 1), with results in "out".
extern const char *const standing_wave;

void write_text(const fs::path &file, const std::string &text);
std::string read_text(const fs::path &file);
/// The rows of a CSV file after its header.
Table read_table(const fs::path &file);
nlohmann::json read_summary(const fs::path &folder = "out");
/// Everything below a folder, by path.
std::map<std::string, std::string> contents_of(const fs::path &folder);
std::vector<std::string> attribute_values(const std::string &xml, const std::string &name);
/// The decoded bytes of the first array in a VTU file after the text `marker`.
std::string vtu_bytes(const std::string &vtu, const std::string &marker);

template <typename Number>
std::vector<Number> vtu_array(const std::string &vtu, const std::string &marker) {
  const std::string bytes = vtu_bytes(vtu, marker);
  std::vector<Number> numbers(bytes.size() / sizeof(Number));
  bytes.copy(reinterpret_cast<char *>(numbers.data()), numbers.size() * sizeof(Number));
  return numbers;
}

std::size_t occurrences(const std::string &text, const std::string &part);
/// Infinite if the shapes differ or a value is not a number.
double largest_difference(const Table &first, const Table &second);
