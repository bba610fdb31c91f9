#pragma once

#include <mpi.h>

#include <functional>
#include <string>

namespace splinewave::internal {

/// Runs `work` on rank 0 alone. If it throws, every rank throws.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

std::string text_of_first_rank(MPI_Comm communicator, std::string text);

} // namespace splinewave::internal
