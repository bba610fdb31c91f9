#pragma once

#include "time/quadrature.h"

#include <Eigen/Core>

#include <array>
#include <optional>

namespace splinewave::internal {

/// The squared integrals that make up the norms of one function.
struct SquaredNorms {
  enum Part {
    value,
    velocity,
    gradient,
    acceleration,
    flux_divergence,
    velocity_gradient,
    final_value,
    final_velocity,
    final_gradient,
    n_parts
  };
  std::array<double, n_parts> of = {};
};

/// One cell times one time element, at the points of a tensor-product grid.
struct GridGeometry {
  /// Quadrature weights in space.
  Eigen::ArrayXd weights;
  Eigen::ArrayXd wave_speed;
  /// Column `dim * j + k` holds the derivative of grid coordinate j by x_k.
  Eigen::ArrayXXd inverse_jacobian;
  double duration = 0;
};

/// A function on that grid, with a row for each point and a column for each time.
struct Samples {
  Eigen::ArrayXXd value;
  /// Derivatives, where they are known.
  std::optional<Eigen::ArrayXXd> velocity;
  std::optional<std::vector<Eigen::ArrayXXd>> gradient;
};

/// Differentiates and integrates the polynomial through Samples. The first coordinate of the grid
/// runs fastest, and the last time is the end of the element.
class CellNorms {
public:
  /// Derivatives leave out the `dropped` highest Legendre modes along their direction.
  CellNorms(unsigned int dim, const Rule &space, const Rule &time, unsigned int dropped);

  Eigen::ArrayXXd velocity(const GridGeometry &cell, const Eigen::ArrayXXd &f) const;
  std::vector<Eigen::ArrayXXd> gradient(const GridGeometry &cell, const Eigen::ArrayXXd &f) const;

  void add(const GridGeometry &cell, const Samples &f, bool second_derivatives,
           SquaredNorms &sums) const;

private:
  Eigen::ArrayXXd along(unsigned int direction, const Eigen::ArrayXXd &f) const;

  unsigned int dim;
  Eigen::MatrixXd space_derivative;
  Eigen::MatrixXd time_derivative;
  Eigen::VectorXd time_weights;
};

} // namespace splinewave::internal
