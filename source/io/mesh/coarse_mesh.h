#pragma once

#include "io/mesh/checked_mesh.h"

namespace splinewave::internal {

/// A positively oriented cell with its corners in deal.II's order: a cell of the file, or a piece.
struct CoarseCell {
  /// The index of the CheckedCell.
  unsigned int parent;
  unsigned int material;
  std::vector<unsigned int> vertices;
  /// Where the vertices lie on the parent's reference cell.
  std::vector<Position> reference;

  /// Takes the same vertices in another order.
  void reorder(const std::vector<unsigned int> &new_vertices);
};

/// A mesh of simplices only, or of lines, quadrilaterals or hexahedra only.
struct CoarseMesh {
  /// All are in use.
  std::vector<Position> vertices;
  std::vector<CoarseCell> cells;
  std::map<FaceKey, unsigned int> boundary_ids;
  /// The map of each parent, if any is curved.
  std::vector<CellMap> maps;
};

/// Mixed shapes and prisms must be split, and simplices if there is a reason against them. The mesh
/// then gets a notice. Collective, as is the count.
bool decide_split(CheckedMesh &mesh, const std::string &against_simplices);
std::size_t count_coarse_cells(const CheckedMesh &mesh, bool split);

/// With `split`, each cell becomes one quadrilateral or hexahedron for each of its corners.
CoarseMesh make_coarse_mesh(const CheckedMesh &mesh, bool split);

} // namespace splinewave::internal
