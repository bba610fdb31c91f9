#include "io/parameters/parameter_texts.h"

#include "io/parameters/declarations.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <functional>

namespace splinewave::internal {
namespace {

std::string full_help(const Declaration &entry) {
  const auto short_name = [&](const std::string &name) {
    const Declaration &other = *find_declaration(name);
    return other.section() == entry.section() ? other.key() : name;
  };
  std::string help = entry.help;
  std::vector<std::string> excluded = entry.excludes;
  std::transform(excluded.begin(), excluded.end(), excluded.begin(), short_name);
  if (!excluded.empty())
    help += " Cannot be set together with " + joined(excluded, " or ") + ".";
  if (!entry.needs.empty())
    help += " Needs " + short_name(entry.needs) + ".";
  if (entry.open_to_accuracy)
    help += " Accuracy chooses it if it is not set.";
  return help;
}

std::string comment(std::string text, const std::string &indent) {
  text.erase(std::remove(text.begin(), text.end(), '`'), text.end());
  constexpr std::size_t width = 94;
  std::string lines;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line =
        rest.substr(0, rest.size() > width ? rest.rfind(' ', width) : width);
    lines.append(indent).append("# ").append(line).append("\n");
    rest = trimmed(rest.substr(line.size()));
  }
  return lines;
}

std::string assignment(const Declaration &entry, const std::string &value,
                       const std::string &indent) {
  const std::string start = indent + "set " + entry.key() + " =";
  if (value.empty())
    return start + "\n";
  const bool needs_quotes =
      value.find_first_of("#\\") != std::string::npos && value.find('"') == std::string::npos;
  return start + (needs_quotes ? " \"" + value + "\"\n" : " " + value + "\n");
}

std::string
in_subsections(const std::function<std::string(const Declaration &, const std::string &)> &lines) {
  std::string text, section;
  for (const Declaration &entry : declarations()) {
    if (entry.section() != section) {
      text += section.empty() ? "" : "end\n";
      section = entry.section();
      text += "\nsubsection " + section + "\n";
    }
    text += lines(entry, section.empty() ? "" : "  ");
  }
  return text + "end\n";
}

std::string value_as_used(const Declaration &entry, const Parameters &parameters) {
  const Settings &settings = parameters.settings;
  if (entry.name == "Output/Directory")
    return ".";
  if (entry.name == "Mesh/Arguments")
    return parameters.mesh.arguments;
  if (entry.name == "Space/Degree")
    return std::to_string(parameters.space.degree);
  if (const auto read = parameters.canonical.find(entry.name); settings.has(entry.name))
    return read != parameters.canonical.end() && read->second.portable
               ? *read->second.portable
               : settings.entries.at(entry.name).text;
  for (const std::string &other : entry.excludes)
    if (settings.has(other))
      return {};
  return entry.needs.empty() || settings.has(entry.needs) ? entry.default_text : "";
}

} // namespace

std::string default_parameter_file() {
  return "# Every parameter of splinewave. An empty value stands for the default, and file names\n"
         "# are relative to this file.\n\n" +
         in_subsections([](const Declaration &entry, const std::string &indent) {
           std::string help = full_help(entry);
           std::string value = entry.name == "Time/Final time" ? "1" : entry.default_text;
           // Written out, such a default would be refused as soon as the user sets the other entry,
           // or would take the choice from Accuracy.
           if (!value.empty() && help != entry.help) {
             help += " Default: " + value + ".";
             value.clear();
           }
           return comment(help, indent) + assignment(entry, value, indent);
         });
}

std::string parameters_as_used(const Parameters &parameters) {
  return "# The parameters of a run of splinewave " SPLINEWAVE_VERSION
         ". This file runs as it is.\n" +
         in_subsections([&](const Declaration &entry, const std::string &indent) {
           return assignment(entry, value_as_used(entry, parameters), indent);
         });
}

std::string parameter_reference() {
  std::string text =
      "# Parameters\n\n"
      "<!-- Generated from the sections in source/io/parameters. To write it anew, run the tests "
      "with\n"
      "     SPLINEWAVE_UPDATE_REFERENCE=1 in the environment. -->\n\n"
      "Every entry of a parameter file. An empty value stands for the default. `splinewave "
      "--defaults`\nprints the same as a file to start from, and `--set \"Time/Degree=5\"` changes "
      "an entry for one run.\n[Input files](input-files.md) has the syntax of files, formulas, "
      "points and tables, and\n[Limits](limits.md) the bounds on values.\n";
  std::optional<std::string> section;
  for (const Declaration &entry : declarations()) {
    if (entry.section() != section) {
      section = entry.section();
      text += "\n## " + (section->empty() ? "Top level" : *section) +
              "\n\n| Key | Default | Meaning |\n| --- | --- | --- |\n";
    }
    text += "| " + entry.key() + " | " +
            (entry.default_text.empty() ? "" : "`" + entry.default_text + "` ") + "| " +
            full_help(entry) + " |\n";
  }
  return text;
}

} // namespace splinewave::internal
