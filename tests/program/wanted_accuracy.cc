// What Accuracy does besides reaching its error, which tests/applications/test_accuracy.py checks.
#include "harness.h"

#include <csignal>

namespace {

double ricker(double t, double frequency) {
  const double square = std::pow(M_PI * frequency * t, 2);
  return (1 - 2 * square) * std::exp(-square);
}

/// A signal enters (0, 1) on the left, and leaves on the right.
struct Line : Workspace {
  Line() {
    write_text("case.prm", R"(set Dimension = 1
set Accuracy = 1e-4
set Time/Final time = 2
set Boundary/Dirichlet value = ricker(t - 0.4, 5)
set Boundary/Absorbing = 1
set Output/Directory = out
set Output/Receivers = 0.7
set Output/Receiver samples = 4001
)");
  }
};

double error_against(const std::function<double(double)> &exact) {
  double difference = 0;
  double size = 0;
  for (const std::vector<double> &row : read_table("out/receivers.csv")) {
    difference += std::pow(row[1] - exact(row[0]), 2);
    size += std::pow(exact(row[0]), 2);
  }
  return std::sqrt(difference / size);
}

double number(const char *key) {
  return read_summary().at(key);
}

const Arguments sharp_moment = {
    "Time/Final time=40", "Output/Receiver samples=4001",
    "Boundary/Dirichlet value=ricker(t - 20, 0.1) + 3*ricker(t - 38.5, 10)"};

} // namespace

BOOST_FIXTURE_TEST_SUITE(wanted_accuracy, Line)

