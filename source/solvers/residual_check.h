#pragma once

#include "spacetime/kronecker_operator.h"

namespace splinewave::internal {

/**
 * Judges the residual of a slab.
 *
 * A few equations with huge entries can make up most of the right-hand side, and the relative
 * residual then says nothing of the others. So the tolerance must hold in three senses:
 *
 * - for the relative residual itself;
 * - for the same with the first equations in time weighted down, if they lie on short elements,
 *   where the initial velocity enters with one over their length;
 * - for the residual over the size of its spatial row, relative to the solution. A Dirichlet value
 *   enters with the stiffness of the cell next to it, which a thin cell makes huge.
 *
 * The last is far weaker than the first on ordinary meshes. All calls are collective.
 */
class ResidualCheck {
public:
  /// `matrix` must outlive this object.
  ResidualCheck(const KroneckerOperator &matrix, const SplineSpace &time, double tolerance);

  /// For the transposed system, whose first equations are the last.
  void transpose() { std::swap(column_weights, other_weights); }

  struct Verdict {
    /// The norm over that of the right-hand side.
    double relative;
    /// How many times too large the residual is. At most 1 passes.
    double excess;
    /// A reduction of the norm that is sure to remove the excess.
    double reduction;
    /// Whether the excess is in the last sense, which counts once the others hold.
    bool by_rows;
  };

  /// Of a residual, in the three senses.
  struct Norms {
    double plain;
    double weighted;
    double by_rows;
    double of_solution;
  };

  /// Adds up the squares of a residual that comes some rows at a time.
  class Meter {
  public:
    /// Also measures `solution` if it is given. Both arguments must outlive this object.
    explicit Meter(const ResidualCheck &check, const MultiVector *solution = nullptr);
    void operator()(std::size_t first_row, std::size_t count, const double *rows);
    Norms norms() const;

  private:
    const ResidualCheck &check;
    const MultiVector *solution;
    /// Of each column, and then the same with the weights of the rows.
    std::vector<double> squares;
    double solution_square = 0;
  };

  /// Of the right-hand side itself, which has the norms `initial`.
  Verdict first_verdict(const Norms &initial) const;
  Verdict judge(const Norms &initial, const Norms &now) const;

private:
  const Layout &layout;
  double tolerance;
  std::vector<double> column_weights;
  std::vector<double> other_weights;
  /// One over the size of each row, and zero if it is fixed.
  std::vector<double> row_weights;
  double largest_row_weight = 0;
};

} // namespace splinewave::internal
