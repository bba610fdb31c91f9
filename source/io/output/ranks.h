#pragma once

#include <mpi.h>

#include <functional>
#include <string>
#include <vector>

namespace splinewave::internal {

/// Runs `work` on rank 0 alone. If it throws, every rank throws.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

std::string text_of_first_rank(MPI_Comm communicator, std::string text);

/// The values of all ranks, in the order of the ranks. Each rank passes equally many.
std::vector<double> gather_from_all(MPI_Comm communicator, const std::vector<double> &values);

} // namespace splinewave::internal
