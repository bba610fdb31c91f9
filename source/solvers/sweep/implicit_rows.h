#pragma once

#include "solvers/sweep/sparse_force.h"

#include <functional>
#include <optional>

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
 * Each patch of such rows is solved on one rank, the owner of its first row. The rows of a patch
 * that crosses ranks are ghosts there, so a step has two exchanges among those ranks alone. All
 * calls are collective.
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

  /// Takes the explicit forces on `rows`, and replaces them by the new values.
  void step(std::vector<double> &on_rows);

  /// The owned rows that are implicit, wherever they are solved.
  std::vector<unsigned int> rows;
  /// On the rows of this rank's system.
  std::vector<double> value;
  std::vector<double> increment;
  std::vector<SparseForce> shares;

private:
  struct Factor;

  /// From the owned rows of `exchange`.
  std::vector<double> fetch() const;
  void solve(std::vector<double> forces);

  MPI_Comm communicator;
  double unit;
  bool on_some_rank;
  /// Its ghosts are the rows of other ranks in this rank's patches.
  std::optional<Layout> reach;
  mutable MultiVector exchange;
  /// For each row of the system, that of `reach`.
  std::vector<unsigned int> places;
  std::vector<double> mass;
  std::vector<double> spring;
  /// The factors of u and of d on the right-hand side.
  std::vector<double> of_value;
  std::vector<double> of_increment;
  std::unique_ptr<Factor> factor;
};

} // namespace splinewave::internal
