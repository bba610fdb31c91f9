#pragma once

#include <mpi.h>

#include <exception>
#include <functional>
#include <string>

namespace splinewave::internal {

/// An error as the user sees it.
struct Failure {
  /// 2 for refused input, 1 for a run that failed, 3 for one whose time is up.
  int exit_status;
  std::string text;
};

Failure describe(const std::exception_ptr &error);

/**
 * Ends all ranks with one message, whichever of them fail.
 *
 * The library throws on all ranks together, but deal.II and the allocator may throw on one while
 * the others wait in a collective call. So a failing rank waits a few seconds for the rest on a
 * communicator of its own, and calls MPI_Abort if they do not come.
 */
class FailureReporter {
public:
  /// Also turns signals that would end the process without a word into errors. Collective.
  explicit FailureReporter(MPI_Comm communicator);
  FailureReporter(const FailureReporter &) = delete;
  FailureReporter &operator=(const FailureReporter &) = delete;
  ~FailureReporter();

  /// Returns the exit status if all ranks failed. Otherwise it does not return.
  int report(const Failure &failure);

  /// Runs `work`. If it throws, the ranks meet before the error goes on to destroy the caller's
  /// objects, because a destructor that communicates would hang on a rank that failed alone.
  void guard(const std::function<void()> &work);

private:
  void meet_or_abort(const Failure &failure);

  bool all_ranks_failed = false;
  MPI_Comm failed_ranks = MPI_COMM_NULL;
};

} // namespace splinewave::internal
