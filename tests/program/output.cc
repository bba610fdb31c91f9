#include "harness.h"

namespace {

Table standing_wave_traces(unsigned int samples) {
  Table table;
  for (unsigned int i = 0; i < samples; ++i) {
    const double t = 2. * i / (samples - 1);
    table.push_back({t, std::cos(M_PI * t), std::sin(0.3 * M_PI) * std::cos(M_PI * t)});
  }
  return table;
}

/// The texts of the pieces of a snapshot.
std::vector<std::string> pieces_of(std::string snapshot) {
  if (fs::path(snapshot).extension() == ".pvtu")
    snapshot = attribute_values(read_text("out/" + snapshot), "Source").at(0);
  const std::string text = read_text("out/" + snapshot);
  std::vector<std::string> pieces;
  for (auto at = text.find("<Piece"); at != std::string::npos; at = text.find("<Piece", at + 1))
    pieces.push_back(text.substr(at));
  return pieces;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(output, Workspace)

BOOST_AUTO_TEST_CASE(every_file_holds_the_standing_wave) {
  for (const int ranks : {1, 2}) {
    const Outcome outcome = solve({"Output/Snapshots=6", "Problem/Density=3"}, ranks);
    BOOST_TEST(outcome.errors == "");
    BOOST_TEST(occurrences(outcome.output, "Solved") == 1);
    BOOST_TEST(largest_difference(read_table("out/receivers.csv"), standing_wave_traces(41)) <
               1e-6);

    Table energies;
    for (int i = 0; i <= 32; ++i)
      energies.push_back({i / 16., 3 * M_PI * M_PI / 4});
    BOOST_TEST(largest_difference(read_table("out/energy.csv"), energies) < 1e-4);

    const auto summary = read_summary();
    BOOST_TEST(summary.at("format_version") == 1);
    BOOST_TEST(summary.at("cells") == 8);
    BOOST_TEST(summary.at("space_dofs") == 33);
    BOOST_TEST(summary.at("slabs") == 8);
    BOOST_TEST(summary.at("files").size() == contents_of("out").size());

    const std::string list = read_text("out/solution.pvd");
    const auto times = attribute_values(list, "timestep");
    BOOST_REQUIRE_EQUAL(times.size(), 6);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double t = std::stod(times[i]);
      BOOST_TEST(std::abs(t - 0.4 * i) < 1e-14);
      std::size_t nodes = 0;
      for (const std::string &vtu : pieces_of(attribute_values(list, "file").at(i))) {
        const auto points = vtu_array<double>(vtu, "<Points>");
        const auto value = vtu_array<float>(vtu, "Name=\"value\"");
        const auto velocity = vtu_array<float>(vtu, "Name=\"velocity\"");
        BOOST_TEST(vtu_array<float>(vtu, "Name=\"density\"").at(0) == 3);
        for (std::size_t n = 0; n < value.size(); ++n, ++nodes) {
          const double shape = std::sin(M_PI * points.at(3 * n));
          BOOST_TEST(std::abs(value[n] - shape * std::cos(M_PI * t)) < 1e-5);
          BOOST_TEST(std::abs(velocity.at(n) + M_PI * shape * std::sin(M_PI * t)) < 1e-4);
        }
      }
      BOOST_TEST(nodes == 8 * 5);
    }
  }
}

BOOST_AUTO_TEST_CASE(samples_need_not_fit_the_slabs) {
  for (const unsigned int samples : {2, 9, 1000}) {
    solve({"Output/Receiver samples=" + std::to_string(samples), "Time/Elements per slab=3"});
    const Table traces = read_table("out/receivers.csv");
    BOOST_TEST(largest_difference(traces, standing_wave_traces(samples)) < 1e-6);
    BOOST_TEST(traces.back().front() == 2);
  }
}

BOOST_AUTO_TEST_CASE(quadratic_tetrahedra_fill_the_cube) {
  solve({"Dimension=3", "Mesh/Generator=subdivided_hyper_cube_with_simplices",
         "Mesh/Arguments=2 : 0 : 1 : false", "Mesh/Refinements=0", "Space/Degree=2",
         "Output/Receivers=", "Output/Snapshots=1", "Problem/Initial value=x*y + z",
         "Boundary/Dirichlet value=x*y + z"});
  const std::string vtu = read_text("out/solution-0000.vtu");
  const auto points = vtu_array<double>(vtu, "<Points>");
  const auto nodes = vtu_array<std::int32_t>(vtu, "Name=\"connectivity\"");
  const auto offsets = vtu_array<std::int32_t>(vtu, "Name=\"offsets\"");
  const auto value = vtu_array<float>(vtu, "Name=\"value\"");
  BOOST_TEST(vtu_bytes(vtu, "Name=\"types\"") == std::string(40, 24));
  BOOST_REQUIRE_EQUAL(nodes.size(), 400);
  BOOST_TEST(offsets.back() == 400);
  const auto at = [&](std::size_t node, int d) { return points.at(3 * nodes.at(node) + d); };
  const int edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  double volume = 0;
  for (std::size_t first = 0; first < nodes.size(); first += 10)
    for (int d = 0; d < 3; ++d) {
      const auto side = [&](int v, int c) { return at(first + v, c % 3) - at(first, c % 3); };
      volume +=
          side(1, d) * (side(2, d + 1) * side(3, d + 2) - side(2, d + 2) * side(3, d + 1)) / 6;
      for (int e = 0; e < 6; ++e)
        BOOST_TEST(2 * at(first + 4 + e, d) ==
                   at(first + edges[e][0], d) + at(first + edges[e][1], d));
    }
  BOOST_TEST(std::abs(volume - 1) < 1e-6);
  for (std::size_t n = 0; n < nodes.size(); ++n)
    BOOST_TEST(std::abs(value.at(nodes[n]) - at(n, 0) * at(n, 1) - at(n, 2)) < 1e-5);
}

BOOST_AUTO_TEST_CASE(triangles_take_degree_two_unless_one_is_set) {
  write_text("case.prm", wait_for(start({PROGRAM, "--defaults"})).output);
  Arguments triangles = {"Mesh/Generator=subdivided_hyper_cube_with_simplices",
                         "Mesh/Arguments=3 : 0 : 1 : false"};
  BOOST_TEST(occurrences(solve(triangles, 2).errors, "Notice: Space/Degree") == 1);
  BOOST_TEST(read_summary("case-output").at("space_dofs") == 7 * 7);
  BOOST_TEST(occurrences(read_text("case-output/parameters.prm"), "set Degree = 2\n") == 1);
  triangles.emplace_back("Space/Degree=3");
  BOOST_TEST(occurrences(solve(triangles).errors, "split into 54 quadrilaterals") == 1);
}

BOOST_AUTO_TEST_CASE(the_saved_parameters_run_again) {
  solve({"Problem/Wave speed=1 + x", "Time/Elements=auto"});
  const Table first = read_table("out/receivers.csv");
  const Outcome again = wait_for(start({PROGRAM, "out/parameters.prm", "--output", "again"}));
  BOOST_REQUIRE_MESSAGE(again.status == 0, again.errors);
  BOOST_TEST(largest_difference(first, read_table("again/receivers.csv")) < 1e-12);
}

BOOST_AUTO_TEST_CASE(the_defaults_run_and_quiet_is_quiet) {
  write_text("case.prm", wait_for(start({PROGRAM, "--defaults"})).output);
  BOOST_TEST(solve({"--quiet"}).output == "");
  BOOST_TEST(std::abs(read_summary("case-output").at("volume").get<double>() - 1) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_new_run_replaces_our_files_and_keeps_all_others) {
  fs::create_directory("out");
  write_text("out/notes.txt", "mine");
  write_text("out/energy.csv", "mine too");
  solve({"Output/Snapshots=3"});
  solve({"Output/Snapshots=1"});
  BOOST_TEST(fs::exists("out/solution-0000.vtu"));
  BOOST_TEST(!fs::exists("out/solution-0001.vtu"));
  BOOST_TEST(read_text("out/notes.txt") == "mine");
  BOOST_TEST(read_text("out/energy.csv.old-1") == "mine too");
}

BOOST_AUTO_TEST_CASE(odd_names_stay_text) {
  const std::string name = "a \"b\" <c> & \\d, e.prm";
  const std::string folder = "x, \"y\" #z; <&> \xc3\xa4";
  write_text(name, standing_wave);
  BOOST_TEST(wait_for(start({PROGRAM, name, "--output", folder})).status == 0);
  BOOST_TEST(fs::path(read_summary(folder).at("parameter_file").get<std::string>()).filename() ==
             name);
}

BOOST_AUTO_TEST_CASE(the_formulation_and_the_layer_are_reported) {
  const auto check = [](const Arguments &arguments, const std::string &formulation,
                        const std::string &layer) {
    const Outcome outcome = solve(arguments);
    BOOST_TEST(read_summary().at("formulation").get<std::string>() == formulation);
    BOOST_TEST(read_summary().at("layer").get<std::string>() == layer);
    BOOST_TEST(occurrences(outcome.output, "formulation of " + formulation) == 1);
    BOOST_TEST(occurrences(outcome.output, layer + ", 0.25 thick") == (layer == "none" ? 0 : 1));
  };
  const std::string open = "Boundary/Absorbing=1", thickness = "Boundary/Absorbing layer=0.25";
  check({open, thickness}, "second order", "damping");
  check({open, thickness, "Boundary/Layer=matched"}, "first order", "matched");
  check({"Solver/Preconditioner=sweep", "Space/Mass=lumped", "Solver/Tolerance=1e-3"},
        "first order", "none");
}

BOOST_AUTO_TEST_CASE(a_thin_layer_and_a_projected_medium_are_reported) {
  const std::vector<float> speeds(101, 1);
  write_text("grid.bin", {reinterpret_cast<const char *>(speeds.data()), sizeof(float) * 101});
  const Outcome outcome = solve(
      {"Mesh/Generator=subdivided_hyper_cube", "Mesh/Arguments=8 : 0 : 1 : true",
       "Mesh/Refinements=0", "Space/Degree=3", "Boundary/Absorbing=1",
       "Boundary/Absorbing layer=0.3", "Boundary/Layer=matched", "Wave speed grid/File=grid.bin",
       "Wave speed grid/Shape=101", "Wave speed grid/Spacing=0.01"});
  BOOST_TEST(occurrences(outcome.output, "matched, 0.25 thick") == 1, outcome.output);
  BOOST_TEST(occurrences(outcome.errors, "too thin: it has 6 points") == 1, outcome.errors);
  BOOST_TEST(read_summary().at("projected_cells").get<int>() == 8);
  BOOST_TEST(read_summary().at("damping").at(1).get<double>() == 0);
}

BOOST_AUTO_TEST_CASE(the_examples_pass_the_check_without_a_warning) {
  for (const fs::directory_entry &entry : fs::directory_iterator(EXAMPLES)) {
    if (entry.path().extension() != ".prm")
      continue;
    const Outcome outcome = wait_for(start({PROGRAM, entry.path(), "--check", "--output", "out"}));
    BOOST_TEST(outcome.status == 0, entry.path() << outcome.errors);
    BOOST_TEST(occurrences(outcome.errors, "Warning") == 0, entry.path() << outcome.errors);
    BOOST_TEST(occurrences(outcome.output, "Memory") == 1);
    BOOST_TEST(!fs::exists("out"));
  }
}

BOOST_AUTO_TEST_SUITE_END()
