#include <splinewave/error.h>
#include <splinewave/solvers/solver.h>

#include "base/collective.h"
#include "base/message.h"
#include "solvers/input_checks.h"
#include "solvers/prepared_solver.h"

namespace splinewave {

using namespace internal;

/// One run on a PreparedSolver of its own.
class Solver::Implementation {
public:
  Implementation(SpatialOperator matrices, SplineSpace time, SystemData given,
                 SolverSettings settings)
      : data(checked_input(matrices.implementation().layout, time, std::move(given), settings)),
        prepared(std::move(matrices), std::move(time), std::move(settings), data),
        state(prepared.start(data)) {}

  SystemData data;
  PreparedSolver prepared;
  SolverState state;
};

Solver::Solver(SpatialOperator matrices, SplineSpace time, SystemData data, SolverSettings settings)
    : implementation(std::make_unique<Implementation>(std::move(matrices), std::move(time),
                                                      std::move(data), std::move(settings))) {}

Solver::Solver(Solver &&) noexcept = default;
Solver &Solver::operator=(Solver &&) noexcept = default;
Solver::~Solver() = default;

const SolverPlan &Solver::plan() const {
  return implementation->prepared.plan();
}

const SolverState &Solver::state() const {
  return implementation->state;
}

bool Solver::finished() const {
  return state().elements == implementation->prepared.time.n_elements();
}

Slab Solver::advance() {
  if (finished())
    throw InputError("Solver::advance", "the final time has been reached");
  Slab slab = implementation->prepared.advance(implementation->data, implementation->state);
  if (finished())
    implementation->prepared.release();
  return slab;
}

void Solver::resume(SolverState state) {
  const Layout &layout = implementation->prepared.matrices.implementation().layout;
  collectively(layout.communicator(), [&] {
    if (state.elements > implementation->prepared.time.n_elements())
      throw InputError("SolverState", "it lies beyond the final time");
    if (state.adaptation.stride == 0 || !(state.adaptation.peak >= 0))
      throw InputError("SolverState::adaptation", "it needs a stride and a peak");
    check_vector(state.value, layout.n_owned(), "SolverState::value");
    check_vector(state.velocity, layout.n_owned(), "SolverState::velocity");
    const Memory &memory = implementation->state.memory;
    if (state.memory.size() != memory.size())
      throw InputError("SolverState::memory",
                       message("it has ", state.memory.size(), " variables where the equation has ",
                               memory.size()));
    for (std::size_t k = 0; k < memory.size(); ++k)
      check_vector(state.memory[k], memory[k].size(), "SolverState::memory");
  });
  if (implementation->prepared.settings.time_tolerance == 0)
    state.adaptation.stride = 1;
  implementation->state = std::move(state);
}

} // namespace splinewave
