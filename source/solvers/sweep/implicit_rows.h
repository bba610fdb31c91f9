#pragma once

#include "solvers/sweep/sparse_force.h"

#include <functional>

namespace splinewave::internal {

/**
 * The rows of thin cells in a leapfrog step, in double precision.
 *
 * Their implicit matrices A_j act on the mean y = (u_next + 2 u + u_last) / 4 instead of u, which
 * is the trapezoidal rule and stable for any step. So does the diagonal spring P. With the
 * increment d = u - u_last, the explicit force f and W = M + step C / 2, a step solves
 *
 *     (4 W / step^2 + P + sum of gain_j A_j) y = 4 W u / step^2 + f - C d / step - past of the A_j,
 *
 * and the next increment is d + 4 (y - u). The matrix is factorised once, by sparse Cholesky.
 *
 * A patch of such rows that lies on one rank is solved there. Patches that cross ranks are solved
 * on all of them alike, after one sum. All calls are collective.
 */
class ImplicitRows {
public:
  /// The equations are multiplied by `unit`.
  ImplicitRows(const Splitting &splitting, double unit);
  ~ImplicitRows();

  /// Whether any rank has such rows.
  bool exist() const { return on_some_rank; }
  /// With the diagonal of C on the owned rows.
  void set_step(double step, const std::vector<double> &damping_of_row);

  /// The values that the owners have, on all rows of this system.
  std::vector<double> collect(const std::function<double(unsigned int row)> &of_owned_row) const;
  /// Sets the state of a memory variable from a vector on the owned rows.
  void set_memory(unsigned int variable, const MultiVector &state);

  /// Takes the explicit forces on the owned rows, with zeros on the others, and uses them up.
  void step(std::vector<double> &forces);

  /// For each row of this system, the owned row behind it or `foreign`.
  std::vector<unsigned int> rows;
  static constexpr unsigned int foreign = ~0U;
  std::vector<double> value;
  std::vector<double> increment;
  std::vector<SparseForce> shares;

private:
  struct Factor;

  void sum_shared(std::vector<double> &values) const;

  MPI_Comm communicator;
  double unit;
  bool on_some_rank;
  /// The rows of patches that cross ranks come first.
  std::size_t n_shared = 0;
  std::vector<double> mass;
  std::vector<double> spring;
  /// The factors of u and of d on the right-hand side.
  std::vector<double> of_value;
  std::vector<double> of_increment;
  std::unique_ptr<Factor> factor;
};

} // namespace splinewave::internal
