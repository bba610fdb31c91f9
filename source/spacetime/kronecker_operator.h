#pragma once

#include "algebra/spatial_matrices.h"
#include "time/time_matrices.h"

#include <optional>

namespace splinewave::internal {

/// The time matrices for the terms of an equation.
TimeMatrices time_matrices(const TimeForms &forms, Formulation formulation,
                           const SpatialMatrices &matrices,
                           Direction direction = Direction::forward);

/// `count` rows of a time matrix from `first_row` on, as they mix the columns of a MultiVector.
ColumnMix transposed_rows(const BandMatrix &matrix, unsigned int first_row, unsigned int count);

/**
 * The system of one slab, without a matrix: the sum over the terms of algebra/term.h of their time
 * matrix (x) their spatial matrix. With damping alone, that is A (x) M + B (x) K + D (x) C.
 *
 * One loop over the cells applies M and K, and multiplies each row by the time matrices just before
 * the first cell that needs it. Each further term has a loop of its own. A long slab goes through
 * in panels of columns, so the work arrays stay in the cache.
 */
class KroneckerOperator {
public:
  /// `matrices` must outlive this object.
  KroneckerOperator(const SpatialMatrices &matrices, const TimeForms &forms,
                    Formulation formulation);

  const SpatialMatrices &in_space() const { return matrices; }
  const TimeMatrices &in_time() const { return time; }
  MultiVector vector() const { return matrices.layout.vector(time.size()); }

  /// The fixed rows of `src` take part, and those of `dst` are zero. Collective.
  void vmult(MultiVector &dst, const MultiVector &src) const;

  /// Becomes its transpose. The spatial matrices are symmetric, so only in_time() changes.
  void transpose();
  /// Those from before the last transpose().
  const TimeMatrices &transposed_in_time() const { return other_time.value(); }

private:
  /// Some rows of the time matrices.
  struct Panel {
    unsigned int first_column;
    unsigned int width;
    ColumnMix of_mass;
    ColumnMix of_stiffness;
    std::vector<ColumnMix> of_terms;
  };

  std::vector<Panel> panels_of(const TimeMatrices &time) const;

  const SpatialMatrices &matrices;
  TimeForms forms;
  TimeMatrices time;
  std::optional<TimeMatrices> other_time;
  std::vector<Panel> panels;
  mutable MultiVector work;
};

} // namespace splinewave::internal
