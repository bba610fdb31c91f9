#pragma once

#include "base/dense.h"

// Small least-squares problems with inequalities, after Lawson and Hanson (1974), chapter 23.
namespace splinewave::internal {

/// The x that makes a x - b least. Columns that depend on the others get small entries.
Eigen::VectorXd damped_least_squares(const Dense &a, const Eigen::VectorXd &b);

/**
 * The same among all x >= 0.
 *
 * Free the entry along which the residual falls fastest, and solve for the free ones. If one of
 * them would turn negative, go only as far as it stays at zero, fix it there, and solve again.
 */
Eigen::VectorXd nonnegative_least_squares(const Dense &a, const Eigen::VectorXd &b);

/**
 * The same among all x with g x >= 0.
 *
 * With a = Q R, c = Q^T b and e = g R^-1, the dual problem is to make e^T y + c least for y >= 0.
 * Then R x = c + e^T y.
 */
Eigen::VectorXd least_squares_within(const Dense &a, const Eigen::VectorXd &b, const Dense &g);

} // namespace splinewave::internal
