#pragma once

#include "algebra/spatial_matrices.h"
#include "algebra/tensor_cells.h"

namespace splinewave::internal {

/**
 * Chooses the cells that a sweep takes implicitly, so that the others set its step.
 *
 * A cell alone vibrates with a squared frequency of about the sum over its directions of
 * (stiffness factor / mass factor) times the top eigenvalue of the unit line. Leapfrog needs steps
 * in proportion to the root of the largest such sum that stays explicit. A box above that limit
 * gives up its stiffest directions until the rest is below, and any other cell gives up all. One
 * direction leaves short lines of unknowns to solve for, and more leave a sparse matrix with fill.
 *
 * Each cell adds what it would cost to a histogram over the limit, and the limit with the least
 * total cost wins. If AddedMass is cheaper still, no cell is implicit.
 */
class StiffCells {
public:
  /// What may be done about them.
  enum class Remedy { any, implicit_cells, added_mass };

  /// A step longer than `longest_step` is of no use. The mass must be lumped. Collective.
  StiffCells(const SpatialMatrices &matrices, double longest_step, Remedy remedy = Remedy::any);

  /// A bit for each direction of a cell of K that is implicit.
  unsigned int implicit_directions(const TensorCells &cells, std::size_t cell) const;

  /// An estimate of the step that the explicit part allows, up to the longest.
  double step;
  /// The stability limit of the explicit part, or zero if the cells alone do not tell it. No mode
  /// is faster than the fastest cell, and a block of equal cells has one that is as fast.
  double exact_step = 0;
  /// Estimates for one step in single precision, on all ranks together.
  double seconds_per_step;
  double implicit_bytes = 0;
  /// The factor by which the implicit cells raise the number of sweeps.
  double more_sweeps = 1;
  /// The largest squared frequency over that of the explicit part.
  double stiffness_ratio = 1;
  /// If set, the mass on the owned rows with which a sweep steps.
  std::optional<std::vector<double>> raised_mass;

private:
  void choose_implicit_cells(const SpatialMatrices &matrices, double longest_step, bool allowed);
  std::array<double, 3> squared_frequencies(const TensorCells &cells, std::size_t cell) const;
  void find_exact_step(const SpatialMatrices &matrices);

  double line_eigenvalue = 0;
  double limit;
};

} // namespace splinewave::internal
