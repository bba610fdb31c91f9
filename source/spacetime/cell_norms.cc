#include "spacetime/cell_norms.h"

#include <Eigen/Dense>

namespace splinewave::internal {
namespace {

using Eigen::ArrayXXd;
using Eigen::Map;
using Eigen::MatrixXd;

/// Takes values at points in (0, 1) to the derivative of their truncated Legendre series.
MatrixXd differentiation_matrix(const std::vector<double> &points, unsigned int dropped) {
  const Eigen::Index n = points.size();
  const Eigen::ArrayXd x = 2 * Map<const Eigen::ArrayXd>(points.data(), n) - 1;
  ArrayXXd values = ArrayXXd::Ones(n, n);
  ArrayXXd slopes = ArrayXXd::Zero(n, n);
  values.col(1) = x;
  slopes.col(1) = 1;
  for (Eigen::Index k = 1; k + 1 < n; ++k) {
    values.col(k + 1) = ((2 * k + 1.) * x * values.col(k) - k * values.col(k - 1)) / (k + 1.);
    slopes.col(k + 1) = slopes.col(k - 1) + (2 * k + 1.) * values.col(k);
  }
  slopes.rightCols(dropped) = 0;
  return 2 * slopes.matrix() * values.matrix().inverse();
}

} // namespace

CellNorms::CellNorms(unsigned int dim, const Rule &space, const Rule &time, unsigned int dropped)
    : dim(dim), space_derivative(differentiation_matrix(space.points, dropped)),
      time_derivative(differentiation_matrix(time.points, dropped)),
      time_weights(Map<const Eigen::VectorXd>(time.weights.data(), time.weights.size())) {}

ArrayXXd CellNorms::along(unsigned int direction, const ArrayXXd &f) const {
  const Eigen::Index n = space_derivative.rows();
  ArrayXXd result(f.rows(), f.cols());
  if (direction == 0) {
    Map<MatrixXd>(result.data(), n, f.size() / n).noalias() =
        space_derivative * Map<const MatrixXd>(f.data(), n, f.size() / n);
    return result;
  }
  const Eigen::Index stride = direction == 1 ? n : n * n;
  for (Eigen::Index first = 0; first < f.size(); first += stride * n)
    Map<MatrixXd>(result.data() + first, stride, n).noalias() =
        Map<const MatrixXd>(f.data() + first, stride, n) * space_derivative.transpose();
  return result;
}

ArrayXXd CellNorms::velocity(const GridGeometry &cell, const ArrayXXd &f) const {
  return f.matrix() * time_derivative.transpose() / cell.duration;
}

std::vector<ArrayXXd> CellNorms::gradient(const GridGeometry &cell, const ArrayXXd &f) const {
  std::vector<ArrayXXd> components(dim, ArrayXXd::Zero(f.rows(), f.cols()));
  for (unsigned int j = 0; j < dim; ++j) {
    const ArrayXXd on_grid = along(j, f);
    for (unsigned int k = 0; k < dim; ++k)
      components[k] += on_grid.colwise() * cell.inverse_jacobian.col(dim * j + k);
  }
  return components;
}

void CellNorms::add(const GridGeometry &cell, const Samples &f, bool second_derivatives,
                    SquaredNorms &sums) const {
  // Adds the integral of a square to one part, and returns that over space at the last time.
  const auto integrate = [&](SquaredNorms::Part part, const ArrayXXd &g) {
    const Eigen::VectorXd over_space = (g.square().colwise() * cell.weights).colwise().sum();
    sums.of[part] += cell.duration * over_space.dot(time_weights);
    return over_space[over_space.size() - 1];
  };
  const ArrayXXd f_t = f.velocity ? *f.velocity : velocity(cell, f.value);
  std::vector<ArrayXXd> scaled_gradient = f.gradient ? *f.gradient : gradient(cell, f.value);
  sums.of[SquaredNorms::final_value] += integrate(SquaredNorms::value, f.value);
  sums.of[SquaredNorms::final_velocity] += integrate(SquaredNorms::velocity, f_t);
  for (ArrayXXd &component : scaled_gradient) {
    component.colwise() *= cell.wave_speed;
    sums.of[SquaredNorms::final_gradient] += integrate(SquaredNorms::gradient, component);
  }
  if (!second_derivatives)
    return;

  integrate(SquaredNorms::acceleration, velocity(cell, f_t));
  ArrayXXd divergence = ArrayXXd::Zero(f.value.rows(), f.value.cols());
  for (unsigned int k = 0; k < dim; ++k) {
    integrate(SquaredNorms::velocity_gradient, velocity(cell, scaled_gradient[k]));
    divergence += gradient(cell, scaled_gradient[k].colwise() * cell.wave_speed)[k];
  }
  integrate(SquaredNorms::flux_divergence, divergence);
}

} // namespace splinewave::internal
