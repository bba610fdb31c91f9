#pragma once

#include "solvers/sweep/splitting.h"

namespace splinewave::internal {

/**
 * Puts the cells into batches and gives each stored row a place, so that most nodes of a batch lie
 * side by side and need no gathering.
 *
 * 1. A run is a chain of cells along their first direction, joined by whole faces.
 * 2. Run after run, the rows without a place get one, node by node and within a node cell by cell.
 *    The last node of each line is the first of the next cell, so it lies one place further on.
 * 3. A batch is consecutive cells of a run. What is too short for that joins other such cells.
 * 4. On several ranks, the batches with ghost or derived rows form the rim, which comes after an
 *    eighth of the others. So there is work to do while each of its two exchanges is under way.
 *
 * In a structured patch, a run finds the face that it shares with the last run already in that
 * order. Any other mesh is still served, with more nodes to gather.
 */
struct CellOrder {
  CellOrder(const Splitting &splitting, unsigned int lanes);

  /// The cells of each batch, at most one for each lane.
  std::vector<std::vector<unsigned int>> batches;
  /// The first batch of the rim, and the one after its last. On one rank it has all.
  std::array<std::size_t, 2> rim;
  /// Of each stored row.
  std::vector<unsigned int> places;
};

} // namespace splinewave::internal
