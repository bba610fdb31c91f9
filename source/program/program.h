#pragma once

#include "program/console.h"

#include <mpi.h>

#include <string>
#include <vector>

namespace splinewave::internal {

/// The splinewave program. Takes the arguments after its name, and returns its exit status.
int run_program(const std::vector<std::string> &arguments, MPI_Comm communicator,
                const Console::Observer &observer = {});

/// Without a launcher, Open MPI would start a daemon and probe for networks. Call before MPI_Init.
void shorten_start_of_single_process();

} // namespace splinewave::internal
