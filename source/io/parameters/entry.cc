#include "io/parameters/entry.h"

#include "io/parameters/file_names.h"
#include "io/text/checksum.h"
#include "io/text/input_file.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>

namespace splinewave::internal {
namespace {

/// A long list as text would take more memory than the list.
template <typename Value>
std::string list_checksum(const std::vector<Value> &values) {
  const char *const bytes = reinterpret_cast<const char *>(values.data());
  return TextChecksum().add({bytes, values.size() * sizeof(Value)}).text();
}

} // namespace

Entry &Entry::excludes(const std::string &other) {
  declaration.excludes.push_back(full_name(other));
  return *this;
}

Entry &Entry::needs(const std::string &other, const std::optional<std::string> &harmless) {
  declaration.needs = full_name(other);
  declaration.harmless = harmless.value_or(declaration.default_text);
  return *this;
}

Entry &Entry::free_to_change() {
  declaration.free_to_change = true;
  return *this;
}

Entry &Entry::open_to_accuracy() {
  declaration.open_to_accuracy = true;
  return *this;
}

unsigned int Entry::count(unsigned int least, unsigned int most, const Words<unsigned int> &words) {
  return read([&](Entry &entry) {
    const std::string &given = entry.text();
    std::optional<unsigned int> value;
    std::vector<std::string> allowed;
    for (const auto &[word, meaning] : words) {
      allowed.push_back(word);
      if (lower_case(given) == word)
        value = meaning;
    }
    if (!value && !allowed.empty() && !to_number(given))
      refuse(excerpt(given) + " is not a whole number or " + joined(allowed, " or "));
    if (!value)
      value = parse_whole_number(given, least, most, name());
    entry.spell(std::to_string(*value));
    return *value;
  });
}

double Entry::number() {
  return read([](Entry &entry) {
    if (entry.text().empty())
      return 0.;
    const double value = parse_number(entry.text(), entry.name());
    entry.spell(number_text(value));
    return value;
  });
}

double Entry::positive_number() {
  const double value = number();
  if (value <= 0 && is_set() && applies())
    refuse(number_text(value) + " is not positive");
  return value;
}

std::vector<double> Entry::numbers(std::size_t max_count) {
  return read([&](Entry &entry) {
    std::vector<double> values = parse_numbers(entry.text(), max_count, name());
    entry.spell(list_checksum(values));
    return values;
  });
}

std::vector<Position> Entry::points(std::size_t max_count) {
  return read([&](Entry &entry) {
    std::vector<Position> values = parse_points(entry.text(), dimension(), max_count, name());
    entry.spell(list_checksum(values));
    return values;
  });
}

Formula Entry::formula(Variables variables) {
  return read([&](Entry &entry) {
    Formula value(name(), entry.text(), scope(variables));
    entry.spell(value.canonical_text());
    return value;
  });
}

std::optional<Formula> Entry::optional_formula(Variables variables) {
  return is_set() ? std::optional(formula(variables)) : std::nullopt;
}

std::filesystem::path Entry::path() {
  declaration.names_file = true;
  return read([&](Entry &entry) {
    std::filesystem::path file;
    if (entry.is_set())
      file = path_of(entry.text());
    entry.spell(file.string());
    entry.spell_with_paths(file.empty() ? "" : path_text(file));
    return file;
  });
}

std::filesystem::path Entry::path_of(std::string_view file_name) const {
  Setting setting = reading.settings.entries.at(name());
  setting.text = file_name;
  return named_path(setting, name());
}

std::filesystem::path Entry::input_file() {
  std::filesystem::path file = path();
  try {
    if (!file.empty())
      const InputFile readable(file);
  } catch (const InputError &error) {
    refuse(error.what());
  }
  return file;
}

std::size_t Entry::index_among(const std::vector<std::string> &words) {
  return read([&](Entry &entry) {
    const auto found = std::find(words.begin(), words.end(), lower_case(entry.text()));
    if (found == words.end())
      refuse(excerpt(entry.text()) + " is not one of " + joined(words, ", "));
    entry.spell(*found);
    return static_cast<std::size_t>(found - words.begin());
  });
}

const std::string &Entry::text() const {
  return is_set() ? reading.settings.entries.at(name()).text : declaration.default_text;
}

FormulaScope Entry::scope(Variables variables) const {
  return {variables.space ? dimension() : 0, variables.time, variables.material, reading.constants};
}

void Entry::refuse(const std::string &cause) const {
  throw InputError(name(), cause);
}

bool Entry::applies() const {
  const auto has = [&](const std::string &other) { return reading.settings.has(other); };
  return std::none_of(declaration.excludes.begin(), declaration.excludes.end(), has) &&
         (declaration.needs.empty() || has(declaration.needs));
}

void Entry::record(const std::function<void(Entry &)> &read_default) {
  if (is_trial)
    return;
  CanonicalValue value = {canonical.value_or(text()), !is_set(), declaration, portable};
  if (is_set() && !declaration.default_text.empty()) {
    Entry trial(reading, declaration);
    trial.is_trial = true;
    try {
      read_default(trial);
      value.is_default = trial.canonical.value_or(trial.text()) == value.text;
    } catch (const InputError &) {
      value.is_default = false; // The default does not suit the other entries, and this value does.
    }
  }
  reading.canonical[name()] = std::move(value);
}

std::string Entry::full_name(const std::string &other) const {
  const std::string section = declaration.section();
  return section.empty() || other.find('/') != std::string::npos ? other : section + "/" + other;
}

std::size_t label_end(std::string_view piece) {
  const std::size_t start = piece[0] == '"' ? piece.find('"', 1) : 0;
  const std::size_t found = piece.find_first_of(":?", start);
  return found != std::string_view::npos && piece[found] == ':' ? found : std::string_view::npos;
}

Entry Section::entry(const std::string &key, const std::string &default_text,
                     const std::string &help) const {
  current->declarations.push_back({prefix + key, default_text, help});
  return {*current, current->declarations.back()};
}

void Section::notice(const std::string &key, const std::string &remark) const {
  const std::string name = prefix + key;
  current->notices.push_back(current->settings.origin(name) + ": " + name + ": " + remark);
}

} // namespace splinewave::internal
