#include "io/parameters/settings.h"

#include "io/parameters/declarations.h"
#include "io/parameters/file_names.h"
#include "io/text/input_limits.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <set>

namespace splinewave::internal {
namespace {

/// A # starts a comment unless it stands between double quotes.
std::string_view without_comment(std::string_view line) {
  for (std::size_t i = 0; i < line.size(); ++i)
    if (line[i] == '#')
      return trimmed(line.substr(0, i));
    else if (line[i] == '"' && line.find('"', i + 1) != std::string_view::npos)
      i = line.find('"', i + 1);
  return trimmed(line);
}

std::string first_word(std::string_view line) {
  return lower_case(line.substr(0, std::min<std::size_t>(line.find_first_of(" \t"), 20)));
}

/// The entry `key` of a section. At the top level the key may be a whole "Section/Key".
const Declaration &declared(const std::string &section, std::string_view key,
                            const std::string &origin) {
  const std::string name = (section.empty() ? "" : section + "/") + std::string(key);
  if (const Declaration *const found = find_declaration(name))
    return *found;
  const std::string_view last_part = key.substr(key.rfind('/') + 1);
  std::vector<std::string> own_keys, other_keys, names, homes;
  for (const Declaration &entry : declarations()) {
    (entry.section() == section ? own_keys : other_keys).push_back(entry.key());
    names.push_back(entry.name);
  }
  own_keys.insert(own_keys.end(), other_keys.begin(), other_keys.end());
  const std::string near_key = nearest(last_part, own_keys);
  for (const Declaration &entry : declarations())
    if (entry.key() == near_key)
      homes.push_back(entry.name);
  if (const Declaration *const own = find_declaration(section + "/" + near_key))
    homes = {own->name};
  else if (last_part != key && !nearest(name, names).empty())
    homes = {nearest(name, names)};
  throw InputError(origin, "there is no entry " + excerpt(name) +
                               (homes.empty() ? "; splinewave --defaults lists all entries"
                                              : "; did you mean " + joined(homes, " or ") + "?"));
}

class FileReader {
public:
  explicit FileReader(Settings &settings) : settings(settings) {}

  void read(const std::filesystem::path &file) {
    const std::string text = read_text_file(file, limits::parameter_file_bytes);
    bytes += text.size();
    if (n_files > 0 && bytes > limits::parameter_file_bytes)
      throw InputError(file.string(), "the included files are above the limit of 16 MiB in all");
    open_files.push_back({file, n_files++, section, text});
    for (std::string line; next_statement(line);)
      read_statement(line);
    if (section != open_files.back().outer_section)
      throw InputError(section_origin, "subsection " + section + " has no \"end\"");
    open_files.pop_back();
  }

private:
  struct OpenFile {
    std::filesystem::path path;
    unsigned int serial;
    std::string outer_section;
    std::string_view rest;
    std::size_t lines_read = 0;
    std::size_t statement_line = 0;
  };

  std::string origin() const {
    return open_files.back().path.string() + ":" + std::to_string(open_files.back().statement_line);
  }

  std::filesystem::path folder() const {
    return std::filesystem::absolute(open_files.back().path).parent_path();
  }

  /// Joins the lines that end in a backslash.
  bool next_statement(std::string &statement) {
    OpenFile &file = open_files.back();
    statement.clear();
    for (bool continued = false; !file.rest.empty();) {
      ++file.lines_read;
      const std::string_view whole = trimmed(take_line(file.rest)), line = without_comment(whole);
      if (line.empty() && (!continued || !whole.empty()))
        continue;
      if (!continued)
        file.statement_line = file.lines_read;
      else if (const std::string word = first_word(line);
               word == "set" || word == "subsection" || lower_case(line) == "end")
        throw InputError(origin(), "a backslash joins this line to the statement " + excerpt(line));
      continued = !line.empty() && line.back() == '\\';
      statement.append(line.substr(0, line.size() - continued));
      if (!continued)
        return true;
    }
    return !statement.empty();
  }

  void read_statement(std::string_view line) {
    const std::string word = first_word(line);
    const std::string_view rest = trimmed(line.substr(word.size()));
    if (word == "set")
      set(rest);
    else if (word == "subsection")
      enter(unquoted(rest));
    else if (word == "end" && (rest.empty() || folded(rest) == folded(section)))
      leave();
    else if (word == "include" || word == "input")
      include(unquoted(rest));
    else if (!line.empty())
      throw InputError(origin(), "expected \"set Key = value\", \"subsection Name\", \"end\" or "
                                 "\"include FILE\", but found " +
                                     excerpt(line));
  }

