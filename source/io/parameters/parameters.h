#pragma once

#include "io/parameters/discretization_sections.h"
#include "io/parameters/problem_sections.h"

#include <splinewave/error.h>

namespace splinewave::internal {

/// Those besides CSV.
struct TraceFormats {
  bool npy = false;
  bool segy = false;
  bool wav = false;
};

struct OutputSection : private Section {
  explicit OutputSection(Reading &reading);

  /// The value of `receiver_samples` that leaves their number to trace_times().
  static constexpr unsigned int automatic = 0;

  /// Never empty after read_parameters().
  std::filesystem::path directory =
      entry("Directory", "",
            "The folder for the results; `--output` overrides it. For `pulse.prm` the default is "
            "`pulse-output` in the working directory.")
          .free_to_change()
          .path();
  std::vector<Position> receivers =
      entry("Receivers", "",
            "The points at which `U` is recorded, with `;` between: `x, y`, `line(from; to; "
            "count)` or `grid(from; to; nx, ny)`.")
          .points(limits::receivers);
  bool receivers_move = entry("Receivers move", "no",
                              "With `yes`, the Receivers are those of the first of separate Shots, "
                              "and move as the source does.")
                            .needs("Receivers")
                            .choice<bool>({{"no", false}, {"yes", true}});
  unsigned int receiver_samples = entry("Receiver samples", "auto",
                                        "The number of equally spaced times from 0 to Final time, "
                                        "both included. `auto` is Time/Elements * Time/Degree + 1, "
                                        "and with WAV or SEG-Y the next round Sample rate.")
                                      .count(2, limits::receiver_samples, {{"auto", automatic}});
  /// 0 if it is not set.
  double sample_rate =
      entry("Sample rate", "",
            "The samples of the traces in a unit of time, such as 48000. They start at 0, and end "
            "at or just before Final time.")
          .excludes("Receiver samples")
          .positive_number();
  TraceFormats trace_formats =
      entry("Trace formats", "csv",
            "Further files of the traces, between commas: `npy`, `segy` and `wav`. `receivers.csv` "
            "is always written.")
          .needs("Receivers")
          .read(read_formats);
  unsigned int snapshots =
      entry("Snapshots", "0", "The number of equally spaced outputs of the whole field.")
          .count(0, limits::snapshots);
  unsigned int checkpoint_every =
      entry("Checkpoint every", "never", "The number of slabs between checkpoints, or `never`.")
          .free_to_change()
          .count(0, limits::time_elements, {{"never", 0}});
  /// In seconds, or 0 if it is not set.
  double wall_time =
      entry(
          "Wall time", "",
          "The run stops with a checkpoint [before this much time](parallel.md#batch-systems) has "
          "passed: seconds, `hours:minutes:seconds` or `days-hours:minutes:seconds`.")
          .free_to_change()
          .read(read_wall_time);

private:
  static double read_wall_time(Entry &entry);
  static TraceFormats read_formats(Entry &entry);
};

struct GradientSection : private Section {
  explicit GradientSection(Reading &reading) : Section(reading, "Gradient") {}

  std::filesystem::path observed =
      entry("Observed", "",
            "Traces laid out as `receivers.csv` or `receivers.npy`, or SEG-Y. They turn on the "
            "[misfit and its gradient](surveys.md#gradients).")
          .needs("Output/Receivers")
          .input_file();
  /// 0 stands for `auto`.
  double memory_mb = entry("Memory", "auto",
                           "What a shot may keep for the way back, written as Solver/Memory limit "
                           "is. Slabs that do not fit are solved again.")
                         .needs("Observed")
                         .free_to_change()
                         .read(SolverSection::read_megabytes);
};

/// The entries of a parameter file, checked as far as that is possible without the mesh.
struct Parameters : private Section {
  explicit Parameters(Reading &reading);

  unsigned int dimension = reading().dimension =
      entry("Dimension", "2", "The number of space dimensions: 1, 2 or 3.").count(1, 3);
  /// 0 if it is not set.
  double accuracy = entry("Accuracy", "",
                          "The relative root-mean-square error wanted of the traces, or of the "
                          "final field if there "
                          "are no receivers: from 1e-9 to 0.5. The run is [chosen for "
                          "it](accuracy.md), and estimates its error.")
                        .positive_number();

  MeshSection mesh{reading()};
  SpaceSection space{reading(), mesh};
  TimeSection time{reading()};
  ProblemSection problem{reading()};
  std::optional<GridDescription> wave_speed_grid =
      read_grid_section(reading(), "Wave speed grid", "Problem/Wave speed");
  std::optional<GridDescription> density_grid =
      read_grid_section(reading(), "Density grid", "Problem/Density");
  std::optional<GridDescription> quality_grid =
      read_grid_section(reading(), "Quality factor grid", "Problem/Quality factor");
  PointSourcesSection point_sources{reading(), time.final_time};
  BoundarySection boundary{reading()};
  SolverSection solver{reading()};
  OutputSection output{reading()};
  GradientSection gradient{reading()};

  bool has_gradient() const { return !gradient.observed.empty(); }
  /// Whether more follows the run of the first shot.
  bool is_survey() const { return point_sources.n_shots() > 1 || has_gradient(); }
  /// The columns of the traces, without that of the time.
  std::uint64_t n_traces() const { return point_sources.n_shots() * output.receivers.size(); }
  Position receiver_of_trace(std::uint64_t trace) const;
  std::vector<Position> receivers_of(std::size_t first_shot, std::size_t shots = 1) const;
  bool has_quality_factor() const;
  /// Whether an entry has a value other than `auto`.
  bool fixes(const std::string &name) const;
  /// Those that an Accuracy might have chosen otherwise, if there is one.
  std::vector<std::string> fixed_entries() const;

  /// What the program has set in the user's place, as overrides.
  std::vector<std::string> choices;
  /// What the user should be told, each as "pulse.prm:14: entry: remark".
  std::vector<std::string> notices;
  Settings settings;
  /// By name, the entries that were read.
  std::map<std::string, CanonicalValue> canonical;
};

/**
 * Reads and checks a parameter file and its signal table. Each override is the text of one --set;
 * pass --output DIR as "Output/Directory=DIR". File names in overrides are relative to the working
 * directory. The InputErrors that it throws are already located.
 */
Parameters read_parameters(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides = {});

/// The same parameters with further `choices`, whose InputErrors are not yet located.
Parameters with_choices(const Parameters &parameters, const std::vector<std::string> &choices);

/**
 * The same error, with the place where its entry was set in front, so that `what()` reads
 * "pulse.prm:14: Output/Receivers: cause". Any entry that is no parameter or section stays as it
 * is.
 */
InputError located(const InputError &error, const Settings &settings);

} // namespace splinewave::internal
