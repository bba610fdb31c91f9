#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace splinewave::internal {

/// The text that a user gave for one entry.
struct Setting {
  std::string text;
  /// "pulse.prm:14", or "--set".
  std::string origin;
  /// What a file name in the text is relative to.
  std::filesystem::path folder;
};

/// A parameter file as text, before any value is read.
struct Settings {
  std::filesystem::path file;
  /// By declared name, such as "Time/Degree".
  std::map<std::string, Setting> entries;

  /// Whether the user gave a value. An empty one stands for the default.
  bool has(const std::string &entry) const;
  /// Where the entry was set, or else the name of the file.
  std::string origin(const std::string &entry) const;
};

/// Reads the syntax of deal.II's ParameterHandler. An error's entry starts with "file:line".
Settings read_settings(const std::filesystem::path &file);

/**
 * Applies texts such as "Time/Elements=128" in order. An override drops the entries that it
 * excludes from the file, and an empty one drops those that depend on it.
 */
void apply_overrides(Settings &settings, const std::vector<std::string> &overrides,
                     const std::string &origin = "--set");

} // namespace splinewave::internal
