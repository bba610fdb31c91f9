#include "base/bounded_least_squares.h"

#include <Eigen/QR>

namespace splinewave::internal {

namespace {

using Eigen::VectorXd;

/// Appends a small multiple of each column's length as a diagonal.
Dense with_ridge(const Dense &a) {
  Dense stacked = Dense::Zero(a.rows() + a.cols(), a.cols());
  stacked.topRows(a.rows()) = a;
  for (Eigen::Index j = 0; j < a.cols(); ++j)
    stacked(a.rows() + j, j) = std::max(1e-10 * a.col(j).norm(), 1e-100);
  return stacked;
}

VectorXd padded(const VectorXd &b, Eigen::Index size) {
  VectorXd longer = VectorXd::Zero(size);
  longer.head(b.size()) = b;
  return longer;
}

/// Moves the free entries of x to their best values that are not negative, and fixes some at zero.
void settle(const Dense &a, const VectorXd &b, std::vector<Eigen::Index> &free, VectorXd &x) {
  while (!free.empty()) {
    const VectorXd best = damped_least_squares(a(Eigen::all, free), b);
    double share = 1;
    Eigen::Index blocking = -1;
    for (Eigen::Index k = 0; k < best.size(); ++k)
      if (const double now = x(free[k]); best(k) < 0 && now < share * (now - best(k))) {
        share = now / (now - best(k));
        blocking = k;
      }
    for (Eigen::Index k = 0; k < best.size(); ++k)
      x(free[k]) = k == blocking ? 0 : std::max(0., (1 - share) * x(free[k]) + share * best(k));
    if (blocking < 0)
      return;
    free.erase(free.begin() + blocking);
  }
}

} // namespace

VectorXd damped_least_squares(const Dense &a, const VectorXd &b) {
  return least_squares(with_ridge(a), padded(b, a.rows() + a.cols()));
}

VectorXd nonnegative_least_squares(const Dense &a, const VectorXd &b) {
  const VectorXd lengths = a.colwise().norm().cwiseMax(1e-300);
  VectorXd x = VectorXd::Zero(a.cols());
  std::vector<Eigen::Index> free;
  for (Eigen::Index round = 0; round < 30 * std::min(a.rows(), a.cols()); ++round) {
    VectorXd descent = (a.transpose() * (b - a * x)).cwiseQuotient(lengths);
    for (const Eigen::Index j : free)
      descent(j) = 0;
    Eigen::Index steepest = 0;
    if (descent.maxCoeff(&steepest) <= 1e-12 * b.norm())
      break;
    free.push_back(steepest);
    settle(a, b, free, x);
  }
  return x;
}

VectorXd least_squares_within(const Dense &a, const VectorXd &b, const Dense &g) {
  const Eigen::Index n = a.cols();
  const Eigen::HouseholderQR<Dense> qr(with_ridge(a));
  const Dense r = qr.matrixQR().topRows(n).triangularView<Eigen::Upper>();
  const VectorXd c = (qr.householderQ().transpose() * padded(b, a.rows() + n)).head(n);
  const Dense dual = divide(r.transpose(), g.transpose());
  return divide(r, c + dual * nonnegative_least_squares(dual, -c));
}

} // namespace splinewave::internal
