#pragma once

#include "io/parameters/entry.h"
#include "io/text/input_limits.h"

#include <splinewave/solvers/solver.h>
#include <splinewave/space/choices.h>

namespace splinewave::internal {

struct MeshSection : private Section {
  explicit MeshSection(Reading &reading);

  /// Both are empty if there is a file.
  std::string generator = entry("Generator", "hyper_cube",
                                "A function of deal.II's `GridGenerator`, as "
                                "`generate_from_name_and_arguments` takes it.")
                              .excludes("File")
                              .read(read_generator);
  std::string arguments =
      entry("Arguments", "",
            "The generator's arguments, between colons. For `hyper_cube` the default is `0 : 1 : "
            "true`, the unit cube with boundary ids 0 and 1 in x, 2 and 3 in y, and 4 and 5 in z.")
          .excludes("File")
          .read(read_arguments, generator);
  std::filesystem::path file =
      entry("File", "",
            "A mesh file: Gmsh, Abaqus, VTK, VTU, Medit or [another format](meshes.md).")
          .input_file();
  std::string id_array =
      entry("Id array", "",
            "The cell data of a VTK or VTU file that hold the ids of materials and boundaries. By "
            "default their name tells.")
          .needs("File")
          .read([](Entry &entry) { return entry.text(); });
  /// Nothing for `auto`.
  std::optional<bool> in_parts =
      entry(
          "In parts", "auto",
          "Whether each rank holds only [its part](parallel.md#meshes) of the file's cells: `yes`, "
          "`no`, or `auto` for a file of 2 MiB or more.")
          .needs("File")
          .free_to_change()
          .choice<std::optional<bool>>({{"auto", std::nullopt}, {"yes", true}, {"no", false}});
  unsigned int refinements =
      entry("Refinements", "0", "How often every cell is refined.").count(0, limits::refinements);
  std::optional<Formula> refine_where =
      entry("Refine where", "",
            "A condition in `x, y, z`. Cells are refined further where it holds.")
          .optional_formula(of_space);
  unsigned int local_refinements =
      entry("Local refinements", "1", "How often those cells are refined.")
          .needs("Refine where", "0")
          .count(0, limits::refinements);
  /// 0 if it is not set, and infinite for `none`.
  double crossing_time =
      entry("Crossing time", "",
            "Cells are then refined until a wave takes no longer than this along any edge. `none` "
            "keeps Accuracy from refining the mesh.")
          .open_to_accuracy()
          .read(read_crossing_time);
  double source_cells = entry("Source cells", "0",
                              "Cells around a point source are refined until so many lie between "
                              "it and its nearest receiver.")
                            .open_to_accuracy()
                            .read(read_cell_count);
  double layer_cells =
      entry("Layer cells", "0", "Cells in a matched layer are refined until so many lie across it.")
          .open_to_accuracy()
          .read(read_cell_count);

  bool follows_waves() const;

private:
  static double read_crossing_time(Entry &entry);
  static double read_cell_count(Entry &entry);
  static std::string read_generator(Entry &entry);
  static std::string read_arguments(Entry &entry, const std::string &generator);
};

struct SpaceSection : private Section {
  SpaceSection(Reading &reading, const MeshSection &mesh);

  Element element =
      entry("Element", "lagrange",
            "`lagrange`, or `spline` for B-splines of maximal regularity on a tensor-product box.")
          .choice<Element>({{"lagrange", Element::lagrange}, {"spline", Element::spline}});
  unsigned int degree =
      entry("Degree", "3",
            "The polynomial degree in space, from 1 to 8. Triangles and "
            "tetrahedra take 2 if it is not set, and are [split](meshes.md#splitting) for more.")
          .open_to_accuracy()
          .count(1, limits::space_degree);
  MassMatrix mass =
      entry("Mass", "consistent", "`consistent`, or `lumped` for a diagonal mass matrix.")
          .open_to_accuracy()
          .choice<MassMatrix>(
              {{"consistent", MassMatrix::consistent}, {"lumped", MassMatrix::lumped}});
};

struct TimeSection : private Section {
  explicit TimeSection(Reading &reading);

