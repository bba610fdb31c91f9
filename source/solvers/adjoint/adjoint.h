#pragma once

#include "algebra/point_rows.h"
#include "solvers/run.h"

namespace splinewave::internal {

/// The derivative of a function J by the traces: `values[i][k]` at `times[i]` and point k.
struct AdjointSource {
  const PointWeights &points;
  const std::vector<double> &times;
  const std::vector<std::vector<double>> &values;
};

/// Told of Lambda, and of the W of a spatial matrix A as find_operand() numbers and defines them.
/// Both are expanded. A change of A changes J by minus the sum of Lambda . dA W over all calls.
using Correlate = std::function<void(std::size_t part, const MultiVector &multiplier,
                                     const MultiVector &operand)>;

/**
 * Solves the transposed scheme backwards through the slabs of a finished run, and uses up its
 * history. Returns the derivatives of J by the signals of the separable loads. Collective.
 *
 * TimeMatrices says why that is a run like any other. For each slab:
 *
 * 1. The samples r_i in it give the loads sum of r_i phi(t_i) at their points.
 * 2. The system gives the change, and Lambda is that plus o times the value at the slab's end.
 * 3. A trace also reads the slab's initial value, with the weight 1 - o . phi(t_i). That is a kick:
 *    a momentum that enters the slab before as M v_0 does. With a lumped mass it joins the
 * velocity. Otherwise it stays a load, which spares a solve with M.
 *
 * At second order the kick carries the whole momentum: o is zero, and a slab takes K (b . Lambda).
 */
std::vector<TimeFunction> solve_adjoint(Run &run, const AdjointSource &source,
                                        const Correlate &correlate);

} // namespace splinewave::internal
