#pragma once

#include <mpi.h>

#include <functional>

namespace splinewave::internal {

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
/// of the lowest such rank: an InputError as it is, anything else as a RunError.
void collectively(MPI_Comm communicator, const std::function<void()> &work);

int rank_of(MPI_Comm communicator);
int size_of(MPI_Comm communicator);

double sum_over(MPI_Comm communicator, double value);
double max_over(MPI_Comm communicator, double value);
double min_over(MPI_Comm communicator, double value);
bool on_any_rank(MPI_Comm communicator, bool condition);
/// Sums `count` values in place.
void sum_over(MPI_Comm communicator, double *values, std::size_t count);

} // namespace splinewave::internal
