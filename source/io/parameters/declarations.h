#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/// What the declaration of an entry says. The syntax, --defaults and the reference follow these.
struct Declaration {
  /// "Section/Key".
  std::string name;
  std::string default_text;
  std::string help;
  /// The entries that cannot be set together with this one.
  std::vector<std::string> excludes = {};
  /// The entry without which this one means nothing, if there is one.
  std::string needs = {};
  /// The value that may stand without that entry all the same, since it asks for nothing.
  std::string harmless = {};
  bool names_file = false;
  bool free_to_change = false;
  /// Whether Accuracy chooses it if it is not set.
  bool open_to_accuracy = false;

  /// Empty at the top level.
  std::string section() const;
  std::string key() const;
};

/// Those of all members of Parameters, in order. An exclusion is listed in both of its entries.
const std::vector<Declaration> &declarations();
std::vector<std::string> section_names();

/// The entry with this name in any spelling, or null.
const Declaration *find_declaration(std::string_view name);

} // namespace splinewave::internal
