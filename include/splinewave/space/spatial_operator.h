#pragma once

#include <mpi.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace dealii {
class IndexSet;
namespace TrilinosWrappers {
class SparseMatrix;
}
} // namespace dealii

namespace splinewave {

namespace internal {
class SpatialMatrices;
}

/// The entries of a spatial vector that this rank owns, in the order of their global indices.
using LocalVector = std::vector<double>;

/**
 * The matrices of M U'' + C U' + K U = F, which is all that the solvers know of space.
 *
 * A Discretization supplies one that is matrix-free. A caller with other equations builds one from
 * assembled matrices. Copies are cheap and share their data. All products are collective.
 */
class SpatialOperator {
public:
  using Matrix = dealii::TrilinosWrappers::SparseMatrix;

  /**
   * Copies a caller's matrices. All are symmetric, with the same contiguous rows on each rank. M is
   * positive definite; K and C are positive semidefinite. `damping` may be null.
   *
   * The unknowns in `fixed` get no equation: they are zero, or follow SystemData::fixed_values.
   * List Dirichlet and constrained degrees of freedom there.
   */
  SpatialOperator(const Matrix &mass, const Matrix &stiffness, const dealii::IndexSet &fixed,
                  const Matrix *damping = nullptr);

  MPI_Comm communicator() const;
  /// The number of unknowns on all ranks, fixed ones included.
  std::uint64_t size() const;
  std::size_t locally_owned_size() const;
  /// The positions of the fixed unknowns in a LocalVector, ascending.
  const std::vector<unsigned int> &fixed_unknowns() const;
  /// For each variable of SolverState::memory, the positions in a LocalVector that it has a value
  /// for, ascending. All ranks have the same number of variables: none without a matched layer,
  /// a Q, or a wall that depends on the frequency. Collective.
  std::vector<std::vector<unsigned int>> memory_unknowns() const;

  LocalVector mass_times(const LocalVector &x) const;
  LocalVector damping_times(const LocalVector &x) const;
  LocalVector stiffness_times(const LocalVector &x) const;

  /// @cond internal
  explicit SpatialOperator(std::shared_ptr<const internal::SpatialMatrices> implementation);
  const internal::SpatialMatrices &implementation() const { return *matrices; }
  /// @endcond

private:
  std::shared_ptr<const internal::SpatialMatrices> matrices;
};

} // namespace splinewave
