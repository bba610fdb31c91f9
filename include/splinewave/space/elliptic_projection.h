#pragma once

#include <splinewave/space/discretization.h>

namespace splinewave {

/// A function of the point with its gradient.
template <int dim>
struct DifferentiableFunction {
  std::function<double(const dealii::Point<dim> &)> value;
  std::function<dealii::Tensor<1, dim>(const dealii::Point<dim> &)> gradient;
};

/**
 * The unknowns of the elliptic projection u_h of u, equation (59) of Ferrari and Perugia:
 *
 *     int k grad(u_h - u) . grad v dx = 0   for all v of the space that vanish where it is fixed,
 *
 * in the quadrature of the stiffness matrix. On Dirichlet boundaries u_h interpolates u. If there
 * are none, it keeps the integral of m u. The projection of a function of space and time is this
 * one at each time. Collective.
 */
template <int dim>
LocalVector elliptic_projection(const Discretization<dim> &space,
                                const DifferentiableFunction<dim> &u);

} // namespace splinewave
