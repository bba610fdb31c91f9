#include <splinewave/error.h>
#include <splinewave/solvers/solver.h>

#include "base/collective.h"
#include "base/message.h"
#include "solvers/input_checks.h"
#include "solvers/run.h"

namespace splinewave {

using namespace internal;

Run::Run(std::shared_ptr<PreparedSolver> shared, SystemData given)
    : prepared(std::move(shared)), data(std::move(given)), state(prepared->start(data)) {
  if (prepared->settings.keeps_history)
    history.emplace(state, prepared->plan(), prepared->matrices.communicator());
}

namespace {

/// Runs at the same place, of which there is one if a slab can adapt to its run.
std::vector<Slab> advance_runs(const std::vector<Run *> &runs) {
  PreparedSolver &prepared = *runs[0]->prepared;
  std::vector<PreparedSolver::Task> tasks;
  for (Run *run : runs) {
    if (run->finished())
      throw InputError("Solver::advance", "the final time has been reached");
    if (run->history)
      run->history->begin_slab(run->state);
    tasks.push_back({run->data, run->state});
  }
  std::vector<Slab> slabs = prepared.advance(tasks);
  for (std::size_t i = 0; i < runs.size(); ++i)
    if (Run &run = *runs[i]; run.history)
      run.history->end_slab(slabs[i], prepared.last_stride(), run.finished());
  if (const Run &run = *runs[0]; run.finished() && !run.history && prepared.settings.runs == 1 &&
                                 run.prepared.use_count() == 1)
    prepared.release();
  return slabs;
}

} // namespace

Solver::Solver(SpatialOperator matrices, SplineSpace time, SystemData data,
               SolverSettings settings) {
  data = checked_input(matrices.implementation().layout, time, std::move(data), settings);
  auto prepared = std::make_shared<PreparedSolver>(std::move(matrices), std::move(time),
                                                   std::move(settings), data);
  run = std::make_unique<Run>(std::move(prepared), std::move(data));
}

Solver::Solver(std::unique_ptr<Run> run) : run(std::move(run)) {}
Solver::Solver(Solver &&) noexcept = default;
Solver &Solver::operator=(Solver &&) noexcept = default;
Solver::~Solver() = default;

Solver Solver::another_run(SystemData data) const {
  const PreparedSolver &prepared = *run->prepared;
  return Solver(std::make_unique<Run>(
      run->prepared, checked_input(prepared.matrices.implementation().layout, prepared.time,
                                   std::move(data), prepared.settings)));
}

const SolverPlan &Solver::plan() const {
  return run->prepared->plan();
}

unsigned int Solver::runs_at_a_time() const {
  return run->prepared->plan().runs_at_a_time;
}

const SolverState &Solver::state() const {
  return run->state;
}

bool Solver::finished() const {
  return run->finished();
}

Slab Solver::advance() {
  return advance_runs({run.get()})[0];
}

std::vector<Slab> Solver::advance_together(std::vector<Solver> &runs) {
  std::vector<Slab> slabs;
  for (std::size_t next = 0; next < runs.size();) {
    const Run &first = *runs[next].run;
    std::vector<Run *> batch;
    while (next < runs.size() && batch.size() < first.prepared->plan().runs_at_a_time &&
           runs[next].run->prepared == first.prepared &&
           runs[next].state().elements == first.state.elements)
      batch.push_back(runs[next++].run.get());
    for (const Slab &slab : advance_runs(batch))
      slabs.push_back(slab);
  }
  return slabs;
}

void Solver::resume(SolverState state) {
  const Layout &layout = run->prepared->matrices.implementation().layout;
  collectively(layout.communicator(), [&] {
    if (state.elements > run->prepared->time.n_elements())
      throw InputError("SolverState", "it lies beyond the final time");
    if (state.adaptation.stride == 0 || !(state.adaptation.peak >= 0))
      throw InputError("SolverState::adaptation", "it needs a stride and a peak");
    check_vector(state.value, layout.n_owned(), "SolverState::value");
    check_vector(state.velocity, layout.n_owned(), "SolverState::velocity");
    const Memory &memory = run->state.memory;
    if (state.memory.size() != memory.size())
      throw InputError("SolverState::memory",
                       message("it has ", state.memory.size(), " variables where the equation has ",
                               memory.size()));
    for (std::size_t k = 0; k < memory.size(); ++k)
      check_vector(state.memory[k], memory[k].size(), "SolverState::memory");
  });
  if (run->prepared->settings.time_tolerance == 0)
    state.adaptation.stride = 1;
  run->state = std::move(state);
  run->history.reset();
}

} // namespace splinewave