BOOST_AUTO_TEST_CASE(a_sharp_moment_does_not_set_the_step_of_the_run) {
  const auto exact = [](double t) { return ricker(t - 20.7, 0.1) + 3 * ricker(t - 39.2, 10); };
  solve(sharp_moment + Arguments{"Time/Tolerance=1e-300"});
  const double at_shortest = number("time_elements");
  for (const int ranks : {1, 2}) {
    solve(sharp_moment, ranks);
    BOOST_TEST(number("time_elements") < at_shortest / 3);
    BOOST_TEST(error_against(exact) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_run_resumes_in_its_slabs_and_in_its_estimate) {
  const Arguments run = sharp_moment + Arguments{"Output/Checkpoint every=4"};
  solve(run + Arguments{"--output", "unbroken"});
  for (const char *reached : {"\n20,", "\n40,"}) {
    fs::remove_all("out");
    const pid_t process = start(command(run));
    wait_until(process, [&] {
      const fs::path traces = "out/splinewave-unfinished/receivers.csv";
      return fs::exists("out/checkpoint.bin") && fs::exists(traces) &&
             occurrences(read_text(traces), reached) > 0;
    });
    ::kill(process, SIGKILL);
    wait_for(process);
    solve(run + Arguments{"--resume"}, 2);
    BOOST_TEST(largest_difference(read_table("out/receivers.csv"),
                                  read_table("unbroken/receivers.csv")) < 1e-5);
    // The solver's own errors can tip the choice of a stride.
    BOOST_CHECK_CLOSE_FRACTION(number("time_elements"),
                               read_summary("unbroken").at("time_elements").get<double>(), 0.2);
    BOOST_TEST(number("estimated_error") < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(the_choice_is_printed_and_the_saved_parameters_repeat_it) {
  const Outcome checked = solve({"--check"});
  BOOST_TEST(occurrences(checked.output, "Space/Degree=") == 1, checked.output);
  BOOST_TEST(occurrences(checked.output, "Expected") == 1);
  solve();
  BOOST_TEST(wait_for(start({PROGRAM, "out/parameters.prm", "--output", "again"})).status == 0);
  BOOST_TEST(read_text("out/receivers.csv") == read_text("again/receivers.csv"));
  BOOST_TEST(read_summary("again").at("estimated_error") == number("estimated_error"));
}

BOOST_AUTO_TEST_CASE(the_mesh_is_finer_where_waves_are_slow) {
  // Equal impedances, so nothing is reflected.
  solve({"Problem/Wave speed=if(x < 0.125, 0.125, 1)", "Problem/Density=if(x < 0.125, 8, 1)",
         "Time/Final time=3", "Space/Degree=6"});
  BOOST_TEST(error_against([](double t) { return ricker(t - 1.975, 5); }) < 1e-4);
  const double graded = number("cells");
  solve({"Problem/Wave speed=0.125 + 0*x", "Time/Final time=3", "Space/Degree=6",
         "Output/Receivers=0.1"});
  BOOST_TEST(graded < number("cells") / 3);
}

BOOST_AUTO_TEST_CASE(a_grid_sets_the_mesh_as_its_formula_does) {
  const std::vector<float> speeds(11, 50);
  write_text("speed.bin", {reinterpret_cast<const char *>(speeds.data()), sizeof(float) * 11});
  solve({"Wave speed grid/File=speed.bin", "Wave speed grid/Shape=11",
         "Wave speed grid/Spacing=0.1"});
  BOOST_TEST(error_against([](double t) { return ricker(t - 0.4 - 0.7 / 50, 5); }) < 1e-4);
  BOOST_TEST(number("cells") <= 4);
}

BOOST_AUTO_TEST_CASE(a_rough_solution_is_refined_until_it_is_accurate) {
  // The speed jumps inside a cell, whatever the refinement.
  const Outcome outcome =
      solve({"Problem/Wave speed=if(x < 1/3, 1, 2)", "Time/Final time=1.3", "Accuracy=1e-3"});
  const double error = error_against([](double t) {
    return 2 * ricker(t - 0.4 - 1. / 3 - (0.7 - 1. / 3) / 2, 5) / 3 +
           2 * ricker(t - 0.4 - 1 - (0.7 - 1. / 3) / 2, 5) / 9;
  });
  BOOST_TEST(number("attempts") > 1);
  BOOST_TEST(error < 2e-3, outcome.output << error);
}

BOOST_AUTO_TEST_CASE(an_accuracy_out_of_reach_is_said_with_its_cause) {
  const std::vector<std::pair<Arguments, std::string>> cases = {
      {{"Time/Elements=40"}, "fixes Time/Elements"},
      {{"Mesh/Crossing time=none", "Mesh/Refinements=2"}, "fixes Mesh/Crossing time"},
      {{"Dimension=2", "Output/Receivers=0.7, 0.5", "Boundary/Neumann=2, 3", "Accuracy=1e-8",
        "Solver/Memory limit=12"},
       "memory"},
      {{"Problem/Initial value=abs(x - 0.5) < 0.2", "Accuracy=1e-6", "Time/Final time=0.3"},
       "not smooth"}};
  for (const auto &[arguments, cause] : cases) {
    const Outcome outcome = solve(arguments);
    BOOST_TEST(occurrences(outcome.errors, "cannot be reached") == 1, outcome.errors);
    BOOST_TEST(occurrences(outcome.errors, cause) > 0, outcome.errors);
    BOOST_TEST(read_summary().at("accuracy_reached") == false);
  }
  BOOST_TEST(occurrences(run({"Accuracy=1"}).errors, "1% is 0.01") == 1);
}

BOOST_AUTO_TEST_CASE(a_receiver_on_a_source_is_left_out_with_a_warning) {
  const Arguments shot = {"Dimension=2",
                          "Accuracy=1e-2",
                          "Time/Final time=1",
                          "Boundary/Dirichlet value=0",
                          "Point sources/Locations=0.4, 0.3",
                          "Point sources/Signals=ricker(t - 0.4, 4)"};
  solve(shot + Arguments{"Output/Receivers=0.8, 0.6"});
  const double alone = number("estimated_error");
  BOOST_TEST(occurrences(solve(shot + Arguments{"Output/Receivers=0.4, 0.3; 0.8, 0.6"}).errors,
                         "1 receiver on a point source") == 1);
  BOOST_CHECK_CLOSE_FRACTION(number("estimated_error"), alone, 1e-6);
  BOOST_TEST(occurrences(solve(shot + Arguments{"Output/Receivers=0.4, 0.3"}, 2).errors,
                         "error is unknown") == 1);
  BOOST_TEST(read_summary().at("accuracy_reached") == false);
}

BOOST_AUTO_TEST_CASE(without_an_accuracy_the_expected_error_is_near_the_true_one) {
  for (const Arguments &coarse : {Arguments{"Mesh/Refinements=3", "Time/Elements=300"},
                                  Arguments{"Mesh/Refinements=4", "Time/Elements=300"},
                                  Arguments{"Mesh/Refinements=6", "Time/Elements=80"}}) {
    solve(coarse + Arguments{"Accuracy=", "Space/Degree=4", "Time/Degree=5"});
    const double ratio =
        number("expected_error") / error_against([](double t) { return ricker(t - 1.1, 5); });
    BOOST_TEST((ratio > 0.2 && ratio < 5), ratio);
  }
}

BOOST_AUTO_TEST_SUITE_END()
