#include "program/failure.h"

#include "base/collective.h"
#include "program/stop_signals.h"
#include "program/wall_time.h"

#include <splinewave/error.h>

#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cmath>
#include <csignal>
#include <string_view>
#include <thread>

namespace splinewave::internal {
namespace {

void print(const Failure &failure) {
  write_to_standard_error("splinewave: " + failure.text + "\n");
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

} // namespace

Failure describe(const std::exception_ptr &error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError &refusal) {
    return {2, refusal.what()};
  } catch (const OutOfTime &stop) {
    return {3, stop.what()};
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

} // namespace splinewave::internal
