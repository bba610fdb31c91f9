#pragma once

#include <splinewave/space/discretization.h>
#include <splinewave/spacetime/slab.h>

namespace splinewave {

/**
 * The computed wave as a function of space and time, on one slab or on consecutive ones.
 *
 * All calls are collective. A time outside the slabs or a point outside the mesh is an InputError.
 * A point that only rounding or the straight faces of a curved wall leave outside is moved onto the
 * mesh, here as for receivers and sources, and AdditionalData::notice is told.
 */
template <int dim>
class Solution {
public:
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  Solution(Discretization<dim> space, std::vector<Slab> slabs);

  const Discretization<dim> &space() const { return discretization; }
  const std::vector<Slab> &slabs() const { return pieces; }
  double start() const { return pieces.front().time().start(); }
  double end() const { return pieces.back().time().end(); }
  /// The slab that holds `t`: the earlier one where two meet.
  const Slab &slab_at(double t) const;

  /// Vectors of the DoFHandler, with constraints and ghosts filled in, as DataOut takes them.
  Vector value(double t) const;
  Vector velocity(double t) const;
  Vector acceleration(double t) const;

  /// Each of these calls searches the mesh. Receivers serves many points or times.
  double value(const dealii::Point<dim> &x, double t) const;
  double velocity(const dealii::Point<dim> &x, double t) const;
  double acceleration(const dealii::Point<dim> &x, double t) const;

  /// The integral of (m U_t^2 + k |grad U|^2) / 2.
  double energy(double t) const;

private:
  Discretization<dim> discretization;
  std::vector<Slab> pieces;
};

namespace internal {
struct PointWeights;
}

/// Points that are located once and then sampled cheaply. Every rank passes the same points.
template <int dim>
class Receivers {
public:
  Receivers(const Discretization<dim> &space, const std::vector<dealii::Point<dim>> &points);

  /// A time derivative of the solution as `result[time][point]`, on every rank.
  std::vector<std::vector<double>> sample(const Solution<dim> &solution,
                                          const std::vector<double> &times,
                                          unsigned int derivative = 0) const;
  /// The same on rank 0, and nothing on the others, which then handle only their own points.
  std::vector<std::vector<double>> gather(const Solution<dim> &solution,
                                          const std::vector<double> &times,
                                          unsigned int derivative = 0) const;

  /// @cond internal
  const Discretization<dim> &space() const { return discretization; }
  const internal::PointWeights &implementation() const { return *weights; }
  /// @endcond

private:
  Discretization<dim> discretization;
  std::shared_ptr<const internal::PointWeights> weights;
};

} // namespace splinewave
