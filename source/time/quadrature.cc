#include "time/quadrature.h"

#include <Eigen/Dense>

#include <cmath>

namespace splinewave::internal {
namespace {

using Eigen::ArrayXd;

/// Golub and Welsch: the rule of the orthogonal polynomials with the given Jacobi matrix.
Rule from_recurrence(const ArrayXd &diagonal, const ArrayXd &off_diagonal, double total_weight) {
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> jacobi;
  jacobi.computeFromTridiagonal(diagonal.matrix(), off_diagonal.matrix());
  Rule rule;
  for (Eigen::Index i = 0; i < diagonal.size(); ++i) {
    rule.points.push_back(jacobi.eigenvalues()[i]);
    rule.weights.push_back(total_weight * std::pow(jacobi.eigenvectors()(0, i), 2));
  }
  return rule;
}

Rule gauss_legendre(unsigned int n_points) {
  ArrayXd off_diagonal(n_points - 1);
  for (unsigned int k = 1; k < n_points; ++k)
    off_diagonal[k - 1] = 0.5 * k / std::sqrt(4. * k * k - 1);
  return from_recurrence(ArrayXd::Constant(n_points, 0.5), off_diagonal, 1);
}

} // namespace

// Stieltjes' procedure on a Gauss-Legendre rule that resolves the weight to round-off.
Rule gauss_rule(unsigned int n_points, double decay) {
  if (decay == 0)
    return gauss_legendre(n_points);
  const unsigned int n_fine = n_points + 8 + static_cast<unsigned int>(std::abs(decay));
  const Rule fine = gauss_legendre(n_fine);
  const Eigen::Map<const ArrayXd> s(fine.points.data(), n_fine);
  const ArrayXd w = Eigen::Map<const ArrayXd>(fine.weights.data(), n_fine) * (-decay * s).exp();

  ArrayXd diagonal(n_points);
  ArrayXd norms(n_points + 1);
  norms[0] = std::sqrt(w.sum());
  ArrayXd previous = ArrayXd::Zero(n_fine);
  ArrayXd current = ArrayXd::Constant(n_fine, 1 / norms[0]);
  for (unsigned int k = 0; k < n_points; ++k) {
    diagonal[k] = (w * s * current.square()).sum();
    const ArrayXd next = (s - diagonal[k]) * current - norms[k] * previous;
    norms[k + 1] = std::sqrt((w * next.square()).sum());
    previous = current;
    current = next / norms[k + 1];
  }
  return from_recurrence(diagonal, norms.segment(1, n_points - 1), w.sum());
}

} // namespace splinewave::internal
