#include "harness.h"

#include <zlib.h>

#include <csignal>
#include <random>

namespace {

const fs::path staging = "out/splinewave-unfinished";

/// Hanging nodes, a source and an open side, in 200 slabs.
Arguments long_run(const Arguments &more = {}) {
  Arguments arguments = {"Dimension=2",
                         "Mesh/Refinements=2",
                         "Mesh/Refine where=x < 0.4",
                         "Mesh/Local refinements=1",
                         "Space/Degree=2",
                         "Time/Degree=3",
                         "Time/Elements=400",
                         "Time/Elements per slab=2",
                         "Problem/Source=y*sin(5*t*x)",
                         "Problem/Exact solution=x*t",
                         "Boundary/Absorbing=1",
                         "Output/Receivers=0.3, 0.6; 0.8, 0.1",
                         "Output/Receiver samples=301",
                         "Output/Snapshots=41"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

/// The same with a matched layer that has a corner, and in which the field moves from the start.
Arguments matched_run(const Arguments &more = {}) {
  Arguments arguments = long_run({"Mesh/Refine where=x < 0.4 && y < 0.4", "Space/Mass=lumped",
                                  "Boundary/Absorbing=1, 3", "Boundary/Absorbing layer=0.25",
                                  "Boundary/Layer=matched"});
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

Arguments first_order_run(const Arguments &more) {
  Arguments arguments = long_run(more);
  arguments.emplace_back("Time/Formulation=first order");
  return arguments;
}

bool has_snapshot(unsigned int index) {
  const std::string digits = std::to_string(10000 + index).substr(1);
  return fs::exists(staging / ("solution-" + digits + ".vtu")) ||
         fs::exists(staging / ("solution-" + digits + ".pvtu"));
}

unsigned int next_snapshot() {
  unsigned int index = 0;
  while (has_snapshot(index))
    ++index;
  return index;
}

Outcome interrupt(const Arguments &arguments, unsigned int snapshot, int signal, int ranks = 1,
                  unsigned int microseconds = 0) {
  const pid_t process = Workspace::start(Workspace::command(arguments, ranks));
  Workspace::wait_until(process, [&] { return has_snapshot(snapshot); });
  ::usleep(microseconds);
  ::kill(process, signal);
  return Workspace::wait_for(process);
}

void check_equals_unbroken_run() {
  for (const char *table : {"receivers.csv", "energy.csv"})
    BOOST_TEST(largest_difference(read_table(fs::path("out") / table),
                                  read_table(fs::path("unbroken") / table)) < 1e-8);
  const std::string list = read_text("out/solution.pvd");
  BOOST_TEST(attribute_values(list, "timestep") ==
             attribute_values(read_text("unbroken/solution.pvd"), "timestep"));
  for (const std::string &file : attribute_values(list, "file"))
    BOOST_TEST(occurrences(read_text("out/" + file), "</VTKFile>") == 1);
  BOOST_TEST(read_summary().at("slabs") == 200);
  BOOST_CHECK_CLOSE_FRACTION(read_summary().at("errors").at("l2").get<double>(),
                             read_summary("unbroken").at("errors").at("l2").get<double>(), 1e-8);
  BOOST_TEST(!fs::exists(staging));
}

/// Kills a run on one rank, stops it on two, and finishes it on three.
void check_resumes_on_other_ranks(Arguments (*run)(const Arguments &)) {
  Workspace::solve(run({"--output", "unbroken"}));
  BOOST_TEST(interrupt(run({"Output/Checkpoint every=3"}), 4, SIGKILL).status == -SIGKILL);
  const Outcome second = interrupt(run({"--resume"}), next_snapshot() + 1, SIGUSR1, 2);
  BOOST_TEST(occurrences(second.output, "Resumed") == 1, second.errors);
  BOOST_TEST(occurrences(Workspace::solve(run({"--resume"}), 3).output, "Resumed") == 1);
  check_equals_unbroken_run();
}

void check_refused_and_untouched(const Arguments &arguments, const std::string &words) {
  const auto before = contents_of("out");
  const Outcome outcome = Workspace::run(arguments);
  BOOST_TEST(outcome.status == 2);
  BOOST_TEST(occurrences(outcome.errors, words) == 1, outcome.errors);
  BOOST_TEST((contents_of("out") == before));
}

std::string with_checksum_renewed(std::string checkpoint) {
  const std::size_t length = checkpoint.size() - 4;
  const std::uint32_t checksum =
      ::crc32(0, reinterpret_cast<const Bytef *>(checkpoint.data()), length);
  checkpoint.replace(length, 4, reinterpret_cast<const char *>(&checksum), 4);
  return checkpoint;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(restart, Workspace)

BOOST_AUTO_TEST_CASE(a_run_killed_at_random_moments_equals_an_unbroken_one) {
  solve(long_run({"--output", "unbroken"}));
  const Arguments arguments = long_run({"Output/Checkpoint every=3", "--resume"});
  std::mt19937 random(20240611);
  unsigned int kills = 0;
  for (unsigned int snapshot = 0; snapshot <= 40; snapshot += 2 + random() % 6)
    kills += interrupt(arguments, snapshot, SIGKILL, 1, random() % 5000).status == -SIGKILL;
  BOOST_TEST(kills > 0);
  solve(arguments);
  check_equals_unbroken_run();

  const auto finished = contents_of("out");
  solve(arguments);
  BOOST_TEST((contents_of("out") == finished));
}

BOOST_AUTO_TEST_CASE(walls_and_loss_resume_on_other_ranks) {
  check_resumes_on_other_ranks([](const Arguments &more) {
    Arguments arguments =
        long_run({"Boundary/Absorption=0, 2: 0.1, 0.6, 0.3", "Boundary/Absorption bands=0.5, 1, 2",
                  "Problem/Quality factor=20 + 30*x", "Problem/Reference frequency=1"});
    arguments.insert(arguments.end(), more.begin(), more.end());
    return arguments;
  });
}

BOOST_AUTO_TEST_CASE(a_graded_run_resumes_and_writes_every_format_of_its_traces) {
  const auto damped = [](const Arguments &more) {
    Arguments arguments = long_run(
        {"Time/Elements=auto", "Time/Final time=8", "Problem/Damping=3000",
         "Output/Receiver samples=", "Output/Sample rate=100", "Output/Trace formats=npy"});
    arguments.insert(arguments.end(), more.begin(), more.end());
    return arguments;
  };
  BOOST_TEST(occurrences(solve(damped({"--output", "unbroken"})).output, "graded") == 1);
  BOOST_TEST(interrupt(damped({}), 1, SIGUSR1).status == 1);
  BOOST_TEST(occurrences(solve(damped({"--resume"}), 2).output, "Resumed") == 1);
  for (const char *table : {"receivers.csv", "energy.csv"})
    BOOST_TEST(largest_difference(read_table(fs::path("out") / table),
                                  read_table(fs::path("unbroken") / table)) < 1e-8);
  BOOST_TEST(fs::file_size("out/receivers.npy") == 128 + 801 * 3 * 8);
}

BOOST_AUTO_TEST_CASE(signals_stop_a_run_that_other_ranks_resume) {
  solve(long_run({"--output", "unbroken"}));
  BOOST_TEST(interrupt(long_run(), 1, SIGINT).status == 1);
  BOOST_TEST(!fs::exists("out/receivers.csv"));
  const Outcome second = interrupt(long_run({"--resume"}), next_snapshot() + 1, SIGUSR1, 2);
  BOOST_TEST(occurrences(second.output, "Resumed") == 1);
  BOOST_TEST(occurrences(second.errors, "stopped on request") == 1, second.errors);
  BOOST_TEST(interrupt(long_run({"--resume"}), next_snapshot() + 1, SIGTERM).status == 1);
  BOOST_TEST(occurrences(solve(long_run({"--resume"}), 3).output, "Resumed") == 1);
  check_equals_unbroken_run();
}

BOOST_AUTO_TEST_CASE(a_matched_layer_resumes_on_other_ranks) {
  check_resumes_on_other_ranks(matched_run);
}

BOOST_AUTO_TEST_CASE(the_first_order_formulation_resumes_on_other_ranks) {
  check_resumes_on_other_ranks(first_order_run);
}

BOOST_AUTO_TEST_CASE(damage_and_changes_are_refused_and_touch_nothing) {
  BOOST_REQUIRE_EQUAL(interrupt(long_run(), 1, SIGTERM).status, 1);
  check_refused_and_untouched(long_run({"--resume", "Problem/Wave speed=1.001"}),
                              "Problem/Wave speed");

  std::mt19937 random(5);
  for (const fs::path &file : {fs::path("out/checkpoint.bin"), staging / "receivers.csv"}) {
    const std::string whole = read_text(file);
    std::string flipped = whole;
    flipped[random() % whole.size()] ^= 4;
    for (const std::string &damaged : {flipped, whole.substr(0, whole.size() - 1), std::string()}) {
      write_text(file, damaged);
      check_refused_and_untouched(long_run({"--resume"}), "damaged");
    }
    write_text(file, whole);
  }

  // A run that forgets --resume must not cost the work that was done.
  solve();
  const Outcome rescued = solve(long_run({"--resume", "--output", "out/interrupted-1"}));
  BOOST_TEST(occurrences(rescued.output, "Resumed") == 1);
}

BOOST_AUTO_TEST_CASE(damaged_or_foreign_memory_variables_are_refused) {
  BOOST_REQUIRE_EQUAL(interrupt(matched_run(), 1, SIGTERM).status, 1);
  check_refused_and_untouched(matched_run({"--resume", "Boundary/Layer=damping"}),
                              "Boundary/Layer");

  const std::string whole = read_text("out/checkpoint.bin");
  const auto flipped = [&](std::size_t at) {
    return whole.substr(0, at) + static_cast<char>(whole.at(at) ^ 64) + whole.substr(at + 1);
  };
  // The places of doc/output.md.
  const std::size_t version = 20, memory_records = 40, last_record = whole.size() - 4 - 32;
  BOOST_TEST(static_cast<int>(whole.at(version)) == 2);
  const std::vector<std::pair<std::string, const char *>> cases = {
      {flipped(version), "its format version is 66"},
      {flipped(memory_records), "its length is wrong"},
      {with_checksum_renewed(whole.substr(0, last_record + 4)), "its length is wrong"},
      {flipped(last_record + 24), "its checksum is wrong"},
      {with_checksum_renewed(flipped(last_record + 3)), "another absorbing layer"},
      {with_checksum_renewed(flipped(last_record + 23)), "another absorbing layer"}};
  for (const auto &[bytes, words] : cases) {
    write_text("out/checkpoint.bin", bytes);
    check_refused_and_untouched(matched_run({"--resume"}), words);
  }
}

// Never write these files anew: they stand for the checkpoints that users keep.
BOOST_AUTO_TEST_CASE(a_checkpoint_of_version_1_still_opens) {
  fs::copy(fs::path(STORED_FILES) / "version-1", ".",
           fs::copy_options::recursive | fs::copy_options::overwrite_existing);
  BOOST_TEST(occurrences(solve({"--resume"}, 2).output, "Resumed") == 1);
  const Table traces = read_table("out/receivers.csv");
  BOOST_TEST(traces.size() == 11);
  for (const std::vector<double> &row : traces)
    BOOST_TEST(std::abs(row.at(1) - std::sin(0.3 * M_PI) * std::sin(0.6 * M_PI) *
                                        std::cos(std::sqrt(2) * M_PI * row[0])) < 1e-3);
}

BOOST_AUTO_TEST_SUITE_END()
