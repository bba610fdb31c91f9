#pragma once

#include <cstdint>
#include <string>

namespace splinewave::internal {

/// The bounds on meshes, as doc/limits.md lists them.
namespace mesh_limits {
constexpr std::uint64_t file_bytes = std::uint64_t{2} << 30;
/// The memory that reading a file takes.
constexpr double bytes_of_file_byte = 8;
constexpr std::int64_t group_tag = 2'147'483'647;
constexpr std::size_t groups_of_entity = 64;
/// Keeps the volume of a cell and its square within the range of a double.
constexpr double coordinate = 1e30;
constexpr unsigned int simplex_degree = 2;

/// Uniform and local refinements together: the depth of a p4est tree.
constexpr unsigned int levels(unsigned int dimension) {
  return dimension == 3 ? 18 : 29;
}
} // namespace mesh_limits

/// Refuses a mesh by its size, before it is made.
struct MeshBudget {
  unsigned int dimension;
  unsigned int degree;
  unsigned int ranks;
  double most_cells;
  double most_unknowns;
  double most_bytes;
  /// Whether the coarse cells are spread over the ranks too.
  bool in_parts = false;

  void check_file(std::uint64_t file_bytes) const;
  /// Unless the mesh is in parts, every rank holds all coarse cells, and all others too if it is
  /// not `distributed`.
  void check_cells(const std::string &entry, double coarse_cells, double cells,
                   bool distributed) const;
  /// Blames `entry` if the coarse cells are too many, and Mesh/Refinements if their children are.
  void check_coarse_cells(const std::string &entry, double coarse_cells, unsigned int refinements,
                          bool distributed) const;
};

} // namespace splinewave::internal
