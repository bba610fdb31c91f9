#pragma once

#include "base/box_tree.h"
#include "io/mesh/file_mesh.h"

namespace splinewave::internal {

/// The corners of a face in ascending order, filled up with `no_index`.
using FaceKey = std::array<unsigned int, 4>;

FaceKey face_key(std::vector<unsigned int> corners);

struct CheckedCell : FileElement {
  /// Its place among the cells of the file.
  std::uint64_t number = 0;
  /// A rank, or -1.
  int owner = 0;
  bool inverted = false;
  unsigned int material = 0;
  /// The id of each face of the shape, or `no_index` inside the mesh.
  std::array<unsigned int, 6> boundary_ids{};
};

/// A conforming mesh of one dimension, whose cells are distinct, valid and no pyramids. On several
/// ranks, each has its own cells and the ghosts that share a node with them, by their numbers.
struct CheckedMesh {
  MPI_Comm communicator = MPI_COMM_SELF;
  int rank = 0;
  /// As in FileMesh.
  std::vector<std::uint64_t> node_numbers;
  unsigned int dimension = 0;
  std::vector<Position> nodes;
  std::vector<CheckedCell> cells;
  /// Of the maps of all cells, or 1 if none is curved.
  unsigned int order = 1;
  Labels boundaries{"boundary", {}, {}};
  Labels materials{"material", {}, {}};
  std::vector<std::string> notices;

  bool owns(const CheckedCell &cell) const { return cell.owner == rank; }
  Box box_of(const FileElement &cell) const;
  CellMap map_of(const FileElement &cell) const { return map_through(nodes, cell); }
  /// "element 7 at (0.5, 2)"
  std::string describe(const FileElement &cell) const;
};

/// Repairs what can be repaired, with a notice, and refuses the rest. Collective, as are its steps.
CheckedMesh check_mesh(FileMesh file, unsigned int dimension);

/// The step of check_mesh() that connects the cells, and labels the boundary by `faces` and by the
/// names and node sets of `file`.
void label_boundary(CheckedMesh &mesh, const std::vector<FileElement> &faces, const FileMesh &file);

/// The step of check_mesh() that looks for bodies that overlap or touch.
void notice_unjoined_cells(CheckedMesh &mesh);

/// The step of check_mesh() that gives each cell one material.
void label_materials(CheckedMesh &mesh, const std::map<unsigned int, std::string> &names);

} // namespace splinewave::internal
