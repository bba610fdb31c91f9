// Unstructured meshes at high degree, and the entries of walls and of a Q.
#include "harness.h"

namespace {

const std::string samples = STORED_FILES "/../io/mesh/samples/";

/// A plane wave that enters through the boundary of a sample mesh.
Arguments plane_wave(unsigned int dimension, const std::string &mesh) {
  const std::string wave = dimension == 2 ? "(2*x - y - sqrt(5)*t)" : "(x - y + 0.5*z - 1.5*t)";
  const std::string speed = dimension == 2 ? "sqrt(5)" : "1.5";
  return {"Dimension=" + std::to_string(dimension),
          "Mesh/File=" + samples + mesh,
          "Mesh/Refinements=0",
          "Output/Receivers=",
          "Time/Final time=0.4",
          "Time/Elements=4",
          "Solver/Tolerance=1e-9",
          "Problem/Initial value=sin" + wave,
          "Problem/Initial velocity=-" + speed + "*cos" + wave,
          "Problem/Exact solution=sin" + wave,
          "Boundary/Dirichlet value=sin" + wave};
}

double last_order() {
  const Table table = read_table("out/convergence.csv");
  return std::log2(table.at(table.size() - 2).at(6) / table.back().at(6));
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(rooms, Workspace)

BOOST_AUTO_TEST_CASE(split_cells_converge_with_the_order_of_their_degree) {
  const Arguments study = {"--convergence", "space", "--levels"};
  for (const char *mesh : {"disc-triangles.msh", "plate-mixed.msh"})
    for (const unsigned int degree : {3, 4}) {
      solve(plane_wave(2, mesh) + study +
                Arguments{"3", "Time/Degree=7", "Space/Degree=" + std::to_string(degree),
                          degree == 3 ? "Space/Mass=lumped" : "Space/Mass=consistent"},
            degree - 2);
      BOOST_TEST(std::abs(last_order() - (degree + 1)) < 0.3, mesh << ": " << last_order());
    }
  solve(plane_wave(3, "cylinder-tetrahedra.msh") + study +
            Arguments{"2", "Space/Degree=3", "Space/Mass=lumped", "Solver/Tolerance=1e-7"},
        2);
  BOOST_TEST(std::abs(last_order() - 4) < 0.4, last_order());
}

BOOST_AUTO_TEST_CASE(multigrid_holds_on_split_tetrahedra) {
  solve(plane_wave(3, "cylinder-tetrahedra.msh") +
        Arguments{"Space/Degree=3", "Solver/Preconditioner=multigrid"});
  BOOST_TEST(read_summary().at("iterations").get<int>() <= 15);
  BOOST_TEST(read_summary().at("relative_errors").at("l2").get<double>() < 1e-3);
}

BOOST_AUTO_TEST_CASE(added_mass_changes_the_sweep_and_not_the_solution) {
  const Arguments graded = {"Dimension=2",
                            "Mesh/Refine where=abs(x - 0.5) + abs(y - 0.5) < 0.004",
                            "Mesh/Local refinements=6",
                            "Space/Mass=lumped",
                            "Time/Formulation=first order",
                            "Time/Final time=1",
                            "Time/Elements per slab=16",
                            "Problem/Initial value=sin(pi*x)*sin(2*pi*y)^3",
                            "Output/Receivers=0.501, 0.51; 0.2, 0.7",
                            "Solver/Tolerance=1e-8"};
  solve(graded + Arguments{"Solver/Preconditioner=schur"});
  const Table expected = read_table("out/receivers.csv");
  for (const int ranks : {1, 2}) {
    const Outcome outcome = solve(graded + Arguments{"Solver/Preconditioner=sweep"}, ranks);
    BOOST_TEST(occurrences(outcome.output, "mass added") == 1, outcome.output);
    BOOST_TEST(largest_difference(expected, read_table("out/receivers.csv")) < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(a_table_is_reported_and_runs_again_from_another_folder) {
  std::string table = "f [Hz];Re;Im\n";
  for (int i = 1; i <= 40; ++i)
    table += std::to_string(i / 4.) + ";2;" + std::to_string(i / 4. - 4. / i) + "\n";
  write_text("a panel (1).csv", table);
  const Outcome outcome = solve({"Boundary/Impedance=0: a panel (1).csv; 3"});
  BOOST_TEST(occurrences(outcome.output, "passive fit of order 2") == 1, outcome.output);
  BOOST_TEST(read_summary().at("walls").at(0).at("fit_error").get<double>() < 1e-5);
  BOOST_TEST(wait_for(start({PROGRAM, "out/parameters.prm", "--output", "again"})).status == 0);
  BOOST_TEST(largest_difference(read_table("out/receivers.csv"),
                                read_table("again/receivers.csv")) < 1e-9);

  const Outcome beyond =
      solve({"Boundary/Impedance=a panel (1).csv", "Problem/Initial value=sin(40*pi*x)"});
  BOOST_TEST(occurrences(beyond.errors, "extrapolated") == 1, beyond.errors);
  write_text("a panel (1).csv", "f,magnitude,phase\n1,2,0.3\n2,2,0.2\n");
  BOOST_TEST(occurrences(run({"Boundary/Impedance=a panel (1).csv"}).errors, "its header is") == 1);
}

BOOST_AUTO_TEST_CASE(a_grid_of_q_equals_its_formula_over_the_band_of_the_data) {
  const std::vector<float> values = {20, 35, 50};
  write_text("q.bin", {reinterpret_cast<const char *>(values.data()), sizeof(float) * 3});
  const Arguments shot = {"Problem/Reference frequency=100", "Problem/Initial value=0",
                          "Point sources/Locations=0.4",
                          "Point sources/Signals=ricker(t - 0.7, 2)"};
  solve(shot + Arguments{"Problem/Quality factor=20 + 30*x"});
  const Table expected = read_table("out/receivers.csv");
  const std::vector<double> band = read_summary().at("frequency_band");
  BOOST_TEST((band[0] < 0.25 && band[1] > 4.6 && band[1] < 8));
  BOOST_TEST(read_summary().at("quality_error").get<double>() < 0.03);
  solve(shot + Arguments{"Quality factor grid/File=q.bin", "Quality factor grid/Shape=3",
                         "Quality factor grid/Spacing=0.5"},
        2);
  BOOST_TEST(largest_difference(expected, read_table("out/receivers.csv")) < 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()
