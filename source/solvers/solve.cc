#include <splinewave/solvers/solve.h>

namespace splinewave {

template <int dim>
Solution<dim> solve(const Discretization<dim> &space, const SplineSpace &time,
                    const WaveData<dim> &data, const SolverSettings &settings) {
  std::vector<Slab> slabs;
  solve_in_slabs(space, time, data, settings,
                 [&](const Solution<dim> &piece) { slabs.push_back(piece.slabs().front()); });
  return {space, std::move(slabs)};
}

template Solution<1> solve(const Discretization<1> &, const SplineSpace &, const WaveData<1> &,
                           const SolverSettings &);
template Solution<2> solve(const Discretization<2> &, const SplineSpace &, const WaveData<2> &,
                           const SolverSettings &);
template Solution<3> solve(const Discretization<3> &, const SplineSpace &, const WaveData<3> &,
                           const SolverSettings &);

} // namespace splinewave
