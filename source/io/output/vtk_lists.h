#pragma once

#include "io/output/file.h"

#include <string>
#include <utility>
#include <vector>

namespace splinewave::internal {

/// The .pvtu file that joins the ranks' files from snapshot_piece().
std::string list_of_pieces(const std::vector<FileRecord> &pieces);

/// The .pvd file of snapshots, each given by its time and the name of its file.
std::string list_of_snapshots(const std::vector<std::pair<double, std::string>> &snapshots);

} // namespace splinewave::internal
