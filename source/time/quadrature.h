#pragma once

#include <vector>

namespace splinewave::internal {

/// A quadrature rule on (0, 1).
struct Rule {
  std::vector<double> points;
  std::vector<double> weights;
};

/// The Gauss rule for the weight exp(-decay s), exact up to degree 2 n_points - 1 (Remark 3.1 of
/// the paper). `decay` is the element length over the final time; 0 gives Gauss-Legendre.
Rule gauss_rule(unsigned int n_points, double decay = 0);

} // namespace splinewave::internal
