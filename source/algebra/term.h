#pragma once

#include "algebra/summand.h"
#include "time/law.h"

namespace splinewave::internal {

/**
 * The equation is a sum of terms, each a law in time acting on a symmetric spatial matrix. With s
 * for the time derivative, and u and v for the trial and the test function, they are
 *
 *     law            matrix                                 from
 *     s^2 + sigma s  M = int m u v                          space/cell_matrices.cc
 *     1              K = int k grad u . grad v              space/cell_matrices.cc
 *     s              C = int m (sigma(x) - sigma) u v       space/cell_matrices.cc
 *                      + int over absorbing faces m c u v   space/boundary/boundary.cc
 *
 * where sigma is the part of the damping that is the same everywhere. A matched layer adds its
 * rates to sigma(x), and these terms with the factors of space/boundary/matched_layer.h:
 *
 *     1              int m a(x) u v                         space/cell_matrices.cc
 *     1/s, 1/s^2     int m a(x) u v                         space/cell_matrices.cc
 *                      + sum_d int k b_d(x) d_d u d_d v
 *     1/(s + r)      sum_d int k b_d(x) d_d u d_d v         space/cell_matrices.cc
 *
 * There is one of the last kind for each level r of the layer, and its matrix is not definite. A
 * wall has the admittance Y, and a constant Q has a few rates r with the weights w(x):
 *
 *     s Y(s)         int over the wall m c u v              space/boundary/walls.cc
 *     1/(s + r)      int r w k grad u . grad v              space/constant_q.h, for a displacement
 *     s/(s + r)      int r (sigma - r) w m u v              space/constant_q.h, for a pressure
 *
 * Inside a matched layer, their files say what else these add.
 *
 * Every equation has the first two, and one loop over the cells applies both, so they are members
 * of SpatialMatrices. All others are in its list of Terms. The solvers loop over that list, and
 * know no entry of it by name.
 */
struct Term {
  Law law;
  /// The matrix is the sum of their masses and stiffnesses. A rank may have none.
  Summands summands;
};

} // namespace splinewave::internal
