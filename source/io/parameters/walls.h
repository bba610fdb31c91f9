#pragma once

#include "io/parameters/entry.h"

#include <splinewave/space/impedance.h>

namespace splinewave::internal {

/// One piece of Boundary/Impedance or Boundary/Absorption.
struct Wall {
  /// The name of the entry.
  std::string entry;
  /// Ids or Gmsh names, as written. None stands for every boundary that no entry names.
  std::vector<std::string> boundaries;
  Impedance impedance;
  /// Those of a table or of the bands. None for a single number.
  std::vector<double> frequencies = {};

  /// "floor, 3", or "all others".
  std::string label() const;
};

/// "wall: 12; 3, 4: panel.csv; 40"
std::vector<Wall> read_impedances(Entry &entry);

/// "floor: 0.02, 0.06, 0.14; 0.1", with one coefficient for all `bands` or one for each.
std::vector<Wall> read_absorption(Entry &entry, const std::vector<double> &bands);

} // namespace splinewave::internal
