#include "io/parameters/problem_sections.h"

#include "io/data_files/signal_table.h"
#include "io/formulas/formula_syntax.h"
#include "io/text/numbers.h"
#include "io/text/points.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace splinewave::internal {
namespace {

std::vector<std::uint64_t> read_shape(Entry &entry) {
  std::vector<std::uint64_t> shape;
  for (const double count : entry.numbers(100))
    shape.push_back(parse_whole_number(number_text(count), 2, limits::grid_values, entry.name()));
  if (!shape.empty() && shape.size() != entry.dimension())
    entry.refuse("needs one count for each axis, and Dimension is " +
                 std::to_string(entry.dimension()));
  return shape;
}

Position read_origin(Entry &entry) {
  const Position origin =
      entry.is_set() ? parse_point(entry.text(), entry.dimension(), entry.name()) : Position{};
  entry.spell(point_text(origin, entry.dimension()));
  return origin;
}

Position read_spacing(Entry &entry) {
  const unsigned int dimension = entry.dimension();
  const std::string &text = entry.text();
  std::vector<double> steps = parse_numbers(text, 100, entry.name());
  // One number may stand for all axes, so "2,5" has two meanings. "10,10" has not in practice.
  if (steps.size() == 2 && to_number(text, ',') && (steps[0] != steps[1] || steps[0] < 10))
    entry.refuse(excerpt(text) +
                 " may hold a decimal comma: write a decimal point, or a space after the comma");
  if (steps.size() == 1)
    steps = std::vector<double>(dimension, steps[0]);
  if (steps.size() != dimension || std::count(steps.begin(), steps.end(), 0.) > 0)
    entry.refuse("needs one number other than 0, or one for each axis");
  Position spacing = {};
  std::copy(steps.begin(), steps.end(), spacing.begin());
  entry.spell(point_text(spacing, dimension));
  return spacing;
}

/// With NumPy's codes.
Entry::Words<std::string> raw_types() {
  return {{"float32", "f4"}, {"float64", "f8"}, {"int16", "i2"}, {"int32", "i4"},
          {"uint8", "u1"},   {"uint16", "u2"},  {"uint32", "u4"}};
}

} // namespace

ProblemSection::ProblemSection(Reading &reading) : Section(reading, "Problem") {}

Constants ProblemSection::read_constants(Entry &entry) {
  return parse_constants(entry.text(), entry.name());
}

MaterialFormulas ProblemSection::read_medium(Entry &entry, Sign sign) {
  const FormulaScope scope = entry.scope(of_space_and_material);
  const bool may_vanish = sign == Sign::not_negative;
  MaterialFormulas medium;
  std::map<std::string, std::string> canonical;
  for (const std::string_view piece :
       split_formulas(entry.text(), ";", limits::names, entry.name())) {
    const std::size_t colon = label_end(piece);
    const bool named = colon != std::string_view::npos;
    const std::string material(named ? unquoted(piece.substr(0, colon)) : "");
    if (named && material.empty())
      entry.refuse(excerpt(piece) + " names no material before its colon");
    const std::string_view text = trimmed(piece.substr(colon + 1));
    const bool is_lossless =
        sign == Sign::quality && (lower_case(text) == "none" || lower_case(text) == "inf");
    Formula formula(entry.name(), is_lossless ? number_text(lossless) : std::string(text), scope);
    if (const double value = formula.constant().value_or(1); may_vanish ? value < 0 : value <= 0)
      entry.refuse(number_text(value) + (may_vanish ? " is negative" : " is not positive"));
    if (!canonical.emplace(material, formula.canonical_text()).second)
      entry.refuse(named ? "the material " + excerpt(material) + " has two values"
                         : "only one value may stand without \"material:\" before it");
    if (named)
      medium.pieces.push_back({material, std::move(formula)});
    else
      medium.elsewhere = std::move(formula);
  }
  std::set<std::string> pieces;
  for (const auto &[material, text] : canonical)
    pieces.insert(lower_case(material).append(":").append(text));
  entry.spell(joined({pieces.begin(), pieces.end()}, ";"));
  return medium;
}

