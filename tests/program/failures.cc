#include "harness.h"

namespace {

void check_one_message(const Outcome &outcome, int status, const std::string &words) {
  BOOST_TEST(outcome.status == status, words << ": status " << outcome.status);
  BOOST_TEST(occurrences(outcome.errors, "splinewave: ") == 1, outcome.errors);
  BOOST_TEST(occurrences(outcome.errors, words) > 0, words << " is not in " << outcome.errors);
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(failures, Workspace)

BOOST_AUTO_TEST_CASE(bad_input_is_named_and_writes_nothing) {
  const std::vector<std::pair<Arguments, std::string>> cases = {
      {{"--resum"}, "did you mean --resume"},
      {{"--output"}, "--output: needs a value"},
      {{"other.prm"}, "one parameter file"},
      {{"--convergence", "both"}, "Exact solution"},
      {{"--convergence", "all"}, "none of space, time and both"},
      {{"Problem/Wave speed=x - 0.5"}, "Problem/Wave speed"},
      {{"Problem/Density=7: 2"}, "Problem/Density"},
      {{"Problem/Source=sqrt(x - 2)*t", "--check"}, "Problem/Source"},
      {{"Problem/Exact solution=log(x - 2)", "--check"}, "Problem/Exact solution"},
      {{"Boundary/Dirichlet value=sqrt(1 - t)", "--check"}, "Boundary/Dirichlet value"},
      {{"Boundary/Neumann=0, 1", "Boundary/Absorbing=1"}, "Boundary/Absorbing"},
      {{"Boundary/Absorbing=1", "Boundary/Layer=matched"}, "Boundary/Absorbing layer"},
      {{"Boundary/Absorbing=1", "Boundary/Absorbing layer=0.25", "Boundary/Layer=matched",
        "Time/Formulation=second order"},
       "Time/Formulation"},
      {{"Solver/Preconditioner=sweep", "Space/Mass=lumped", "Time/Formulation=second order"},
       "Time/Formulation"},
      {{"Solver/Preconditioner=sweep"}, "Space/Mass"},
      {{"Boundary/Impedance=1: -3"}, "not positive"},
      {{"Boundary/Impedance=1: 3 + 2i"}, "not causal"},
      {{"Boundary/Impedance=1: absent.csv"}, "absent.csv"},
      {{"Boundary/Impedance=7: 3"}, "Boundary/Impedance"},
      {{"Boundary/Impedance=1: 3; 0, 1: 4"}, "two values"},
      {{"Boundary/Impedance=1: 3", "Boundary/Absorption=1: 0.3"}, "also listed"},
      {{"Boundary/Impedance=3", "Boundary/Neumann=all"}, "all others"},
      {{"Boundary/Absorption=0.1, 0.2"}, "2 coefficients for 6"},
      {{"Boundary/Absorption=30"}, "from 0 to 1"},
      {{"Problem/Quality factor=30"}, "Reference frequency"},
      {{"Problem/Quality factor=0.02", "Problem/Reference frequency=1"}, "at least 2"},
      {{"Point sources/Locations=0.5", "Point sources/Signals=sqrt(t - 1)"}, "Signals"},
      {{"Time/Elements=auto", "Time/Final time=1e5", "Output/Receiver samples=auto",
        "Output/Receivers=line(0; 1; 10000)", "--check"},
       "Output/Receiver samples"},
      {{"--output", "case.prm/out"}, "--output: Output/Directory: cannot write"}};
  for (const auto &[arguments, words] : cases) {
    const Outcome outcome = run(arguments);
    check_one_message(outcome, 2, words);
    BOOST_TEST(occurrences(outcome.errors, "\n") == 1, outcome.errors);
    BOOST_TEST(!fs::exists("out"));
  }
}

BOOST_AUTO_TEST_CASE(a_refusal_gives_its_line_once_on_two_ranks) {
  const Outcome outcome = run({"Mesh/Generator=hyper_cube", "Mesh/Arguments=0 : 0.4 : true"}, 2);
  check_one_message(outcome, 2, "case.prm:22: Output/Receivers");
}

BOOST_AUTO_TEST_CASE(a_rank_that_fails_alone_ends_the_one_that_waits_for_it) {
  // Debian 13's mpiexec crashes if it is given two commands, so a shell tells the ranks apart.
  const char *const script = R"([ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] || wrong=--wrong
                                exec "$0" case.prm $wrong)";
  const Outcome outcome = wait_for(start({MPIEXEC, "-n", "2", "sh", "-c", script, PROGRAM}));
  check_one_message(outcome, 2, "--wrong");
}

BOOST_AUTO_TEST_CASE(a_failed_run_leaves_earlier_results_whole) {
  solve({"Output/Snapshots=2"});
  const auto before = contents_of("out");

  // Only one rank meets this, and only in the middle of the run.
  check_one_message(run({"Problem/Source=sqrt(if(x > 0.9, abs(t - 1) - 0.1, 1))"}, 2), 2,
                    "Problem/Source");
  BOOST_TEST((contents_of("out") == before));

  check_one_message(
      run({"Problem/Damping=50*x", "Solver/Maximum iterations=1", "Solver/Preconditioner=schur"}),
      1, "residual");
  BOOST_TEST((contents_of("out") == before));

  // A limit on the size of files makes write() fail as a full disk does.
  Arguments limited = command({"Output/Receiver samples=1000000"});
  limited.insert(limited.begin(), {"sh", "-c", "ulimit -f 20000 && exec \"$@\"", "sh"});
  check_one_message(wait_for(start(limited)), 1, "receivers.csv");
  BOOST_TEST((contents_of("out") == before));
}

BOOST_AUTO_TEST_SUITE_END()
