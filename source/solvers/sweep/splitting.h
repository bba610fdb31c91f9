#pragma once

#include "solvers/sweep/stiff_cells.h"

namespace splinewave::internal {

/// K or a term of a negative power, or a part of one, as entries on the stored rows.
struct SparseShare {
  Law law;
  /// The number of its first variable in the Memory.
  unsigned int first_variable;
  Entries entries;
};

/// The same on one cell.
struct CellShare {
  const TensorCells *cells;
  unsigned int cell;
  /// As in Splitting::explicit_shares.
  unsigned int share;
};

/// Sorts the matrices of an equation with a lumped mass by how a leapfrog step takes them.
struct Splitting {
  /// Collective. `matrices` must outlive this object.
  Splitting(const SpatialMatrices &matrices, const StiffCells &stiff);

  /// The longest stable step, from the top eigenvalue of the explicit part of K. Collective.
  double stable_step() const;

  struct Cell {
    /// The first is that of K.
    std::vector<CellShare> shares;
    unsigned int implicit_directions;
  };

  const SpatialMatrices &matrices;
  std::vector<Cell> cells;
  /// Both have K and then each term of a negative power. The explicit ones hold what lies in no
  /// cell, and what implicit rows take from fixed ones. The implicit ones are on free owned and
  /// ghost rows.
  std::vector<SparseShare> explicit_shares;
  std::vector<SparseShare> implicit_shares;
  /// On the owned rows: the mass, and the diagonal of the terms with the law 1.
  std::vector<double> mass;
  std::vector<double> spring;

private:
  void sort_summands(const StiffCells &stiff);
  void assemble_implicit_cells();

  double exact_step;
  bool has_added_mass;
};

} // namespace splinewave::internal
