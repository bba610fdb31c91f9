#pragma once

#include <mpi.h>

#include <cstdint>
#include <string>
#include <vector>

namespace splinewave::internal {

constexpr double megabyte = 1 << 20;

/// What a control group allows all its processes together.
struct MemoryLimit {
  /// Tells the groups of a machine apart.
  std::uint64_t group;
  double bytes;
};

/// Those of this process's control group and of all around it, in version 1 or 2. A batch system
/// puts the limit on the job, some levels above its processes. `root` stands before all paths.
std::vector<MemoryLimit> memory_limits(const std::string &root = "");

/// What one more allocation of this rank may take: its share of the machine and of each control
/// group, among the ranks in that, less what it already uses, and within `ulimit`. Collective.
double unused_bytes(MPI_Comm communicator = MPI_COMM_SELF);

/// The most that this process has held at a time.
double peak_bytes();

} // namespace splinewave::internal
