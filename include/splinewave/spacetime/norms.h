#pragma once

#include <splinewave/spacetime/solution.h>

#include <deal.II/base/tensor.h>

#include <array>

namespace splinewave {

/// A function to compare a Solution with. Derivatives that are left out are taken numerically.
template <int dim>
struct ExactSolution {
  Field<dim> value = 0.;
  std::optional<Field<dim>> velocity = std::nullopt;
  std::function<dealii::Tensor<1, dim>(const dealii::Point<dim> &, double t)> gradient = {};
};

/// The norms of a function U, where ||.|| is that of L2 over space and time and c the wave speed.
/// The equation numbers are those of Ferrari and Perugia.
struct Norms {
  double l2;              ///< ||U||
  double time_derivative; ///< ||U_t||
  double gradient;        ///< ||c grad U||
  double energy;          ///< (56): the root of ||U_t||^2 + ||c grad U||^2
  double h1;              ///< (76): ||U_t|| + ||c grad U||
  /// (76): ||U_tt|| + ||div(c^2 grad U)|| + ||c grad U_t||, taken cell by cell. It is NaN unless
  /// `second_derivatives` is set.
  double h2;

  /// The first four again, over space alone, at the last time.
  double final_l2;
  double final_time_derivative;
  double final_gradient;
  double final_energy;
};

/**
 * Measures a Solution against an exact one, in one go or slab by slab.
 *
 *     ErrorNorms<dim> norms({exact_value});
 *     norms.add(solution);
 *     const double relative_error = norms.error().h1 / norms.exact().h1;
 *
 * With the default ExactSolution, which is zero, error() gives the norms of the solution itself.
 *
 * Each cell and time element has degree + 4 quadrature points a direction. A numerical derivative
 * is that of the polynomial through these points. It is three orders more accurate than the
 * solution, costs no further evaluation, and never reaches across a face or a breakpoint.
 */
template <int dim>
class ErrorNorms {
public:
  struct AdditionalData {
    /// Also computes Norms::h2.
    bool second_derivatives = false;
    /// For an exact solution that the mesh barely resolves. At most 16.
    unsigned int extra_quadrature_points = 0;
  };

  explicit ErrorNorms(ExactSolution<dim> exact = {}, const AdditionalData &data = {});

  /// Takes in slabs that start where those added before end. Collective.
  void add(const Solution<dim> &solution);

  /// The norms of the exact solution minus the computed one, over all that was added.
  Norms error() const;

  /// The norms of the exact solution over the same times.
  Norms exact() const;

  /// How far numerical derivatives may have moved each entry of error(): its change when they are
  /// taken two orders lower. This errs on the safe side for a smooth exact solution.
  Norms uncertainty() const;

  /// The squared integrals behind the norms. Store them to go on in another run.
  using State = std::array<double, 28>;
  const State &state() const { return sums; }
  void resume(const State &state) { sums = state; }

private:
  ExactSolution<dim> reference;
  AdditionalData options;
  State sums;
};

} // namespace splinewave
