#include <boost/test/unit_test.hpp>

#include "benchmark/command.h"
#include "benchmark/explicit_schemes.h"

#include <splinewave/error.h>

#include <cmath>

using namespace splinewave;
using namespace splinewave::benchmark;
using Scheme = Baseline::Scheme;

namespace {

const Problem pulse_2d = {Problem::Kind::pulse, 2, 0.08, 1};

double error_of(const Problem &problem, const Baseline &baseline) {
  return relative_error(run_baseline(problem, baseline, Clock::processor).traces,
                        problem.exact_traces());
}

void check_second_order(Baseline baseline) {
  const double coarse = error_of(pulse_2d, baseline);
  baseline.steps *= 2;
  const double fine = error_of(pulse_2d, baseline);
  BOOST_TEST(fine < 2e-3);
  BOOST_TEST(std::abs(std::log2(coarse / fine) - 2) < 0.1);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_series_is_the_spherical_wave_until_the_first_echo) {
  const Problem problem = {Problem::Kind::pulse, 3, 0.06, 0.4};
  const Position centre = problem.centre(0);
  const Position x = problem.receivers()[0];
  const double r = std::hypot(x[0] - centre[0], x[1] - centre[1], x[2] - centre[2]);
  const auto wave = [&](double z) { return z * std::exp(-std::pow(z / problem.width, 2)); };
  const Traces traces = problem.exact_traces();
  for (std::size_t i = 0; i < traces.size(); ++i) {
    const double t = problem.sample_times()[i];
    BOOST_TEST(std::abs(traces[i][0] - (wave(r - t) + wave(r + t)) / (2 * r)) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(every_baseline_converges_to_the_series_at_second_order) {
  check_second_order({Scheme::stock_leapfrog, {8, 10}, 400});
  check_second_order({Scheme::own_leapfrog, {8, 10}, 400});
  check_second_order({Scheme::crank_nicolson, {8, 10}, 400, 1e-7});
  check_second_order({Scheme::crank_nicolson, {6, 14, Mesh::Shape::sliver}, 400});
}

BOOST_AUTO_TEST_CASE(the_modified_equation_has_fourth_order_beyond_the_limit_of_leapfrog) {
  const Mesh mesh = {8, 14};
  BOOST_TEST(stable_steps(pulse_2d, {Scheme::own_leapfrog, mesh, 0}) > 400);
  const double coarse = error_of(pulse_2d, {Scheme::fourth_order, mesh, 300});
  const double fine = error_of(pulse_2d, {Scheme::fourth_order, mesh, 600});
  BOOST_TEST(fine < 1e-6);
  BOOST_TEST(std::abs(std::log2(coarse / fine) - 4) < 0.2);
}

BOOST_AUTO_TEST_CASE(extrapolated_leapfrog_and_fine_splines_agree_on_a_shot) {
  const Problem problem = {Problem::Kind::shot, 2, 0.25, 1.5};
  for (const Mesh &mesh : {Mesh{4, 12}, Mesh{4, 12, Mesh::Shape::sliver, 100}}) {
    SolverSettings settings;
    settings.preconditioner = Preconditioner::schur;
    settings.elements_per_slab = 10;
    const Traces splines = run_splinewave(problem, {mesh, 6, 160, settings}).traces;
    BOOST_TEST(relative_error(traces_with_exact_time(problem, mesh), splines) < 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(the_room_and_its_image_sources_agree) {
  const Problem room = {Problem::Kind::room, 3, 1. / 60, 0.04};
  Baseline baseline = {Scheme::fourth_order, {2, 0, Mesh::Shape::room}, 0};
  baseline.steps = stable_steps(room, baseline);
  BOOST_TEST(error_of(room, baseline) < 5e-3);
}

BOOST_AUTO_TEST_CASE(both_leapfrogs_are_one_scheme_in_3d) {
  const Problem problem = {Problem::Kind::pulse, 3, 0.1, 0.5};
  const double stock = error_of(problem, {Scheme::stock_leapfrog, {8, 4}, 200});
  const double own = error_of(problem, {Scheme::own_leapfrog, {8, 4}, 200});
  BOOST_TEST(stock < 1e-2);
  BOOST_TEST(std::abs(stock - own) < 1e-10);
}

BOOST_AUTO_TEST_CASE(splinewave_meets_the_series_of_the_moving_source) {
  const Problem problem = {Problem::Kind::moving_source, 2, 0.08, 0.5};
  BOOST_TEST(relative_error(run_splinewave(problem, {{6, 10}, 6, 24}).traces,
                            problem.exact_traces()) < 1e-4);
}

BOOST_AUTO_TEST_CASE(a_run_that_misses_its_accuracy_fails) {
  const Task task = {pulse_2d, 1e-6, {{4, 4}, 4, 8}};
  BOOST_CHECK_THROW(time_splinewave("coarse", task, {}), RunError);
  BOOST_CHECK_THROW(
      time_in_turns({{"unstable", task, Baseline{Scheme::stock_leapfrog, {8, 10}, 200}}}, {}),
      RunError);
}

BOOST_AUTO_TEST_CASE(the_command_line_picks_cases_and_refuses_unknown_ones) {
  BOOST_TEST(parse_command({"accuracy"}).cases.size() == 4);
  const Command command = parse_command({"accuracy", "--case", "3d-1e-6", "--output", "here"});
  BOOST_REQUIRE(command.cases.size() == 1);
  BOOST_TEST(command.cases[0].name == "3d-1e-6");
  BOOST_TEST(command.output == "here");
  const std::vector<std::vector<std::string>> refused = {
      {}, {"acuracy"}, {"sliver", "--case", "3d"}, {"sliver", "--output"}, {"sliver", "kernel"}};
  for (const auto &arguments : refused)
    BOOST_CHECK_THROW(parse_command(arguments), InputError);
}
