#pragma once

#include "io/parameters/parameters.h"

#include <string>
#include <string_view>
#include <vector>

namespace splinewave::internal {

/**
 * What a checkpoint must agree on, as about fifty short lines of ASCII, "entry = checksum".
 *
 * Spelling, spacing, the location of files and the entries that are declared free to change do not
 * change it. The contents of input files do: the ranks read them together.
 *
 * An entry at its default has no line, apart from a closed list. So a new entry leaves the
 * fingerprints of existing checkpoints as they are, as long as its default keeps the results.
 */
std::string problem_fingerprint(const Parameters &parameters,
                                MPI_Comm communicator = MPI_COMM_SELF);

/// The entries in which two fingerprints differ, such as "Time/Degree".
std::vector<std::string> changed_entries(std::string_view before, std::string_view now);

} // namespace splinewave::internal
