#pragma once

#include "io/data_files/grid_file.h"
#include "io/parameters/walls.h"
#include "io/text/input_limits.h"

#include <splinewave/space/choices.h>
#include <splinewave/time/spline_space.h>

namespace splinewave::internal {

/// A property of the medium: "rock: 3000; 2: 1500 + y; 340".
struct MaterialFormulas {
  struct Piece {
    /// An id or a Gmsh name, as written. No text occurs twice.
    std::string material;
    Formula formula;
  };
  std::vector<Piece> pieces;
  /// For the materials that no piece names. A plain formula sets this alone.
  std::optional<Formula> elsewhere;
};

struct BoundaryList {
  /// Every boundary that no other entry names.
  bool all = false;
  /// Ids or Gmsh names, as written.
  std::vector<std::string> names;

  bool empty() const { return !all && names.empty(); }
};

struct ProblemSection : private Section {
  explicit ProblemSection(Reading &reading);

  Equation equation =
      entry("Equation", "displacement",
            "The coefficients of `m U_tt + m sigma U_t - div(k grad U) = F`. `displacement` has `m "
            "= rho` and `k = rho c^2`; `pressure` has `m = 1/(rho c^2)` and `k = 1/rho`.")
          .choice<Equation>(
              {{"displacement", Equation::displacement}, {"pressure", Equation::pressure}});
  /// The fingerprint has their values in the formulas that use them.
  Constants constants =
      entry(
          "Constants", "",
          "`name = value, ...` for use in every formula. A value may use the constants before it.")
          .free_to_change()
          .read(read_constants);
  /// A grid, if there is one, takes the place of these two.
  MaterialFormulas wave_speed =
      entry("Wave speed", "1",
            "`c`, positive: a formula in `x, y, z, material`, or one for each material, as in "
            "`rock: 3000; 2: 1500 + y; 340`, where the last holds everywhere else.")
          .read(read_medium, Sign::positive);
  MaterialFormulas density = entry("Density", "1", "`rho`, positive, written as Wave speed is.")
                                 .read(read_medium, Sign::positive);
  MaterialFormulas damping =
      entry("Damping", "0", "`sigma`, a rate that is not negative, written as Wave speed is.")
          .read(read_medium, Sign::not_negative);
  /// A material without loss has `lossless`.
  MaterialFormulas quality_factor = entry("Quality factor", "none",
                                          "A [constant Q](acoustics.md#constant-q) of 2 or more, "
                                          "written as Wave speed is. `none` is no loss.")
                                        .read(read_medium, Sign::quality);
  static constexpr double lossless = 1e30;
  /// 0 if it is not set.
  double reference_frequency =
      entry("Reference frequency", "none",
            "With a Q, the frequency at which Wave speed is the phase speed.")
          .read(read_reference);
  /// Empty for `auto`.
  std::vector<double> frequency_band =
      entry("Frequency band", "auto",
            "The two frequencies between which Q is constant. `auto` takes them from the data.")
          .read(read_band);
  Formula source =
      entry("Source", "0", "`F`, a formula in `x, y, z, t`.").formula(of_space_and_time);
  std::optional<Formula> source_profile =
      entry("Source profile", "",
            "A formula in `x, y, z`. Its product with Source signal is added to `F`, and costs far "
            "less than the same product in Source.")
          .needs("Source signal")
          .optional_formula(of_space);
  std::optional<Formula> source_signal = entry("Source signal", "", "A formula in `t`.")
                                             .needs("Source profile")
                                             .optional_formula(of_time);
  /// These two may use t, which is then 0.
  Formula initial_value = entry("Initial value", "0", "`U` at time 0, a formula in `x, y, z`.")
                              .formula(of_space_and_time);
  Formula initial_velocity =
      entry("Initial velocity", "0", "`U_t` at time 0, a formula in `x, y, z`.")
          .formula(of_space_and_time);
  std::optional<Formula> exact_solution =
      entry("Exact solution", "", "A formula in `x, y, z, t`. It turns on the error norms.")
          .optional_formula(of_space_and_time);

private:
  enum class Sign { positive, not_negative, quality };

  static Constants read_constants(Entry &entry);
  static MaterialFormulas read_medium(Entry &entry, Sign sign);
  static double read_reference(Entry &entry);
  static std::vector<double> read_band(Entry &entry);
};

/// Declares and reads a section such as "Wave speed grid", whose file takes the place of the entry
/// `replaced`. The values in the file are left to GriddedModel.
std::optional<GridDescription> read_grid_section(Reading &reading, const std::string &name,
                                                 const std::string &replaced);

struct PointSourcesSection : private Section {
  PointSourcesSection(Reading &reading, double final_time);

