#include "io/parameters/parameters.h"

#include "base/message.h"
#include "io/parameters/trace_times.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

namespace splinewave::internal {
namespace {

void check_relations(const Settings &settings) {
  for (const Declaration &entry : declarations())
    for (const std::string &other : entry.excludes)
      if (settings.has(entry.name) && settings.has(other))
        throw InputError(entry.name, "cannot be set together with " + other + " (" +
                                         settings.origin(other) + "); remove one of them");
  for (const Declaration &entry : declarations())
    if (!entry.needs.empty() && settings.has(entry.name) && !settings.has(entry.needs) &&
        lower_case(settings.entries.at(entry.name).text) != entry.harmless)
      throw InputError(entry.name, "needs " + entry.needs + ", which is not set");
}

Parameters parameters_from(const Settings &settings) {
  Reading reading;
  reading.settings = settings;
  check_relations(settings);
  // Ahead of their section, since the formulas of Mesh use them too.
  if (const std::string entry = "Problem/Constants"; settings.has(entry))
    reading.constants = parse_constants(settings.entries.at(entry).text, entry);
  Parameters parameters(reading);
  if (parameters.output.directory.empty())
    parameters.output.directory =
        std::filesystem::absolute(settings.file.stem().string() + "-output");
  // Last, since an entry that is wrong says more than one that is missing.
  if (parameters.time.final_time == 0)
    throw InputError("Time/Final time", "is not set, and has no default");
  trace_times(parameters, parameters.time.elements); // Refuses what it can without the mesh.
  return parameters;
}

} // namespace

OutputSection::OutputSection(Reading &reading) : Section(reading, "Output") {
  if (!directory.has_filename())
    directory = directory.parent_path();
}

/// Batch systems disagree on what "2:30" means, so it is refused.
double OutputSection::read_wall_time(Entry &entry) {
  std::string_view text = entry.text();
  if (text.find(':') == std::string_view::npos)
    return entry.positive_number();
  double seconds = 0;
  for (const auto &[mark, unit] : {std::pair{'-', 86400.}, {':', 3600.}, {':', 60.}, {'\0', 1.}}) {
    const std::size_t end = text.find(mark);
    if (mark == '-' && end == std::string_view::npos)
      continue;
    const double count = to_number(trimmed(text.substr(0, end))).value_or(-1);
    if (count < 0 || (mark == ':' && end == std::string_view::npos))
      entry.refuse(excerpt(entry.text()) + " is neither seconds, hours:minutes:seconds nor "
                                           "days-hours:minutes:seconds");
    seconds += unit * count;
    text.remove_prefix(end + 1);
  }
  if (!(seconds > 0 && std::isfinite(seconds)))
    entry.refuse("it must be positive; leave it out for no limit");
  return seconds;
}

TraceFormats OutputSection::read_formats(Entry &entry) {
  TraceFormats formats;
  for (const std::string_view item : split_list(entry.text(), ",;", 100, entry.name())) {
    const std::string word = folded(item.substr(item[0] == '.' ? 1 : 0));
    formats.npy = formats.npy || word == "npy";
    formats.segy = formats.segy || word == "segy" || word == "sgy";
    formats.wav = formats.wav || word == "wav";
    if (word != "csv" && word != "npy" && word != "segy" && word != "sgy" && word != "wav")
      entry.refuse(excerpt(item) + " is not one of csv, npy, segy, wav; put commas between them");
  }
  entry.spell(std::string("csv") + (formats.npy ? ",npy" : "") + (formats.segy ? ",segy" : "") +
              (formats.wav ? ",wav" : ""));
  return formats;
}

Parameters::Parameters(Reading &reading)
    : Section(reading, ""), settings(reading.settings), canonical(reading.canonical) {
  if (accuracy > 0 && (accuracy < 1e-9 || accuracy > 0.5))
    throw InputError("Accuracy",
                     message(accuracy, " is not from 1e-9 to 0.5; it is a share, so 1% is 0.01"));
  if (has_quality_factor() && problem.reference_frequency == 0)
    throw InputError(quality_grid ? "Quality factor grid/File" : "Problem/Quality factor",
                     "needs Problem/Reference frequency, at which Wave speed holds");
  if (!has_quality_factor() && problem.reference_frequency > 0)
    notice("Problem/Reference frequency", "has no effect without a Quality factor");
  if (output.receivers_move && !point_sources.separate)
    throw InputError("Output/Receivers move", "needs Point sources/Shots = separate");
  if (point_sources.n_shots() > 1 && output.receivers.empty())
    throw InputError("Point sources/Shots",
                     "separate shots need Output/Receivers, since only their traces are kept");
  if (n_traces() > limits::traces)
    throw InputError(
        "Point sources/Shots",
        message(n_traces(), " traces of all shots are above the limit of ", limits::traces));
  if (point_sources.n_shots() > 1 && output.snapshots > 0)
    notice("Output/Snapshots", "they show the first shot only");
  if (has_gradient() && !wave_speed_grid)
    notice("Gradient/Observed", "there is no Wave speed grid, and so no gradient.npy");
  notices = reading.notices;
}

Position Parameters::receiver_of_trace(std::uint64_t trace) const {
  const std::size_t shot = trace / output.receivers.size();
  Position point = output.receivers[trace % output.receivers.size()];
  for (unsigned int d = 0; d < dimension && output.receivers_move; ++d)
    point[d] += point_sources.locations[shot][d] - point_sources.locations[0][d];
  return point;
}

std::vector<Position> Parameters::receivers_of(std::size_t first_shot, std::size_t shots) const {
  std::vector<Position> points(shots * output.receivers.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = receiver_of_trace(first_shot * output.receivers.size() + i);
  return points;
}

bool Parameters::fixes(const std::string &name) const {
  return settings.has(name) && lower_case(settings.entries.at(name).text) != "auto";
}

std::vector<std::string> Parameters::fixed_entries() const {
  const auto is_as_chosen = [&](const std::string &name) {
    return (name == "Boundary/Layer" && boundary.layer == Layer::matched) ||
           (name == "Space/Mass" && space.mass == MassMatrix::lumped) ||
           (name == "Time/Formulation" && time.formulation == Formulation::first_order);
  };
  std::vector<std::string> names;
  for (const Declaration &entry : declarations())
    if (accuracy > 0 && fixes(entry.name) && !is_as_chosen(entry.name) &&
        (entry.open_to_accuracy || entry.name == "Time/Breakpoints" ||
         entry.name == "Solver/Tolerance"))
      names.push_back(entry.name);
  return names;
}

bool Parameters::has_quality_factor() const {
  const MaterialFormulas &quality = problem.quality_factor;
  return quality_grid || !quality.pieces.empty() ||
         quality.elsewhere->constant().value_or(0) < ProblemSection::lossless;
}

Parameters read_parameters(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides) {
  Settings settings = read_settings(file);
  apply_overrides(settings, overrides);
  try {
    return parameters_from(settings);
  } catch (const InputError &error) {
    throw located(error, settings);
  }
}

Parameters with_choices(const Parameters &parameters, const std::vector<std::string> &choices) {
  if (choices.empty())
    return parameters;
  Settings settings = parameters.settings;
  apply_overrides(settings, choices,
                  parameters.accuracy > 0 ? "as chosen for Accuracy" : "as chosen");
  Parameters chosen = parameters_from(settings);
  chosen.choices = parameters.choices;
  chosen.choices.insert(chosen.choices.end(), choices.begin(), choices.end());
  return chosen;
}

InputError located(const InputError &error, const Settings &settings) {
  const std::string entry = error.entry();
  std::string origin;
  for (const Declaration &declaration : declarations())
    if (declaration.name == entry || (!entry.empty() && declaration.section() == entry)) {
      origin = settings.origin(declaration.name);
      if (settings.has(declaration.name))
        break;
    }
  return origin.empty() ? error : InputError(origin + ": " + entry, error.cause());
}

} // namespace splinewave::internal