  /// The value of `elements` that leaves their number to the program.
  static constexpr unsigned int automatic = 0;
  static Entry::Words<Formulation> formulation_words();

  double final_time = entry("Final time", "",
                            "The end of the run, which starts at 0. Required without Breakpoints.")
                          .positive_number();
  /// With breakpoints, the number of elements between them.
  unsigned int elements =
      entry("Elements", "auto",
            "The number of equal time elements. `auto` takes it from the bandwidth of the data, "
            "and adds shorter ones at the start for strong Damping.")
          .excludes("Breakpoints")
          .open_to_accuracy()
          .count(1, limits::time_elements, {{"auto", automatic}});
  /// No entry: a resumed run repeats how many of its elements `auto` had graded.
  unsigned int graded_elements = 0;
  std::vector<double> breakpoints =
      entry("Breakpoints", "", "The ends of unequal time elements: a list from 0 to Final time.")
          .read(read_breakpoints, final_time);
  unsigned int degree = entry("Degree", "4", "The degree of the splines in time, from 2 to 12.")
                            .open_to_accuracy()
                            .count(2, SplineSpace::max_degree);
  int regularity =
      entry("Regularity", "maximal",
            "The number of continuous derivatives, from 1 to Degree - 1, which is `maximal`. The "
            "`second order` Formulation loses one order of convergence when Degree - Regularity is "
            "even.")
          .read(read_regularity, degree);
  Weight weight =
      entry("Weight", "exponential",
            "The weight in the time integrals: `exponential`, for which stability is proved, or "
            "`none`.")
          .choice<Weight>({{"exponential", Weight::exponential}, {"none", Weight::none}});
  Formulation formulation =
      entry("Formulation", "auto",
            "`second order`, the scheme of Ferrari and Perugia, or `first order`, in which the "
            "velocity is a spline too. `auto` is `second order`, unless there is a matched layer, "
            "a wall or a Q, "
            "or Solver/Preconditioner is `sweep`.")
          .open_to_accuracy()
          .choice(formulation_words());
  unsigned int elements_per_slab =
      entry("Elements per slab", "auto",
            "How many time elements are solved together: `auto`, `all` or a number. The last slab "
            "takes what is left.")
          .count(1, limits::time_elements,
                 {{"auto", SolverSettings::automatic}, {"all", SolverSettings::all}});
  /// 0 if it is not set.
  double tolerance =
      entry("Tolerance", "",
            "With it, a slab joins up to 32 of the elements into one, as long as all such slabs "
            "add no more than about this relative error. It needs the maximal Regularity.")
          .open_to_accuracy()
          .positive_number();

private:
  static std::vector<double> read_breakpoints(Entry &entry, double final_time);
  static int read_regularity(Entry &entry, unsigned int degree);
};

struct SolverSection : private Section {
  explicit SolverSection(Reading &reading);

  Preconditioner preconditioner =
      entry("Preconditioner", "auto", preconditioner_help()).choice(preconditioner_words());
  double tolerance =
      entry("Tolerance", "1e-6", "The true relative residual that each slab must reach.")
          .excludes("Target error")
          .read(read_tolerance);
  /// 0 if it is not set.
  double target_error = entry("Target error", "",
                              "The relative error that the solver may add to the run. The plan "
                              "then takes the tolerance that suits its preconditioner.")
                            .open_to_accuracy()
                            .read(read_tolerance);
  unsigned int maximum_iterations =
      entry("Maximum iterations", "200", "The most GMRES iterations on one slab.")
          .free_to_change()
          .count(1, limits::iterations);
  /// 0 stands for `auto`.
  double memory_limit_mb =
      entry("Memory limit", "auto",
            "What the solver may allocate on all ranks together, such as `500 MB` or `8 GB`. A "
            "bare number is in MB, and `auto` is what is free.")
          .free_to_change()
          .read(read_megabytes);

  static double read_megabytes(Entry &entry);

private:
  static Entry::Words<Preconditioner> preconditioner_words();
  static std::string preconditioner_help();
  static double read_tolerance(Entry &entry);
};

} // namespace splinewave::internal