double ProblemSection::read_reference(Entry &entry) {
  if (lower_case(entry.text()) != "none")
    return entry.positive_number();
  entry.spell("none");
  return 0;
}

std::vector<double> ProblemSection::read_band(Entry &entry) {
  if (lower_case(entry.text()) == "auto") {
    entry.spell("auto");
    return {};
  }
  std::vector<double> band = entry.numbers(100);
  if (band.size() != 2 || !(band[0] > 0 && band[1] > band[0]))
    entry.refuse("needs two positive frequencies, of which the first is the lower");
  return band;
}

std::optional<GridDescription> read_grid_section(Reading &reading, const std::string &name,
                                                 const std::string &replaced) {
  const Section section(reading, name);
  GridDescription grid;
  grid.section = name;
  grid.dimension = reading.dimension;
  grid.file =
      section
          .entry("File", "",
                 "Values on a regular grid, interpolated linearly: raw values, `.npy` or SEG-Y.")
          .excludes(replaced)
          .needs("Spacing")
          .input_file();
  grid.shape =
      section.entry("Shape", "", "The number of values along x, y and z. Only raw values need it.")
          .needs("File")
          .read(read_shape);
  const std::string type = section
                               .entry("Type", "float32",
                                      "The type of raw values: `float32`, `float64`, `int16`, "
                                      "`int32`, `uint8`, `uint16` or `uint32`.")
                               .needs("File")
                               .choice(raw_types());
  grid.raw_type = section.entry("Byte order", "little", "That of raw values: `little` or `big`.")
                      .needs("File")
                      .choice<std::string>({{"little", "<"}, {"big", ">"}}) +
                  type;
  grid.origin =
      section.entry("Origin", "", "The point of the first value. The default is 0 on every axis.")
          .needs("File")
          .read(read_origin);
  grid.spacing =
      section
          .entry("Spacing", "", "The step from value to value: one number, or one for each axis.")
          .needs("File")
          .read(read_spacing);
  grid.fastest_axis =
      section
          .entry(
              "Fastest axis", "last",
              "The axis along which values follow each other in the file: `first` (x) or `last`.")
          .needs("File")
          .choice<FastestAxis>({{"first", FastestAxis::first}, {"last", FastestAxis::last}});
  grid.scale = section.entry("Scale", "1", "A factor on the values, such as 1000 for km/s.")
                   .needs("File")
                   .positive_number();
  grid.outside =
      section
          .entry("Outside", "refuse",
                 "Where the mesh reaches beyond the grid: `refuse` it, or let the values at the "
                 "grid's `edge` continue.")
          .needs("File")
          .choice<Outside>({{"refuse", Outside::refuse}, {"edge", Outside::edge}});
  return grid.file.empty() ? std::nullopt : std::optional(grid);
}

PointSourcesSection::PointSourcesSection(Reading &reading, double final_time)
    : Section(reading, "Point sources") {
  if (locations.empty())
    return;
  if (!signal_file.empty())
    load_signal_file(final_time);
  if (signals.empty())
    throw InputError("Point sources/Locations", "needs Signals or a Signal file");
  if (signals.size() != 1 && signals.size() != locations.size())
    throw InputError(signal_entry(), "has " + std::to_string(signals.size()) + " signals for " +
                                         std::to_string(locations.size()) +
                                         " Locations; give one for all, or one for each");
}

std::string PointSourcesSection::signal_entry() const {
  return signal_file.empty() ? "Point sources/Signals" : "Point sources/Signal file";
}

std::vector<TimeFunction> PointSourcesSection::read_signals(Entry &entry) {
  const FormulaScope scope = entry.scope(of_time);
  std::vector<TimeFunction> functions;
  std::vector<std::string> canonical;
  for (const auto text : split_formulas(entry.text(), ";", limits::point_sources, entry.name())) {
    Formula formula(entry.name(), text, scope);
    canonical.push_back(formula.canonical_text());
    functions.emplace_back(std::move(formula));
  }
  entry.spell(joined(canonical, ";"));
  return functions;
}

