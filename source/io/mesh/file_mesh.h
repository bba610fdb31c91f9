#pragma once

#include "base/message.h"
#include "io/mesh/cell_map.h"
#include "io/mesh/labels.h"

#include <splinewave/error.h>

#include <mpi.h>

#include <cstdint>
#include <limits>
#include <map>
#include <string_view>

namespace splinewave::internal {

constexpr unsigned int no_index = std::numeric_limits<unsigned int>::max();

/// The tags of physical groups, in ascending order.
using Groups = std::vector<unsigned int>;

/// Keeps the order, and refuses more than the limit.
void add_group(Groups &groups, unsigned int tag);

struct FileElement {
  const Shape *shape;
  /// Its number in the file, for messages.
  std::uint64_t tag;
  /// Indices of FileMesh::nodes, in the order of the shape's nodes.
  std::vector<unsigned int> nodes;
  Groups groups;
};

CellMap map_through(const std::vector<Position> &nodes, const FileElement &element);

/// What a mesh file says, before its geometry is checked: elements of every dimension.
struct FileMesh {
  /// These ranks each hold a stretch of the elements, in the file's order, with their nodes.
  MPI_Comm communicator = MPI_COMM_SELF;
  /// On several ranks, the place of each node in the file, ascending.
  std::vector<std::uint64_t> node_numbers;
  std::vector<Position> nodes;
  std::vector<FileElement> elements;
  /// For each dimension, the names of its groups by their tags.
  std::array<std::map<unsigned int, std::string>, 4> names;
  /// Groups of the boundary faces whose corners are all among these nodes.
  std::map<unsigned int, std::vector<unsigned int>> node_sets;
  std::vector<std::string> notices;

  /// The tag of a group that has a name, in any letter case, and no number.
  unsigned int tag_of_name(unsigned int dimension, const std::string &name);
  bool has_name(unsigned int dimension, const std::string &name) const;

private:
  std::array<std::map<std::string, unsigned int>, 4> tags_of_names;
};

/// The caller that knows the file puts its name before the cause.
template <typename... Parts>
[[noreturn]] void refuse_mesh_file(const Parts &...parts) {
  throw InputError("Mesh/File", message(parts...));
}

void check_nodes_exist(const FileMesh &file);
/// Refuses a file whose highest elements have another dimension. Collective.
void check_dimension(const FileMesh &file, unsigned int dimension);

} // namespace splinewave::internal
