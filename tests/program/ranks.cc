// Runs on several ranks, and under a batch system.

#include "harness.h"

#include <fcntl.h>

#include <csignal>
#include <fstream>
#include <random>

namespace {

const fs::path staging = "out/splinewave-unfinished";

/// A mesh file that is refined in parts, a matched layer, and receivers enough for several writers.
Arguments shot(const Arguments &more) {
  std::ofstream mesh("square.msh");
  mesh << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n169\n";
  for (int i = 0; i < 169; ++i)
    mesh << i + 1 << " " << i % 13 << " " << i / 13 << " 0\n";
  mesh << "$EndNodes\n$Elements\n144\n";
  for (int i = 0, first = 1; i < 144; first += ++i % 12 == 0 ? 2 : 1)
    mesh << i + 1 << " 3 0 " << first << " " << first + 1 << " " << first + 14 << " " << first + 13
         << "\n";
  mesh << "$EndElements\n";
  return Arguments{"Dimension=2",
                   "Mesh/File=square.msh",
                   "Mesh/Refinements=1",
                   "Mesh/Refine where=abs(x - 5) + abs(y - 6) < 1",
                   "Space/Degree=3",
                   "Space/Mass=lumped",
                   "Time/Final time=10",
                   "Time/Elements=80",
                   "Time/Elements per slab=2",
                   "Time/Degree=3",
                   "Problem/Initial value=exp(-(x - 5)^2 - (y - 6)^2)",
                   "Boundary/Absorbing=all",
                   "Boundary/Absorbing layer=1.5",
                   "Boundary/Layer=matched",
                   "Solver/Preconditioner=sweep",
                   "Solver/Tolerance=1e-8",
                   "Output/Receivers=grid(2, 2; 10, 10; 21, 21)",
                   "Output/Receiver samples=201"} +
         more;
}

void check_equals(const fs::path &other, double tolerance) {
  for (const char *table : {"receivers.csv", "energy.csv"})
    BOOST_TEST(largest_difference(read_table(fs::path("out") / table), read_table(other / table)) <
               tolerance);
}

/// The processes that the launcher has started.
std::vector<pid_t> children_of(pid_t launcher) {
  std::vector<pid_t> children;
  for (const auto &entry : fs::directory_iterator("/proc")) {
    std::ifstream file(entry.path() / "stat");
    std::string name, state;
    if (pid_t process = 0, parent = 0;
        file >> process >> name >> state >> parent && parent == launcher)
      children.push_back(process);
  }
  return children;
}

unsigned int elements_done() {
  const std::string bytes = read_text("out/checkpoint.bin"), key = "\"elements_done\":";
  return std::stoul(bytes.substr(bytes.find(key) + key.size(), 9));
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(ranks, Workspace)

BOOST_AUTO_TEST_CASE(killing_one_rank_never_loses_the_last_checkpoint) {
  solve(shot({"--output", "whole"}));
  const Arguments arguments =
      shot({"Mesh/In parts=yes", "Output/Checkpoint every=1", "Output/Snapshots=21", "--resume"});
  std::mt19937 random(15);
  unsigned int done = 0, while_writing = 0;
  for (unsigned int kill = 0; kill < 6; ++kill) {
    const fs::path draft = staging / "checkpoint.bin";
    const auto before =
        done > 0 ? fs::last_write_time("out/checkpoint.bin") : fs::file_time_type::min();
    const pid_t launcher = start(command(arguments, 2 + kill % 2));
    BOOST_REQUIRE(wait_until(launcher, [&] {
      return fs::exists("out/checkpoint.bin") && fs::last_write_time("out/checkpoint.bin") > before;
    }));
    const std::vector<pid_t> processes = children_of(launcher);
    const pid_t victim = processes.at(random() % processes.size());
    const unsigned int seen = elements_done();
    if (kill % 3 == 0)
      ::usleep(random() % 30000);
    else
      // The rank is held whenever it is looked at, so that the draft cannot slip by.
      for (::kill(victim, SIGSTOP); !fs::exists(draft) && fs::exists(staging);
           ::kill(victim, SIGSTOP)) {
        ::kill(victim, SIGCONT);
        ::usleep(random() % 200);
      }
    ::kill(victim, SIGKILL);
    BOOST_REQUIRE_NE(wait_for(launcher).status, 0);
    while_writing += fs::exists(draft) ? 1 : 0;
    BOOST_TEST(seen > done);
    done = elements_done();
    BOOST_TEST(done >= seen);
  }
  BOOST_TEST(while_writing > 0);
  BOOST_TEST(occurrences(solve(arguments).output, "Resumed") == 1);
  check_equals("whole", 1e-6);
}

BOOST_AUTO_TEST_CASE(a_chain_of_jobs_stops_in_time_and_keeps_the_kind_of_its_mesh) {
  solve(shot({"--output", "unbroken"}));
  const Outcome first = run(shot({"Output/Wall time=0:00:00.01", "Mesh/In parts=no"}), 2);
  BOOST_TEST(first.status == 3);
  BOOST_TEST(occurrences(first.errors, "Output/Wall time at t = 0.25 with a checkpoint") == 1,
             first.errors);
  BOOST_TEST(run(shot({"Output/Wall time=0.01", "Mesh/In parts=yes", "--resume"})).status == 3);
  BOOST_TEST(elements_done() == 4U);
  BOOST_TEST(
      occurrences(
          solve(shot({"Output/Wall time=1-0:00:00", "Mesh/In parts=yes", "--resume"}), 3).output,
          "in parts") == 0);
  check_equals("unbroken", 1e-6);
  for (const std::string text : {"2:30", "0:00:00", "1:2:3:4", "soon", "-5"})
    BOOST_TEST(occurrences(run({"Output/Wall time=" + text}).errors, "Output/Wall time: ") == 1,
               text);
}

BOOST_AUTO_TEST_CASE(the_files_do_not_grow_with_the_ranks) {
  solve({"Output/Snapshots=3", "--output", "two"}, 2);
  solve({"Output/Snapshots=3"}, 4);
  BOOST_TEST(read_summary().at("files") == read_summary("two").at("files"));
  BOOST_TEST(occurrences(read_text("out/solution-0002.0.vtu"), "</Piece>") == 4);
  BOOST_TEST(!fs::exists("out/splinewave.lock"));
}

// Each rank has another working directory, as on machines with disks of their own.
BOOST_AUTO_TEST_CASE(a_folder_that_only_the_first_rank_sees_serves_too) {
  solve(shot({"--output", "unbroken"}));
  const auto apart = [](const Arguments &more) {
    const Arguments own = command(shot(more + Arguments{"--output", "out", "Output/Snapshots=2"}));
    return wait_for(start(Arguments{MPIEXEC, "-n", "1"} + own +
                          Arguments{":", "-n", "1", "--wdir", fs::absolute("other")} + own));
  };
  fs::create_directory("other");
  for (const char *name : {"case.prm", "square.msh"})
    fs::copy(name, "other");
  BOOST_TEST(apart({"Output/Wall time=0.01"}).status == 3);
  BOOST_TEST(occurrences(apart({"--resume"}).output, "Resumed") == 1);
  BOOST_TEST(occurrences(read_text("out/solution-0001.0.vtu"), "</Piece>") == 2);
  check_equals("unbroken", 1e-6);
}

// This is the kind of lock that a run on another machine holds through the file server.
BOOST_AUTO_TEST_CASE(a_posix_lock_on_the_lock_file_keeps_a_run_out) {
  fs::create_directory("out");
  const int file = ::open("out/splinewave.lock", O_RDWR | O_CREAT, 0666);
  struct flock whole = {};
  whole.l_type = F_WRLCK;
  BOOST_REQUIRE_EQUAL(::fcntl(file, F_SETLK, &whole), 0);
  BOOST_TEST(occurrences(run().errors, "another run is using it") == 1);
  ::close(file);
  solve();
}

BOOST_AUTO_TEST_CASE(thin_cells_and_factors_that_cross_ranks_change_nothing) {
  const Arguments thin = {
      "Dimension=2",
      "Mesh/Generator=subdivided_hyper_rectangle",
      "Mesh/Arguments=0.5, 0.001, 0.001, 0.5; 0.5, 0.001, 0.5 : 0, 0 : 1.002, 1.001",
      "Space/Mass=lumped",
      "Mesh/Refinements=3",
      "Time/Final time=0.25",
      "Time/Elements=8",
      "Time/Formulation=first order",
      "Problem/Initial value=exp(-50*((x - 0.4)^2 + (y - 0.4)^2))",
      "Output/Receivers=0.5, 0.5; 0.6, 0.3",
      "Solver/Tolerance=1e-8"};
  solve(thin + Arguments{"Solver/Preconditioner=schur", "--output", "alone"});
  for (const std::string solver : {"sweep", "schur"}) {
    const Outcome outcome = solve(thin + Arguments{"Solver/Preconditioner=" + solver}, 5);
    BOOST_TEST(occurrences(outcome.output, "thin cells implicit") == (solver == "sweep" ? 1U : 0U));
    check_equals("alone", 1e-5);
  }
}

BOOST_AUTO_TEST_SUITE_END()
