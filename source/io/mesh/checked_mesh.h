#pragma once

#include "io/mesh/file_mesh.h"
#include "io/mesh/labels.h"

#include <limits>

namespace splinewave::internal {

/// The corners of a face in ascending order, filled up with `no_index`.
using FaceKey = std::array<unsigned int, 4>;
constexpr unsigned int no_index = std::numeric_limits<unsigned int>::max();

FaceKey face_key(std::vector<unsigned int> corners);

struct CheckedCell : FileElement {
  bool inverted = false;
  unsigned int material = 0;
  /// The id of each face of the shape, or `no_index` inside the mesh.
  std::array<unsigned int, 6> boundary_ids{};
};

/// A conforming mesh of one dimension, whose cells are distinct, valid and no pyramids.
struct CheckedMesh {
  unsigned int dimension = 0;
  std::vector<Position> nodes;
  std::vector<CheckedCell> cells;
  bool curved = false;
  Labels boundaries{"boundary", {}, {}};
  Labels materials{"material", {}, {}};
  std::vector<std::string> notices;

  CellMap map_of(const FileElement &cell) const;
  /// "element 7 at (0.5, 2)"
  std::string describe(const FileElement &cell) const;
};

/// Repairs what can be repaired, with a notice, and refuses the rest.
CheckedMesh check_mesh(FileMesh file, unsigned int dimension);

/// The step of check_mesh() that connects the cells and labels the boundary by `faces`.
void label_boundary(CheckedMesh &mesh, const std::vector<FileElement> &faces,
                    const std::map<unsigned int, std::string> &names);

/// The step of check_mesh() that gives each cell one material.
void label_materials(CheckedMesh &mesh, const std::map<unsigned int, std::string> &names);

} // namespace splinewave::internal
