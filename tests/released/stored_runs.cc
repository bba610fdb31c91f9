// Release 1.0.0 wrote every result in the folders beside this file. For each case.prm, "unbroken"
// holds the tables of a whole run, and "out" is what a SIGTERM in the middle of another one left.
#include "../program/harness.h"

namespace {

void unpack(const std::string &name) {
  for (const char *folder : {"out", "unbroken"})
    fs::remove_all(folder);
  fs::copy(fs::path(STORED_FILES) / ".." / "released" / name, ".",
           fs::copy_options::recursive | fs::copy_options::overwrite_existing);
}

/// The solver's tolerance is 1e-11 or less, and the entries are up to 100.
void check_table(const fs::path &found, const fs::path &stored) {
  const auto header = [](const std::string &text) { return text.substr(0, text.find('\n')); };
  BOOST_TEST(header(read_text(found)) == header(read_text(stored)));
  BOOST_TEST(largest_difference(read_table(found), read_table(stored)) < 1e-8);
}

void check_equals_unbroken_run(const std::string &name, const fs::path &folder) {
  for (const char *table : {"receivers.csv", "energy.csv"})
    check_table(folder / table, fs::path("unbroken") / table);
  if (name == "formulas") {
    BOOST_CHECK_CLOSE_FRACTION(read_summary(folder).at("errors").at("l2").get<double>(),
                               0.7976348945058481, 1e-8);
    BOOST_TEST(attribute_values(read_text(folder / "solution.pvd"), "file").size() == 2);
  }
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(released, Workspace)

BOOST_AUTO_TEST_CASE(parameter_files_give_the_same_traces) {
  for (const char *name : {"formulas", "files", "splines", "abaqus", "unv"})
    BOOST_TEST_CONTEXT(name) {
      unpack(name);
      BOOST_TEST(solve({"--output", name, "--quiet"}).output.empty());
      check_equals_unbroken_run(name, name);
    }
}

BOOST_AUTO_TEST_CASE(checkpoints_resume_on_any_number_of_ranks) {
  for (const char *name : {"formulas", "files", "splines", "abaqus", "unv"})
    for (const int ranks : {1, 2})
      BOOST_TEST_CONTEXT(name << " on " << ranks << " ranks") {
        unpack(name);
        BOOST_TEST(occurrences(solve({"--resume"}, ranks).output, "Resumed") == 1);
        check_equals_unbroken_run(name, "out");
      }
}

BOOST_AUTO_TEST_CASE(the_defaults_and_the_options_give_the_same_study) {
  unpack("defaults");
  solve({"Time/Final time=0.5", "--check"});
  BOOST_TEST(!fs::exists("case-output"));
  solve({"Time/Final time=0.5", "Time/Elements=4", "Solver/Tolerance=1e-12",
         "Problem/Initial value=sin(pi*x)*sin(pi*y)",
         "Problem/Exact solution=sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t)", "--convergence", "both",
         "--levels", "2"});
  check_table("case-output/convergence.csv", "convergence.csv");
}

BOOST_AUTO_TEST_CASE(the_options_that_only_print_still_do) {
  for (const auto &[option, words] :
       std::map<std::string, std::string>{{"--defaults", "subsection Mesh"},
                                          {"--help", "--resume"},
                                          {"--version", "splinewave"}}) {
    const Outcome outcome = wait_for(start({PROGRAM, option}));
    BOOST_TEST(outcome.status == 0);
    BOOST_TEST(occurrences(outcome.output, words) > 0, option);
  }
}

BOOST_AUTO_TEST_SUITE_END()
