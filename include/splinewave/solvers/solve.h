#pragma once

#include <splinewave/solvers/solver.h>
#include <splinewave/spacetime/solution.h>
#include <splinewave/spacetime/wave_data.h>

namespace splinewave {

/// Solves the wave equation and keeps every slab. Collective.
template <int dim>
Solution<dim> solve(const Discretization<dim> &space, const SplineSpace &time,
                    const WaveData<dim> &data, const SolverSettings &settings = {});

/// Solves the wave equation and hands each slab to `use`, so that memory stays level. Collective.
template <int dim, typename Callback>
SolverReport solve_in_slabs(const Discretization<dim> &space, const SplineSpace &time,
                            const WaveData<dim> &data, const SolverSettings &settings,
                            Callback &&use) {
  Solver solver(space.spatial_operator(), time, discretize(space, data, time.start()), settings);
  while (!solver.finished())
    use(Solution<dim>(space, {solver.advance()}));
  return solver.report();
}

} // namespace splinewave
