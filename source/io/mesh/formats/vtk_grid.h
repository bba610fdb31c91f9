#pragma once

#include "io/mesh/formats/formats.h"

#include <functional>

namespace splinewave::internal {

/// An unstructured grid as both of VTK's formats hold it, or one piece of it.
struct VtkGrid {
  struct CellArray {
    std::string name;
    bool has_integer_type;
    std::function<std::vector<double>()> values;
  };

  /// x, y and z of each point.
  std::vector<double> points;
  std::vector<double> connectivity;
  /// For each cell, where its points end in `connectivity`.
  std::vector<double> ends;
  std::vector<double> types;
  /// Those of one component.
  std::vector<CellArray> arrays;
};

/**
 * The cells of all pieces, with the ids of one cell array as their groups.
 *
 * Points at the same place are merged if there are several pieces, or if no two cells share a
 * point, as in files written for viewing.
 */
FileMesh to_file_mesh(const std::vector<VtkGrid> &pieces, const MeshFile &file);

} // namespace splinewave::internal
