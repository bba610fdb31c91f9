#include "space/boundary/diffuse_absorption.h"

#include "base/bounded_least_squares.h"

#include <boost/math/tools/roots.hpp>

namespace splinewave::internal {

namespace {

constexpr double best_admittance = 1 / 1.567;

double real_admittance(double coefficient) {
  if (coefficient == 0 || coefficient >= diffuse_absorption(best_admittance))
    return coefficient == 0 ? 0 : best_admittance;
  return boost::math::tools::bisect([&](double y) { return diffuse_absorption(y) - coefficient; },
                                    0., best_admittance,
                                    boost::math::tools::eps_tolerance<double>(44))
      .first;
}

struct Target {
  double omega;
  double coefficient;
  double weight;
};

/// Each band, three points between each two, and an octave beyond both ends.
std::vector<Target> targets_for(const std::vector<double> &omegas, std::vector<double> wanted) {
  for (double &coefficient : wanted)
    coefficient = std::clamp(coefficient, 1e-4, diffuse_absorption(best_admittance));
  std::vector<Target> targets;
  const auto add = [&](double omega, double coefficient, double weight) {
    targets.push_back({omega, coefficient, weight / (coefficient + 0.05)});
  };
  for (std::size_t i = 0; i < omegas.size(); ++i) {
    add(omegas[i], wanted[i], 3);
    for (int k = 1; k < 4 && i + 1 < omegas.size(); ++k)
      add(omegas[i] * std::pow(omegas[i + 1] / omegas[i], k / 4.),
          wanted[i] * std::pow(wanted[i + 1] / wanted[i], k / 4.), 1);
  }
  for (int k = 1; k <= 4; ++k) {
    add(omegas.front() / std::exp2(k / 4.), wanted.front(), 0.3);
    add(omegas.back() * std::exp2(k / 4.), wanted.back(), 0.3);
  }
  return targets;
}

std::vector<Rational> branches_for(const std::vector<double> &omegas, double quality) {
  const double low = omegas.front() / M_SQRT2;
  const double high = omegas.back() * M_SQRT2;
  std::vector<Rational> branches = {{1}, {0, {{-low, low}}}, {1, {{-high, -high}}}};
  const double octaves = std::log2(omegas.back() / omegas.front());
  const int gaps = std::clamp<int>(std::lround(2 * octaves), 1, most_bands);
  for (int k = 0; k <= gaps; ++k) {
    const double omega = omegas.front() * std::exp2(octaves * k / gaps);
    const Complex place = std::polar(omega, std::acos(-0.5 / quality));
    branches.push_back({0, {{place, omega / quality * place / Complex(0, place.imag())}}});
  }
  return branches;
}

Rational fit_branches(const std::vector<Rational> &branches, const std::vector<Target> &targets) {
  constexpr double damping = 0.5;
  constexpr double step = 1e-7;
  const Eigen::Index m = targets.size();
  const Eigen::Index n = branches.size();
  Eigen::MatrixXcd values(m, n);
  for (Eigen::Index i = 0; i < m; ++i)
    for (Eigen::Index j = 0; j < n; ++j)
      values(i, j) = branches[j].at({0, targets[i].omega});
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(n);
  Dense slopes = Dense::Zero(m + n, n);
  slopes.bottomRows(n).diagonal().setConstant(damping);
  for (int round = 0; round < 60; ++round) {
    Eigen::VectorXd misses = Eigen::VectorXd::Zero(m + n);
    for (Eigen::Index i = 0; i < m; ++i) {
      const Complex y = values.row(i).cwiseProduct(weights.transpose()).sum();
      const double found = diffuse_absorption(y);
      misses(i) = targets[i].weight * (targets[i].coefficient - found);
      for (Eigen::Index j = 0; j < n; ++j)
        slopes(i, j) =
            targets[i].weight * (diffuse_absorption(y + step * values(i, j)) - found) / step;
    }
    weights = nonnegative_least_squares(slopes, slopes * weights + misses);
  }
  Rational sum = {0};
  for (Eigen::Index j = 0; j < n; ++j) {
    sum.constant += weights(j) * branches[j].constant;
    for (const Pole &pole : branches[j].poles)
      if (weights(j) > 0)
        sum.poles.push_back({pole.place, weights(j) * pole.residue});
  }
  return sum;
}

} // namespace

double diffuse_absorption(Complex admittance) {
  const double a = admittance.real();
  const double b = admittance.imag();
  if (a <= 0)
    return 0;
  const double size = std::norm(admittance);
  // The formula cancels on a very soft wall, where its series needs one term.
  if (size > 1e8)
    return 8 * a / (3 * size);
  const double angle_over_b = b == 0 ? 1 / (a + size) : std::atan(b / (a + size)) / b;
  return 8 * a * (1 - a * std::log1p((1 + 2 * a) / size) + (a * a - b * b) * angle_over_b);
}

Rational admittance_for_absorption(const std::vector<double> &omegas,
                                   const std::vector<double> &coefficients) {
  if (std::equal(coefficients.begin() + 1, coefficients.end(), coefficients.begin()))
    return {real_admittance(coefficients[0])};
  const std::vector<Target> targets = targets_for(omegas, coefficients);
  Rational best;
  double least = HUGE_VAL;
  for (const double quality : {2., 2.8, 4.}) {
    const Rational fit = fit_branches(branches_for(omegas, quality), targets);
    double error = 0;
    for (std::size_t i = 0; i < omegas.size(); ++i)
      error =
          std::max(error, std::abs(diffuse_absorption(fit.at({0, omegas[i]})) - coefficients[i]));
    if (error < least - 0.02) {
      best = fit;
      least = error;
    }
  }
  return best;
}

} // namespace splinewave::internal
