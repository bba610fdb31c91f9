#include "harness.h"

namespace {

const std::string exact = "Problem/Exact solution=sin(pi*x)*cos(pi*t)";

/// Columns of convergence.csv.
constexpr std::size_t l2 = 6;
constexpr std::size_t time_derivative = 7;
constexpr std::size_t gradient = 8;

double last_order(const Table &table, std::size_t column) {
  return std::log2(table.at(table.size() - 2).at(column) / table.back().at(column));
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(accuracy, Workspace)

BOOST_AUTO_TEST_CASE(errors_have_their_closed_form) {
  // The error is x t on (0, 1) x (0, 2).
  solve({exact + " + x*t"});
  const auto errors = read_summary().at("errors");
  BOOST_CHECK_CLOSE_FRACTION(errors.at("l2").get<double>(), std::sqrt(8. / 9), 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(errors.at("time_derivative").get<double>(), std::sqrt(2. / 3), 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(errors.at("gradient").get<double>(), std::sqrt(8. / 3), 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(errors.at("final_l2").get<double>(), std::sqrt(4. / 3), 1e-6);
}

BOOST_AUTO_TEST_CASE(studies_show_the_orders_of_the_theory) {
  solve({exact, "--convergence", "space", "Space/Degree=2", "Mesh/Refinements=2"}, 2);
  Table table = read_table("out/convergence.csv");
  BOOST_TEST(table.size() == 4);
  BOOST_TEST(table.back()[1] == 32);
  BOOST_TEST(std::abs(last_order(table, l2) - 3) < 0.1);
  BOOST_TEST(std::abs(last_order(table, gradient) - 2) < 0.1);

  solve({exact, "--convergence", "time", "--levels", "5", "Space/Degree=7", "Time/Degree=3",
         "Time/Breakpoints=0, 0.2, 0.5, 0.9, 1.2, 1.5, 2", "Time/Elements per slab=all"});
  table = read_table("out/convergence.csv");
  BOOST_TEST(table.back()[3] == 96);
  BOOST_TEST(std::abs(last_order(table, l2) - 4) < 0.2);
  BOOST_TEST(std::abs(last_order(table, time_derivative) - 3) < 0.2);
}

BOOST_AUTO_TEST_CASE(the_first_order_formulation_loses_no_order) {
  const Outcome outcome = solve({exact, "--convergence", "time", "Time/Formulation=first order",
                                 "Space/Degree=7", "Time/Degree=3", "Time/Regularity=1",
                                 "Time/Elements=8", "Time/Elements per slab=all"});
  BOOST_TEST(std::abs(last_order(read_table("out/convergence.csv"), l2) - 4) < 0.2);
  BOOST_TEST(occurrences(outcome.errors, "one order") == 0);
}

BOOST_AUTO_TEST_CASE(automatic_elements_follow_a_strong_decay) {
  for (const double sigma : {30., 2e3, 1e7})
    for (const char *const solver : {"auto", "sweep", "multigrid"}) {
      BOOST_TEST_INFO_SCOPE(sigma << ", " << solver);
      solve({"Problem/Initial value=0", "Problem/Initial velocity=sin(pi*x)", "Time/Elements=auto",
             "Time/Elements per slab=auto", "Space/Mass=lumped", "Solver/Tolerance=1e-6",
             "Output/Receiver samples=201", "Problem/Damping=" + std::to_string(sigma),
             std::string("Solver/Preconditioner=") + solver});
      const double fast = sigma / 2 + std::sqrt(sigma * sigma / 4 - M_PI * M_PI);
      const double slow = M_PI * M_PI / fast;
      double error = 0;
      for (const std::vector<double> &row : read_table("out/receivers.csv"))
        error = std::max(error, std::abs(row[1] * (fast - slow) - std::exp(-slow * row[0]) +
                                         std::exp(-fast * row[0])));
      BOOST_TEST(error < 3e-3);
      BOOST_TEST(read_summary().at("time_elements") < 60);
    }
  BOOST_TEST(
      occurrences(solve({"Problem/Initial velocity=sin(pi*x)", "Problem/Damping=2000"}).errors,
                  "stops the initial velocity") == 1);
}

BOOST_AUTO_TEST_CASE(too_few_samples_get_a_warning) {
  const Arguments long_run = {"Time/Final time=40", "Time/Elements=auto"};
  BOOST_TEST(occurrences(solve(long_run).errors, "too few samples") == 1);
  BOOST_TEST(solve({long_run[0], long_run[1], "Output/Sample rate=2"}).errors == "");
}

BOOST_AUTO_TEST_CASE(what_limits_an_error_gets_a_notice) {
  BOOST_TEST(solve({exact}).errors == "");
  BOOST_TEST(occurrences(solve({"Time/Regularity=3"}).errors, "one order") == 1);
  const Outcome loose = solve({exact, "Solver/Preconditioner=multigrid", "Solver/Tolerance=1e-3",
                               "Mesh/Refinements=9", "Time/Elements per slab=2"});
  BOOST_TEST(occurrences(loose.errors, "Solver/Tolerance") == 1);
  const Outcome rough = solve({exact + " + 0.01*sin(300*x)"});
  BOOST_TEST(occurrences(rough.errors, "numerical derivatives") == 1);
}

BOOST_AUTO_TEST_CASE(all_ways_to_give_a_source_agree) {
  solve({"Problem/Source=x*sin(3*t) + 2*x*t"});
  const Table general = read_table("out/receivers.csv");
  solve({"Problem/Source=2*x*t", "Problem/Source profile=x", "Problem/Source signal=sin(3*t)"});
  BOOST_TEST(largest_difference(general, read_table("out/receivers.csv")) < 1e-9);
  for (const std::string source : {"1 + t", "1 + x"}) {
    solve({"Problem/Source=" + source + " + 0*x*t"});
    const Table expected = read_table("out/receivers.csv");
    solve({"Problem/Source=" + source});
    BOOST_TEST(largest_difference(expected, read_table("out/receivers.csv")) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(edge_values_give_the_traces_of_a_padded_grid) {
  const auto with_grids = [](const std::vector<float> &values, const std::string &origin,
                             const std::string &outside) {
    write_text("grid.bin",
               {reinterpret_cast<const char *>(values.data()), sizeof(float) * values.size()});
    const Arguments entries = {"File=grid.bin", "Shape=" + std::to_string(values.size()),
                               "Spacing=0.25", "Origin=" + origin, "Outside=" + outside};
    Arguments arguments;
    for (const std::string &entry : entries)
      arguments.insert(arguments.end(), {"Wave speed grid/" + entry, "Density grid/" + entry});
    return arguments;
  };
  solve(with_grids({1, 1, 2, 1.5, 1.5}, "0", "refuse"));
  const Table padded = read_table("out/receivers.csv");
  solve(with_grids({1, 2, 1.5}, "0.25", "edge"));
  BOOST_TEST(largest_difference(padded, read_table("out/receivers.csv")) < 1e-9);
  const Outcome refused = run(with_grids({1, 2, 1.5}, "0.25", "refuse"));
  BOOST_TEST(refused.status == 2);
  BOOST_TEST(occurrences(refused.errors, "Outside = edge") == 1, refused.errors);
}

BOOST_AUTO_TEST_CASE(the_bandwidth_is_that_of_the_spectrum) {
  // The energy spectra of a Ricker wavelet and of a Gaussian are chi-squared laws with 5 and 1
  // degrees of freedom, whose 99.9% quantiles are 20.515 and 10.828.
  const double of_ricker = 10 * std::sqrt(20.515) / 2;
  const double of_gaussian = 3 * std::sqrt(10.828) / (2 * M_PI * 0.02);
  std::string last_of_32 = "Point sources/Signals=";
  for (int i = 1; i <= 32; ++i)
    last_of_32 += i < 32 ? "0;" : "ricker(t - 0.3, 10)";
  const std::vector<std::pair<Arguments, double>> cases = {
      {{"Point sources/Locations=line(0.1; 0.9; 32)", last_of_32}, of_ricker},
      {{"Point sources/Locations=0.4", "Point sources/Signals=ricker(t - 0.3, 10)"}, of_ricker},
      {{"Problem/Source=exp(-(x - 0.7)^2/1e-4)*ricker(t - 1, 10)"}, of_ricker},
      {{"Boundary/Dirichlet value=if(x == 0, ricker(t - 1, 10), 0)"}, of_ricker},
      {{"Problem/Initial value=exp(-((x - 0.7)/0.02)^2)", "Problem/Wave speed=if(x < 0.25, 9, 3)"},
       of_gaussian}};
  for (const auto &[arguments, frequency] : cases) {
    const Outcome outcome = solve(arguments);
    BOOST_CHECK_CLOSE_FRACTION(read_summary().at("highest_frequency").get<double>(), frequency,
                               0.03);
    BOOST_TEST(occurrences(outcome.errors, "points per wavelength") == 1);
    BOOST_TEST(occurrences(outcome.errors, "elements per period") == 1);
  }
}

BOOST_AUTO_TEST_CASE(a_polynomial_in_time_needs_no_resolution) {
  const Arguments coarse = {"Problem/Initial value=0", "Time/Elements=1", "Time/Degree=3"};
  Arguments cubic = coarse, wave = coarse;
  cubic.emplace_back("Boundary/Dirichlet value=t^3*(1 + x)");
  wave.emplace_back("Boundary/Dirichlet value=sin(pi*t)^2");
  BOOST_TEST(solve(cubic).errors == "");
  BOOST_TEST(occurrences(solve(wave).errors, "elements per period") == 1);
}

BOOST_AUTO_TEST_CASE(automatic_elements_resolve_a_travelling_wavelet) {
  for (const std::string degree : {"3", "4", "6"}) {
    const Outcome outcome =
        solve({"Time/Elements=auto", "Time/Degree=" + degree, "Time/Elements per slab=auto",
               "Mesh/Refinements=6", "Space/Degree=5", "Problem/Initial value=0",
               "Boundary/Absorbing=1", "Boundary/Dirichlet value=ricker(t - 0.4, 5)",
               "Problem/Exact solution=ricker(t - x - 0.4, 5)", "Output/Receiver samples=auto"});
    BOOST_TEST(occurrences(outcome.errors, "Warning") == 0);
    const double error = read_summary().at("relative_errors").at("l2");
    BOOST_TEST(error < 1e-3);
    BOOST_TEST(error > 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(the_bandwidth_includes_a_weaker_source_elsewhere) {
  solve({"Problem/Source=exp(-(x - 0.2)^2/1e-3)*ricker(t - 1, 2) + "
         "0.3*exp(-(x - 0.7)^2/1e-3)*ricker(t - 1, 10)"});
  BOOST_CHECK_CLOSE_FRACTION(read_summary().at("highest_frequency").get<double>(),
                             10 * std::sqrt(20.515) / 2, 0.03);
}

BOOST_AUTO_TEST_CASE(a_jump_gets_time_elements_for_what_the_mesh_carries) {
  const Outcome outcome = solve({"Time/Elements=auto", "Problem/Initial value=abs(x - 0.5) < 0.2"});
  BOOST_TEST(occurrences(outcome.errors, "points per wavelength") == 1);
  BOOST_TEST(occurrences(outcome.errors, "elements per period") == 0);
  // A wave of two points has 32 periods in this run, and degree 5 takes about 5 elements for each.
  BOOST_TEST(read_summary().at("time_elements").get<int>() < 200);
}

BOOST_AUTO_TEST_CASE(data_without_effect_get_a_notice) {
  const Arguments on_the_wall = {"Point sources/Locations=0.3; 1", "Point sources/Signals=t"};
  BOOST_TEST(occurrences(solve(on_the_wall, 2).errors, "source 2 at (1) lies on a Dirichlet") == 1);
  BOOST_TEST(occurrences(solve({"Problem/Initial value=0"}).errors, "nothing moves") == 1);
  for (const int thickness : {2, 20})
    BOOST_TEST(occurrences(solve({"Boundary/Absorbing=1",
                                  "Boundary/Absorbing layer=" + std::to_string(thickness / 10.)})
                               .errors,
                           "fills the whole mesh") == (thickness == 20 ? 1 : 0));
  write_text("signal.csv", "0,0\n500,1\n1000,0\n");
  BOOST_TEST(
      occurrences(
          solve({"Point sources/Locations=0.3", "Point sources/Signal file=signal.csv"}).errors,
          "unit of Time/Final time") == 1);
}

BOOST_AUTO_TEST_SUITE_END()