  void set(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
      throw InputError(origin(), "there is no = in " + excerpt(assignment));
    const std::string &name =
        declared(section, trimmed(assignment.substr(0, equals)), origin()).name;
    // A file may change what it has included, and so may a later include.
    for (const OpenFile &file : open_files)
      if (set_by.count(name) != 0 && set_by[name] == file.serial)
        throw InputError(origin() + ": " + name,
                         "is set twice; it was first set at " + settings.origin(name));
    set_by[name] = open_files.back().serial;
    settings.entries[name] = {std::string(unquoted(assignment.substr(equals + 1))), origin(),
                              folder()};
  }

  void enter(std::string_view name) {
    if (!section.empty())
      throw InputError(origin(), "subsection " + section + " needs an \"end\" before this line");
    const std::string wanted = folded(name), best = nearest(name, sections);
    if (wanted.empty() || folded(best) != wanted)
      throw InputError(origin(), "there is no subsection " + excerpt(name) +
                                     (best.empty() ? "; there are " + joined(sections, ", ")
                                                   : "; did you mean " + best + "?"));
    if (++n_subsections > limits::subsections)
      throw InputError(origin(),
                       "more subsections than the limit of " + std::to_string(limits::subsections));
    section = best;
    section_origin = origin();
  }

  void leave() {
    if (section.empty() || !open_files.back().outer_section.empty())
      throw InputError(origin(), "this \"end\" has no subsection");
    section.clear();
  }

  void include(std::string_view name) {
    const std::string here = origin();
    const std::filesystem::path file = named_path({std::string(name), here, folder()}, here);
    for (const OpenFile &open : open_files)
      if (std::error_code error; std::filesystem::equivalent(open.path, file, error))
        throw InputError(here, excerpt(name) + " includes itself");
    if (n_files > limits::included_files)
      throw InputError(here,
                       "more includes than the limit of " + std::to_string(limits::included_files));
    try {
      read(file);
    } catch (const InputError &error) {
      if (error.entry() != file.string())
        throw;
      throw InputError(here + ": include", error.what());
    }
  }

  Settings &settings;
  const std::vector<std::string> sections = section_names();
  std::vector<OpenFile> open_files;
  std::map<std::string, unsigned int> set_by;
  std::string section, section_origin;
  unsigned int n_files = 0, n_subsections = 0;
  std::size_t bytes = 0;
};

/// What a line of a file would make of the same value, so that parameters.prm can hold it.
std::string as_in_a_file(std::string_view value, const std::string &name) {
  if (trimmed(value).empty())
    return {};
  std::string text = decode_text(value, "--set: " + name);
  std::replace(text.begin(), text.end(), '\n', ' ');
  return std::string(unquoted(without_comment(text)));
}

} // namespace

bool Settings::has(const std::string &entry) const {
  const auto found = entries.find(entry);
  return found != entries.end() && !found->second.text.empty();
}

std::string Settings::origin(const std::string &entry) const {
  const auto found = entries.find(entry);
  return found == entries.end() ? file.string() : found->second.origin;
}

Settings read_settings(const std::filesystem::path &file) {
  Settings settings;
  settings.file = file;
  FileReader(settings).read(file);
  if (settings.entries.empty())
    throw InputError(file.string(), "the file is empty: it sets no entry");
  return settings;
}

void apply_overrides(Settings &settings, const std::vector<std::string> &overrides,
                     const std::string &origin) {
  std::set<std::string> overridden;
  const auto drop_dependents = [&](const std::string &name) {
    for (const Declaration &dependent : declarations())
      if (dependent.needs == name && overridden.count(dependent.name) == 0)
        settings.entries.erase(dependent.name);
  };
  for (const std::string_view text : overrides) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos)
      throw InputError(origin, excerpt(text) + " does not have the form Section/Key=value");
    const std::string top_level;
    const std::string_view key = trimmed(text.substr(0, equals));
    const Declaration &entry = declared(top_level, key, origin);
    const std::string_view value = text.substr(equals + 1);
    settings.entries[entry.name] = {entry.names_file ? std::string(unquoted(value))
                                                     : as_in_a_file(value, entry.name),
                                    origin, std::filesystem::current_path()};
    overridden.insert(entry.name);
    if (!settings.has(entry.name)) {
      drop_dependents(entry.name);
      continue;
    }
    for (const std::string &other : entry.excludes)
      if (overridden.count(other) == 0) {
        settings.entries.erase(other);
        drop_dependents(other);
      }
  }
}

} // namespace splinewave::internal
