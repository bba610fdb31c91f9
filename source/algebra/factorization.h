#pragma once

#include "algebra/spatial_matrices.h"

namespace splinewave::internal {

/**
 * The lower triangles of the spatial matrices as MUMPS reads them. A fixed row has the equation
 * x = b.
 *
 * A small matrix, such as the coarsest of multigrid, would cost more in messages than in arithmetic
 * on many ranks. So only some ranks work on it, each for those up to the next.
 */
struct Triangles {
  /// Collective. `matrices` must outlive this object.
  explicit Triangles(const SpatialMatrices &matrices);

  static int count_workers(double unknowns, int ranks);

  const SpatialMatrices &matrices;
  /// The rank that works for this one, and on those all of them.
  int worker;
  std::shared_ptr<MPI_Comm> workers;
  /// The places of M and K, and then those of each term. MUMPS adds up what repeats.
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> mass;
  std::vector<double> stiffness;
  std::vector<std::vector<double>> terms;
  /// The order of elimination, on rank 0. The first factorisation finds it for the others.
  std::vector<int> order;
};

/// A symmetric factorisation of a Combination by MUMPS, real or complex. Right-hand sides and
/// solutions stay spread over the workers. All calls are collective, the destructor too.
template <typename Number>
class Factorization {
public:
  explicit Factorization(std::shared_ptr<Triangles> triangles);
  Factorization(Factorization &&) noexcept;
  ~Factorization();

  void factorize(const Combination<Number> &factors);
  /// Replaces the owned entries of `count` right-hand sides, one after the other, by those of the
  /// solutions.
  void solve(Number *values, unsigned int count = 1);

private:
  struct Instance;
  std::unique_ptr<Instance> instance;
};

} // namespace splinewave::internal
