#pragma once

#include "base/position.h"

#include <functional>
#include <optional>
#include <string>

namespace splinewave::internal {

struct FileMesh;

/// The section "Mesh" of a parameter file, and what else decides the mesh.
struct MeshSettings {
  /// With both of these and `file` empty, the unit cube with boundary ids 0 to 2 dim - 1.
  std::string generator;
  std::string arguments;
  /// A path that opens from the working directory. It excludes a generator.
  std::string file;
  /// The cell data of a VTK file that hold its ids, if their name does not tell.
  std::string id_array;

  /// Whether each rank holds only its part of the file. By default its size decides.
  std::optional<bool> in_parts;
  unsigned int refinements = 0;
  /// It may throw an InputError.
  std::function<bool(const Position &)> refine_where;
  unsigned int local_refinements = 0;

  unsigned int degree = 3;
  /// If so, simplices lower it to the highest that they have, and are not split for it.
  bool degree_is_default = false;
  bool lumped = false;
  /// Splits simplices whatever the degree.
  bool split = false;
  /// If set, it takes the place of a file or a generator.
  std::function<FileMesh()> cells;

  /// A mesh of more cells than this, over all ranks, is refused before it is made.
  double most_cells = 2e9;
  /// So is one that needs more bytes on one rank. Zero stands for the rank's share of what this
  /// machine and the limits of the process allow.
  double most_bytes = 0;
};

} // namespace splinewave::internal