  std::vector<Position> locations = entry("Locations", "",
                                          "Points, written as Output/Receivers are. Each adds "
                                          "`signal(t) delta(x - location)` to `F`.")
                                        .points(limits::point_sources);
  /// With a signal file, its columns.
  std::vector<TimeFunction> signals = entry("Signals", "",
                                            "Formulas in `t`, such as `ricker(t - 0.05, 30)`: one "
                                            "for all locations, or one for each with `;` between.")
                                          .excludes("Signal file")
                                          .needs("Locations")
                                          .read(read_signals);
  std::filesystem::path signal_file = entry("Signal file", "",
                                            "A table of the time and of values, or a WAV file: one "
                                            "column or channel for all locations, or one for each.")
                                          .needs("Locations")
                                          .input_file();

  bool separate = entry("Shots", "together",
                        "Whether the locations sound `together`, or each is a `separate` run of a "
                        "[survey](surveys.md).")
                      .needs("Locations")
                      .choice<bool>({{"together", false}, {"separate", true}});
  /// 0 stands for `auto`.
  unsigned int groups = entry("Groups", "auto",
                              "Into how many [groups](surveys.md#groups-of-ranks) the ranks split, "
                              "which take different shots.")
                            .needs("Locations")
                            .free_to_change()
                            .count(1, limits::point_sources, {{"auto", 0}});

  std::size_t n_shots() const { return separate ? locations.size() : 1; }
  /// The numbers of the locations that sound in a shot: the first, and one past the last.
  std::pair<std::size_t, std::size_t> of_shot(std::size_t shot) const {
    return {shot, separate ? shot + 1 : locations.size()};
  }
  const TimeFunction &signal(std::size_t location) const {
    return signals[signals.size() == 1 ? 0 : location];
  }
  /// The name of the entry that the signals come from.
  std::string signal_entry() const;

private:
  static std::vector<TimeFunction> read_signals(Entry &entry);
  void load_signal_file(double final_time);
};

struct BoundarySection : private Section {
  explicit BoundarySection(Reading &reading);

  Formula dirichlet_value =
      entry("Dirichlet value", "0",
            "`U` on every boundary that is not listed below, a formula in `x, y, z, t`.")
          .formula(of_space_and_time);
  BoundaryList neumann =
      entry("Neumann", "none",
            "The boundaries with a given flux: ids or Gmsh names between commas, `none`, or `all` "
            "for every boundary that no other entry names.")
          .read(read_boundaries);
  Formula neumann_value =
      entry("Neumann value", "0", "The flux `k dU/dn`, a formula in `x, y, z, t`.")
          .formula(of_space_and_time);
  BoundaryList absorbing =
      entry("Absorbing", "none",
            "The boundaries on which `k dU/dn + sqrt(m k) U_t = 0`, listed as Neumann is.")
          .read(read_boundaries);
  double absorbing_layer =
      entry("Absorbing layer", "0", "The thickness of a layer inside the absorbing boundaries.")
          .number();
  Layer layer =
      entry("Layer", "damping",
            "What that layer is: added `damping`, along boundaries of any shape, or "
            "perfectly `matched`, which reflects far less and needs flat sides along the axes.")
          .open_to_accuracy()
          .choice(layer_words());
  double layer_strength = entry("Layer strength", "14",
                                "A matched layer returns `exp(-strength cos a)` of a wave at the "
                                "angle `a`, if its cells resolve that.")
                              .open_to_accuracy()
                              .positive_number();
  std::vector<double> absorption_bands =
      entry("Absorption bands", "125, 250, 500, 1000, 2000, 4000",
            "The middle frequencies of the bands of Absorption.")
          .needs("Absorption")
          .numbers(limits::names);
  /// Those of both entries.
  std::vector<Wall> walls =
      entry("Impedance", "none",
            "[Walls](acoustics.md#walls) by their impedance over `rho c`, as in `wall: 12; 3, 4: "
            "panel.csv; 40`, where the last holds for every boundary that no entry names. A table "
            "has the frequency and the real and imaginary part, for `exp(+i omega t)`.")
          .read(read_impedances);

  /// "damping", "matched", or "none" if the layer has no thickness.
  std::string kind_of_layer() const;

private:
  static Entry::Words<Layer> layer_words();
  static BoundaryList read_boundaries(Entry &entry);
};

} // namespace splinewave::internal
