#pragma once

#include <splinewave/space/discretization.h>
#include <splinewave/spacetime/system_data.h>

namespace splinewave {

/// The data of m U_tt + m sigma U_t - div(k grad U) = F as functions. All sources add up to F.
template <int dim>
struct WaveData {
  /// profile(x) signal(t). The profile is evaluated once, so this costs far less than `source`.
  struct SeparableSource {
    Field<dim> profile;
    TimeFunction signal;
  };

  /// signal(t) delta(x - location).
  struct PointSource {
    dealii::Point<dim> location;
    TimeFunction signal;
  };

  Field<dim> initial_value = 0.;
  Field<dim> initial_velocity = 0.;
  Field<dim> source = 0.;
  std::vector<SeparableSource> separable_sources = {};
  std::vector<PointSource> point_sources = {};
  Field<dim> dirichlet_value = 0.;
  /// The flux k dU/dn.
  Field<dim> neumann_value = 0.;
};

/// Interpolates the initial and Dirichlet values, and integrates the sources in space. Collective.
template <int dim>
SystemData discretize(const Discretization<dim> &space, const WaveData<dim> &data,
                      double initial_time = 0);

} // namespace splinewave
