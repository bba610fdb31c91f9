#pragma once

#include "base/collective.h"
#include "io/mesh/file_mesh.h"

#include <filesystem>
#include <memory>
#include <unordered_map>

namespace splinewave::internal {

/**
 * What lets a reader take one rank's share of the nodes and elements of a file, and jump over the
 * rest. The file is mapped into memory, and pages that were read are given back.
 *
 * In a text file the jump is over lines. Each rank counts the line ends in some blocks of the file,
 * and all get the counts, so that none has to search more than a block for a line.
 */
class FilePart {
public:
  /// Collective.
  FilePart(const std::filesystem::path &path, MPI_Comm communicator);

  std::string_view bytes() const { return {mapping.get(), size}; }
  /// Where the line starts that comes `count` after the one at `position`, or else the file's end.
  std::size_t after_lines(std::size_t position, std::uint64_t count);
  /// Tells that all before `position` has been read.
  void passed(std::size_t position);

  /// One of this rank's share, with its place among all.
  void add_node(std::uint64_t tag, std::uint64_t number, const Position &position);
  /// The index in the mesh for the tag of a node that an element has.
  unsigned int index_of(std::uint64_t tag);
  /// Gives the mesh those nodes, from the ranks that have read them. Collective.
  void fetch_nodes(FileMesh &mesh);

  const MPI_Comm communicator;

private:
  struct Node {
    std::uint64_t tag;
    std::uint64_t number;
    Position position;
  };
  std::uint64_t count_line_ends(std::size_t from, std::size_t to);

  std::size_t size = 0;
  std::shared_ptr<char> mapping;
  std::size_t last_release = 0;
  std::size_t block_size = 0;
  /// For each block, and for the end.
  std::vector<std::uint64_t> lines_before;
  std::vector<Node> listed;
  std::unordered_map<std::uint64_t, unsigned int> indices;
};

} // namespace splinewave::internal
