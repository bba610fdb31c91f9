#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

constexpr std::string_view out_of_memory =
    "out of memory; use a coarser mesh, fewer elements per slab, or more machines";

// On MPI_COMM_SELF none of these calls MPI, so code that uses them also runs without it.

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
/// of the lowest such rank: an InputError as it is, anything else as a RunError.
void collectively(MPI_Comm communicator, const std::function<void()> &work);
/// Runs `work` on rank 0 alone. If it throws, every rank throws.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

int rank_of(MPI_Comm communicator);
int size_of(MPI_Comm communicator);
/// The ranks that share their memory with this one. The caller frees it.
MPI_Comm ranks_on_machine(MPI_Comm communicator);

/// A communicator of its own for the ranks that join, in their order, and MPI_COMM_NULL on the
/// others.
std::shared_ptr<MPI_Comm> split_off(MPI_Comm communicator, bool joins = true);

/// The same for the ranks with each number.
std::shared_ptr<MPI_Comm> split_by(MPI_Comm communicator, int number);

/// One of `parts` nearly equal ranges of `count` items. A part beyond the last is empty.
struct Share {
  Share(std::uint64_t count, std::uint64_t part, std::uint64_t parts);
  /// That of this rank.
  Share(std::uint64_t count, MPI_Comm communicator)
      : Share(count, rank_of(communicator), size_of(communicator)) {}

  std::uint64_t first;
  std::uint64_t end;
};

/// Refuses a count that an `int` of MPI or of another library cannot hold, as too many of `what`.
int as_int(std::uint64_t count, std::string_view what);

/// The sum over the lower ranks.
std::uint64_t sum_before(MPI_Comm communicator, std::uint64_t count);
std::uint64_t count_over(MPI_Comm communicator, std::uint64_t count);
double sum_over(MPI_Comm communicator, double value);
double max_over(MPI_Comm communicator, double value);
double min_over(MPI_Comm communicator, double value);
bool on_any_rank(MPI_Comm communicator, bool condition);
/// Whether a vector that is spread over the ranks is zero.
bool is_zero(MPI_Comm communicator, const std::vector<double> &own_entries);
/// Sums `count` values in place.
void sum_over(MPI_Comm communicator, double *values, std::size_t count);

/// The text that one rank passes, on all.
std::string text_of_rank(MPI_Comm communicator, int rank, std::string text);

/// The text of the lowest rank that has any, on all.
std::string first_text(MPI_Comm communicator, std::string text);

} // namespace splinewave::internal
