#include "io/program/failure.h"

#include "space/collective.h"

#include <splinewave/error.h>

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <csignal>
#include <ctime>
#include <string_view>
#include <thread>

namespace splinewave::internal {
namespace {

constexpr std::string_view out_of_memory =
    "out of memory; use a coarser mesh, fewer elements per slab, or more machines";

/// Safe in a signal handler.
void write_to_standard_error(std::string_view text) {
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
}

void print(const Failure &failure) {
  write_to_standard_error("splinewave: " + failure.text + "\n");
}

void set_handler(int signal, void (*handler)(int)) {
  struct sigaction action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  ::sigaction(signal, &action, nullptr);
}

void take_default_action(int signal) {
  set_handler(signal, SIG_DFL);
  std::raise(signal);
}

/// p4est and other C libraries abort when an allocation fails.
void on_abort(int signal) {
  if (errno != ENOMEM) {
    take_default_action(signal);
    return;
  }
  for (const std::string_view part : {{"splinewave: "}, out_of_memory, {"\n"}})
    write_to_standard_error(part);
  ::_exit(1);
}

std::atomic<bool> announces_stop{false};
/// On the monotonic clock, and 0 before any request.
std::atomic<long> millisecond_of_request{0};

void on_stop_signal(int signal) {
  const int saved_errno = errno;
  timespec time{};
  ::clock_gettime(CLOCK_MONOTONIC, &time);
  const long now = 1000 * time.tv_sec + time.tv_nsec / 1000000 + 1;
  // One request often arrives twice: from the terminal and again from mpirun or timeout.
  if (millisecond_of_request == 0) {
    millisecond_of_request = now;
    if (announces_stop)
      write_to_standard_error("Stopping after this slab. Interrupt again to stop at once.\n");
  } else if (now - millisecond_of_request > 1500)
    take_default_action(signal);
  errno = saved_errno;
}

} // namespace

Failure describe(const std::exception_ptr &error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError &refusal) {
    return {2, refusal.what()};
  } catch (const std::bad_alloc &) {
    return {1, std::string(out_of_memory)};
  } catch (const std::exception &other) {
    // deal.II has an exception of its own for a failed aligned allocation.
    const bool no_memory =
        std::string_view(other.what()).find("ExcOutOfMemory") != std::string::npos;
    return {1, no_memory ? std::string(out_of_memory) : other.what()};
  } catch (...) {
    return {1, "a library failed without a message"};
  }
}

FailureReporter::FailureReporter(MPI_Comm communicator) {
  MPI_Comm_dup(communicator, &failed_ranks);
  // A closed pipe must not end a run, and a file past `ulimit -f` is an error of write().
  set_handler(SIGPIPE, SIG_IGN);
  set_handler(SIGXFSZ, SIG_IGN);
  set_handler(SIGABRT, on_abort);
  std::set_terminate([] {
    if (const std::exception_ptr error = std::current_exception())
      print(describe(error));
    MPI_Abort(MPI_COMM_WORLD, 1);
  });
}

FailureReporter::~FailureReporter() {
  MPI_Comm_free(&failed_ranks);
}

void FailureReporter::meet_or_abort(const Failure &failure) {
  if (all_ranks_failed)
    return;
  const int rank = rank_of(failed_ranks);
  // Higher ranks wait longer, so that the lowest one that failed speaks and ends the others.
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(3 + 2 * std::log2(1 + rank));
  MPI_Request everyone = MPI_REQUEST_NULL;
  MPI_Ibarrier(failed_ranks, &everyone);
  for (int arrived = 0; MPI_Test(&everyone, &arrived, MPI_STATUS_IGNORE), arrived == 0;) {
    if (std::chrono::steady_clock::now() > deadline) {
      print(failure);
      MPI_Abort(MPI_COMM_WORLD, failure.exit_status);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  all_ranks_failed = true;
}

void FailureReporter::guard(const std::function<void()> &work) {
  try {
    work();
  } catch (...) {
    meet_or_abort(describe(std::current_exception()));
    throw;
  }
}

int FailureReporter::report(const Failure &failure) {
  meet_or_abort(failure);
  if (rank_of(failed_ranks) == 0)
    print(failure);
  int status = failure.exit_status;
  MPI_Bcast(&status, 1, MPI_INT, 0, failed_ranks);
  return status;
}

void catch_stop_signals(bool announce) {
  announces_stop = announce;
  set_handler(SIGINT, on_stop_signal);
  set_handler(SIGTERM, on_stop_signal);
  // mpirun passes this one on, whereas it follows the other two with SIGKILL.
  set_handler(SIGUSR1, on_stop_signal);
}

bool stop_was_requested(MPI_Comm communicator) {
  return on_any_rank(communicator, millisecond_of_request != 0);
}

} // namespace splinewave::internal
