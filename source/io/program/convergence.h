#pragma once

#include "io/input/parameters.h"
#include "io/program/command_line.h"
#include "io/program/console.h"
#include "io/program/failure.h"

#include <mpi.h>

namespace splinewave::internal {

/// Solves on ever finer meshes, prints the errors with their orders, and writes convergence.csv.
/// Collective.
void run_convergence_study(const CommandLine &command, const Parameters &parameters,
                           MPI_Comm communicator, Console &console, FailureReporter &reporter);

} // namespace splinewave::internal
