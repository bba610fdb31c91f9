#pragma once

#include "space/cell_medium.h"

namespace splinewave::internal {

/// What damping, the layers and a Q make of the medium at one point after the other: the factors of
/// its m and k in M, in K, and in the further terms of algebra/term.h.
template <int dim>
class PointTerms {
public:
  explicit PointTerms(const Space<dim> &space);

  /// Moves to the cell that `medium` is on.
  void reinit(const Cell<dim> &cell, const CellMedium<dim> &medium);
  /// Whether the factors are the same all over that cell, if the medium is.
  bool is_plain() const { return !damped && !matched && !loss; }
  /// Whether they depend on the wave speed there, which they then do linearly.
  bool follows_speed() const { return damped; }

  /// Sets the members below.
  void evaluate(const dealii::Point<dim> &x, const Medium &here);

  /// The damping with that of a damping layer.
  double sigma = 0;
  double of_mass = 1;
  double of_stiffness = 1;
  /// Relative to those two.
  std::vector<MatchedLayer::Fraction> fractions;

  /// The first is the damping, less `uniform_sigma`.
  std::vector<Law> laws;
  const double uniform_sigma;
  std::optional<ConstantQ> loss;

private:
  const Space<dim> &space;
  Position centre = {};
  bool damped = false;
  bool matched = false;
};

/// The gradient of the unit cell's coordinates along one axis. Round-off is set to zero, so that a
/// box adds nothing to its other directions.
template <int dim>
dealii::Tensor<1, dim> along_axis(const dealii::Tensor<2, dim> &inverse_jacobian,
                                  unsigned int axis) {
  dealii::Tensor<1, dim> column;
  for (unsigned int d = 0; d < dim; ++d)
    if (std::abs(inverse_jacobian[d][axis]) > 1e-12 * inverse_jacobian[d].norm())
      column[d] = inverse_jacobian[d][axis];
  return column;
}

} // namespace splinewave::internal
