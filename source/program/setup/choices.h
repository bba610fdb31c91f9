#pragma once

#include "io/parameters/parameters.h"

#include <mpi.h>

namespace splinewave::internal {

/**
 * What must be chosen before the model is built, as overrides for with_choices(). Collective.
 *
 * The band of a Q runs from 1/25 to 6/5 of the data's highest frequency. That comes from a model of
 * degree 1 without the loss.
 */
std::vector<std::string> choose_open_entries(const Parameters &parameters, MPI_Comm communicator);

} // namespace splinewave::internal
