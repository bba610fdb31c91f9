#pragma once

#include "spacetime/kronecker_operator.h"

namespace splinewave::internal {

/**
 * The operator without C, written as E (x) P + F (x) Q with a positive definite P that can be
 * inverted. All calls are collective, on single columns whose fixed rows are zero.
 *
 *     solve-free:  E = A,  P = M,        F = B,        Q = K    with a lumped mass
 *     shifted:     E = B,  P = s M + K,  F = A - s B,  Q = M    with s near 3 / h_t^2
 */
class Pencil {
public:
  virtual ~Pencil() = default;

  /// Returns E and F.
  virtual std::pair<BandMatrix, BandMatrix> reinit(const TimeMatrices &time) = 0;
  /// dst += Q x.
  virtual void add_product(Block &dst, const Block &x) const = 0;
  /// x = P^-1 b, to a relative residual of `reduction` or better.
  virtual void solve(Block &x, const Block &b, double reduction) = 0;
};

std::unique_ptr<Pencil> solve_free_pencil(const Operator &space);
/// Solves by one factorisation if `direct`, and else by multigrid CG.
std::unique_ptr<Pencil> shifted_pencil(const Operator &space, bool direct);

} // namespace splinewave::internal