void PointSourcesSection::load_signal_file(double final_time) {
  try {
    const SignalTable table = read_signal_table(signal_file);
    for (const std::vector<double> &column : table.columns)
      signals.push_back(interpolate_signal(table.times, column));
    for (const std::string &doubt : doubts_about(table, signals, final_time))
      notice("Signal file", doubt);
  } catch (const InputError &error) {
    throw InputError(signal_entry(), error.what());
  }
}

BoundarySection::BoundarySection(Reading &reading) : Section(reading, "Boundary") {
  const std::vector<Wall> by_absorption =
      entry("Absorption", "none",
            "Walls by the share of a diffuse field that they absorb, as in `floor: 0.02, 0.06, "
            "0.14, 0.37, 0.6, 0.65; 0.1`: one number, or one for each of the Absorption bands.")
          .read(read_absorption, absorption_bands);
  walls.insert(walls.end(), by_absorption.begin(), by_absorption.end());
  std::string of_rest = neumann.all     ? "Boundary/Neumann"
                        : absorbing.all ? "Boundary/Absorbing"
                                        : "";
  for (const Wall &wall : walls) {
    if (wall.boundaries.empty() && !of_rest.empty())
      throw InputError(wall.entry, "a value without a boundary holds for all others, and so does " +
                                       (of_rest == wall.entry ? "an earlier one" : of_rest));
    of_rest = wall.boundaries.empty() ? wall.entry : of_rest;
  }
  if (neumann.all && absorbing.all)
    throw InputError("Boundary/Absorbing", "cannot be all, since Boundary/Neumann is all");
  const std::set<std::string> with_flux(neumann.names.begin(), neumann.names.end());
  for (const std::string &name : absorbing.names)
    if (with_flux.count(name) != 0)
      throw InputError("Boundary/Absorbing", excerpt(name) + " is in Boundary/Neumann too");
  if (absorbing_layer < 0)
    throw InputError("Boundary/Absorbing layer", "a thickness cannot be negative");
  if (absorbing_layer > 0 && absorbing.empty())
    throw InputError("Boundary/Absorbing layer", "needs boundaries in Boundary/Absorbing");
  if (layer == Layer::matched && absorbing_layer == 0)
    throw InputError("Boundary/Layer", "matched needs a thickness in Boundary/Absorbing layer");
  if (!neumann_value.is_zero() && neumann.empty())
    notice("Neumann value", "has no effect, since Boundary/Neumann is none");
  if (!dirichlet_value.is_zero() && !of_rest.empty())
    notice("Dirichlet value", "has no effect, since no boundary is left for it");
}

std::string BoundarySection::kind_of_layer() const {
  return absorbing_layer > 0 ? word_for(layer, layer_words()) : "none";
}

Entry::Words<Layer> BoundarySection::layer_words() {
  return {{"damping", Layer::damping}, {"matched", Layer::matched}};
}

BoundaryList BoundarySection::read_boundaries(Entry &entry) {
  BoundaryList list;
  const std::string word = lower_case(entry.text());
  list.all = word == "all";
  // Spaces separate ids, but may be part of a name.
  if (word.find_first_not_of("0123456789 \t") == std::string::npos)
    for (const double id : parse_numbers(word, limits::names, entry.name()))
      list.names.push_back(
          std::to_string(parse_whole_number(number_text(id), 0, ~0U, entry.name())));
  else if (!list.all && word != "none")
    for (const std::string_view name : split_list(entry.text(), ",;", limits::names, entry.name()))
      list.names.emplace_back(unquoted(name));
  std::set<std::string> canonical;
  for (const std::string &name : list.names)
    canonical.insert(lower_case(name));
  if (canonical.count("all") + canonical.count("none") > 0)
    entry.refuse("all and none must stand alone");
  entry.spell(list.all ? word : joined({canonical.begin(), canonical.end()}, ","));
  return list;
}

} // namespace splinewave::internal
