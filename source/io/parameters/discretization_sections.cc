#include "io/parameters/discretization_sections.h"

#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Without spaces, and with one spelling for each number.
std::string canonical_arguments(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(":,;"));
    const std::optional<double> number = to_number(word);
    result.append(number ? number_text(*number) : lower_case(trimmed(word)));
    result.append(text.substr(word.size(), 1));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
  }
  return result;
}

} // namespace

MeshSection::MeshSection(Reading &reading) : Section(reading, "Mesh") {}

bool MeshSection::follows_waves() const {
  return (crossing_time > 0 && std::isfinite(crossing_time)) || source_cells > 0 || layer_cells > 0;
}

double MeshSection::read_crossing_time(Entry &entry) {
  if (lower_case(entry.text()) != "none")
    return entry.positive_number();
  entry.spell("none");
  return HUGE_VAL;
}

double MeshSection::read_cell_count(Entry &entry) {
  const double count = entry.number();
  if (count < 0 || count > 1000)
    entry.refuse(number_text(count) + " is not from 0 to 1000");
  return count;
}

std::string MeshSection::read_generator(Entry &entry) {
  entry.spell(folded(entry.text()));
  return entry.text();
}

std::string MeshSection::read_arguments(Entry &entry, const std::string &generator) {
  std::string text =
      !entry.is_set() && folded(generator) == "hypercube" ? "0 : 1 : true" : entry.text();
  entry.spell(canonical_arguments(text));
  return text;
}

SpaceSection::SpaceSection(Reading &reading, const MeshSection &mesh) : Section(reading, "Space") {
  if (element == Element::spline && mesh.local_refinements > 0)
    throw InputError("Space/Element", "spline needs a tensor-product mesh, which Mesh/Refine where "
                                      "does not leave");
}

TimeSection::TimeSection(Reading &reading) : Section(reading, "Time") {
  if (breakpoints.empty())
    return;
  final_time = breakpoints.back();
  elements = breakpoints.size() - 1;
  reading.canonical.at("Time/Final time").text = number_text(final_time);
}

Entry::Words<Formulation> TimeSection::formulation_words() {
  return {{"auto", Formulation::automatic},
          {"second order", Formulation::second_order},
          {"first order", Formulation::first_order}};
}

std::vector<double> TimeSection::read_breakpoints(Entry &entry, double final_time) {
  if (!entry.is_set())
    return {};
  std::vector<double> points = entry.numbers(limits::breakpoints);
  if (points.size() < 2 || points.front() != 0)
    entry.refuse("needs two or more times, of which the first is 0");
  if (final_time > 0) {
    if (std::abs(points.back() - final_time) > 1e-12 * final_time)
      entry.refuse("ends at " + number_text(points.back()) + ", but Time/Final time is " +
                   number_text(final_time));
    points.back() = final_time;
  }
  const auto fault = std::adjacent_find(points.begin(), points.end(), std::greater_equal<>());
  if (fault != points.end())
    entry.refuse("must increase, but " + number_text(fault[1]) + " follows " +
                 number_text(fault[0]));
  return points;
}

int TimeSection::read_regularity(Entry &entry, unsigned int degree) {
  const unsigned int highest = degree - 1;
  const unsigned int given = entry.count(1, ~0U, {{"maximal", highest}});
  if (given > highest)
    entry.refuse(std::to_string(given) + " is not possible at Degree " + std::to_string(degree) +
                 ", where the highest is " + std::to_string(highest));
  return static_cast<int>(given);
}

SolverSection::SolverSection(Reading &reading) : Section(reading, "Solver") {}

Entry::Words<Preconditioner> SolverSection::preconditioner_words() {
  Entry::Words<Preconditioner> words;
  for (const Preconditioner one : known_preconditioners())
    words.emplace_back(to_string(one), one);
  return words;
}

std::string SolverSection::preconditioner_help() {
  std::string help;
  for (const Preconditioner one : known_preconditioners()) {
    if (!help.empty())
      help += one == known_preconditioners().back() ? " or " : ", ";
    help.append("`").append(to_string(one)).append("`");
  }
  return help + ".";
}

double SolverSection::read_tolerance(Entry &entry) {
  const double value = entry.positive_number();
  if (value >= 1)
    entry.refuse("must lie below 1, since it is relative");
  return value;
}

double SolverSection::read_megabytes(Entry &entry) {
  const std::string text = lower_case(entry.text());
  if (text == "auto")
    return 0;
  static const std::map<std::string_view, double> units = {
      {"", 1},      {"m", 1},      {"mb", 1},      {"mib", 1},      {"g", 1024},
      {"gb", 1024}, {"gib", 1024}, {"t", 1 << 20}, {"tb", 1 << 20}, {"tib", 1 << 20}};
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const auto unit = units.find(trimmed(std::string_view(text).substr(end)));
  const double amount = unit == units.end() ? 0 : to_number(text.substr(0, end)).value_or(0);
  if (amount <= 0 || amount > 1e15)
    entry.refuse(excerpt(entry.text()) +
                 " is not auto or a positive amount such as 500 MB or 1.5 GB");
  return amount * unit->second;
}

} // namespace splinewave::internal
