#pragma once

#include "algebra/spatial_matrices.h"

namespace splinewave::internal {

/// The spatial problems that one cycle solves together: shift M + K + the further terms.
struct Modes {
  /// Each takes a pair of columns.
  std::vector<Complex> shifts;
  /// Whether there is one real shift instead, on a single column.
  bool real = false;

  unsigned int columns() const { return real ? 1 : 2 * shifts.size(); }
  double least_modulus() const;
};

/// The factors that the matrices have in a mode. The laws are taken at the root of its shift.
Combination<Complex> factors_of(const SpatialMatrices &matrices, Complex shift);

/**
 * Smooths all modes at once: by cell_inverses() where there are any, and else by the diagonal.
 *
 * Write A for the matrix of a mode and W for that approximate inverse. A step is
 *
 *     x += weight W (b - A x).
 *
 * Ten steps of the power method estimate the top of the spectrum of W A. The weights are one over
 * the zeros of the Chebyshev polynomial on the upper half of that spectrum.
 *
 * Complex modes on the diagonal take GMRES steps instead. Where such a shift resonates with the
 * mesh, any fixed weight amplifies some waves (Elman, Ernst and O'Leary 2001). These steps form
 * (W A)^i W (b - A x) for i = 0 to 3, and add the combination that leaves the least residual.
 *
 * A skewed cell, such as a piece of a tetrahedron, is far from the box that stands in for it, so
 * the spectrum is wide. Such a mesh takes six GMRES steps, or for a real shift four Chebyshev
 * steps.
 *
 * Calls are collective.
 */
class Smoother {
public:
  /// `matrices` must outlive this object.
  Smoother(const SpatialMatrices &matrices, const Modes &modes);

  /// Improves x by the usual number of steps times `rounds`. `defect` is work space.
  void smooth(MultiVector &x, const MultiVector &b, MultiVector &defect, unsigned int rounds,
              bool from_zero) const;
  /// defect = A x - b.
  void find_defect(MultiVector &defect, const MultiVector &x, const MultiVector &b) const;

private:
  bool by_gmres() const { return (!inverses || matrices.skewed) && columns > 1; }
  void invert_diagonal(const Modes &modes);
  void estimate_spectrum();
  void chebyshev_steps(MultiVector &x, const MultiVector &b, MultiVector &defect,
                       unsigned int steps, bool from_zero) const;
  void gmres_steps(MultiVector &x, const MultiVector &b, MultiVector &defect, bool from_zero) const;
  /// x += weights times the approximate inverse of `source`, or x is set to that.
  void relax(MultiVector &x, const MultiVector &source, const std::vector<double> &weights,
             bool add) const;

  const SpatialMatrices &matrices;
  unsigned int columns;
  Combination<Shifts> factors;
  std::unique_ptr<const Summand> inverses;
  /// Where there are no cell inverses.
  MultiVector inverse_diagonal;
  /// For Chebyshev steps: the end of each column's spectrum.
  std::vector<double> top;
  /// For GMRES steps: the Krylov vectors.
  mutable std::vector<MultiVector> powers;
};

} // namespace splinewave::internal
