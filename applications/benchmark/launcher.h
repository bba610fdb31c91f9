#pragma once

#include <string>
#include <vector>

namespace splinewave::benchmark {

/// Replaces this process by this program on so many ranks, however few the cores are. It must not
/// have started MPI itself, but may be the child of one that has.
[[noreturn]] void become_ranks(unsigned int ranks, const std::vector<std::string> &arguments);

} // namespace splinewave::benchmark
