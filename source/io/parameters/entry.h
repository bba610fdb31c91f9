#pragma once

#include "io/formulas/formula.h"
#include "io/parameters/declarations.h"
#include "io/parameters/settings.h"

#include <algorithm>
#include <functional>
#include <type_traits>
#include <utility>

namespace splinewave::internal {

/// What the fingerprint and parameters.prm need to know of an entry that was read.
struct CanonicalValue {
  /// The same for all spellings of the value. For a file, its path.
  std::string text;
  bool is_default = false;
  Declaration declaration;
  /// If set, a text with the same meaning in a parameter file in any folder.
  std::optional<std::string> portable = {};
};

/// One pass over the sections: what it reads from, and what it gathers.
struct Reading {
  Settings settings;
  /// For the points and formulas of all sections.
  unsigned int dimension = 0;
  Constants constants;

  std::vector<Declaration> declarations;
  std::map<std::string, CanonicalValue> canonical;
  std::vector<std::string> notices;
};

/// The variables that a formula may use.
struct Variables {
  bool space;
  bool time;
  bool material;
};
constexpr Variables of_space = {true, false, false}, of_time = {false, true, false},
                    of_space_and_time = {true, true, false},
                    of_space_and_material = {true, false, true};

/**
 * An entry while it is declared and read. Section::entry() begins a chain of calls, which states
 * any relations and ends in the value:
 *
 *     unsigned int steps = entry("Steps", "1", "The help.").needs("File").count(1, 8);
 *
 * The value comes from the user's text, or else from the default. The entry is left unread, with
 * the value `{}`, if one that it excludes is set, or if the one that it needs is not. Errors are
 * InputErrors for the entry, not yet located.
 */
class Entry {
public:
  template <typename Value>
  using Words = std::vector<std::pair<std::string, Value>>;

  Entry(Reading &reading, Declaration &declaration) : reading(reading), declaration(declaration) {}

  // Relations. An entry of the same section is named by its key alone.

  Entry &excludes(const std::string &other);
  /// Without the other entry this one is refused, unless it is `harmless`, or else its default.
  Entry &needs(const std::string &other, const std::optional<std::string> &harmless = {});
  /// A run may resume from a checkpoint that was written with another value.
  Entry &free_to_change();
  Entry &open_to_accuracy();

  // Values.

  /// A whole number, or one of the words that stand for one.
  unsigned int count(unsigned int least, unsigned int most, const Words<unsigned int> &words = {});
  /// Both are 0 if the entry is not set and has no default.
  double number();
  double positive_number();
  std::vector<double> numbers(std::size_t max_count);
  std::vector<Position> points(std::size_t max_count);
  Formula formula(Variables variables);
  std::optional<Formula> optional_formula(Variables variables);
  /// Both are absolute, or empty if the entry is not set. An input file can be read.
  std::filesystem::path path();
  std::filesystem::path input_file();

  template <typename Value>
  Value choice(const Words<Value> &choices) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto &pair : choices)
      words.push_back(pair.first);
    return choices[index_among(words)].second;
  }

  /// Any other value, as `reader(entry, arguments...)`. The reader is also tried on the default,
  /// so it must change nothing but the entry that it is given.
  template <typename Reader, typename... Arguments>
  std::invoke_result_t<Reader, Entry &, const Arguments &...> read(const Reader &reader,
                                                                   const Arguments &...arguments) {
    if (!applies())
      return {};
    auto value = reader(*this, arguments...);
    record([&](Entry &trial) { reader(trial, arguments...); });
    return value;
  }

  // For readers.

  const std::string &name() const { return declaration.name; }
  bool is_set() const { return !is_trial && reading.settings.has(name()); }
  const std::string &text() const;
  unsigned int dimension() const { return reading.dimension; }
  FormulaScope scope(Variables variables) const;
  /// Gives the text that all spellings of the value share. Without it, text() stands for that.
  void spell(std::string text) { canonical = std::move(text); }
  /// For a text that holds the names of files: where each is, and the same text with those paths.
  std::filesystem::path path_of(std::string_view file_name) const;
  void spell_with_paths(std::string text) { portable = std::move(text); }
  [[noreturn]] void refuse(const std::string &cause) const;

private:
  bool applies() const;
  void record(const std::function<void(Entry &)> &read_default);
  std::string full_name(const std::string &other) const;
  std::size_t index_among(const std::vector<std::string> &words);

  Reading &reading;
  Declaration &declaration;
  std::optional<std::string> canonical;
  std::optional<std::string> portable;
  /// A trial reads the default, whatever the user has set, and leaves no record.
  bool is_trial = false;
};

/// The position of the colon that ends a label such as `rock:`, and is not that of `a ? b : c`.
std::size_t label_end(std::string_view piece);

/// The word of a choice that stands for `value`, which must be among them.
template <typename Value>
std::string word_for(Value value, const Entry::Words<Value> &choices) {
  const auto stands_for_it = [&](const auto &choice) { return choice.second == value; };
  return std::find_if(choices.begin(), choices.end(), stands_for_it)->first;
}

/**
 * The private base of a struct whose members are the entries of one section. Each member is
 * initialised from entry(), so the order of the members is that of reading and of the reference.
 * The struct's constructor then checks what concerns several entries. Nothing here may be called
 * after that, since the Reading is gone.
 */
class Section {
public:
  Section(Reading &reading, const std::string &name)
      : current(&reading), prefix(name.empty() ? "" : name + "/") {}

  /// An empty default stands for none. The help is Markdown.
  Entry entry(const std::string &key, const std::string &default_text,
              const std::string &help) const;
  /// Tells the user of a value that is valid, but probably not meant.
  void notice(const std::string &key, const std::string &remark) const;
  Reading &reading() const { return *current; }

private:
  Reading *current;
  std::string prefix;
};

} // namespace splinewave::internal
