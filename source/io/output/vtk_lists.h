#pragma once

#include <string>
#include <utility>
#include <vector>

namespace splinewave::internal {

/// The .pvtu file that names the one file with the pieces of all ranks.
std::string list_of_pieces(const std::string &file);

/// The .pvd file of snapshots, each given by its time and the name of its file.
std::string list_of_snapshots(const std::vector<std::pair<double, std::string>> &snapshots);

} // namespace splinewave::internal
