#pragma once

#include "solvers/plan.h"

#include <optional>

namespace splinewave::internal {

/**
 * What a run keeps so that its slabs can be visited backwards, within Plan::history_mb.
 *
 * It is the recursive checkpointing of Griewank (1992), with even spacing. A pass over some slabs
 *
 * - keeps the start of each if they all fit, and as many of the last slabs as fit besides;
 * - or else fills half of the room with evenly spaced starts.
 *
 * A slab that is missing takes a new pass from the last start before it, in the room that is left.
 * A pass keeps two starts even without room, so the memory grows at most with the logarithm of the
 * number of slabs. All ranks decide alike.
 */
class History {
public:
  struct Entry {
    std::size_t number;
    SolverState start;
    std::optional<Slab> slab;
  };

  /// Collective.
  History(const SolverState &start, const Plan &plan, MPI_Comm communicator);

  /// Around each slab of the run, with the stride that it took.
  void begin_slab(const SolverState &start);
  void end_slab(const Slab &slab, unsigned int stride, bool is_last);

  bool empty() const { return strides.empty(); }
  /// Takes out the last slab with its start. `repeat` solves the slab after a state, and moves the
  /// state on.
  Entry take_last(const std::function<Slab(SolverState &)> &repeat);

private:
  void begin_pass(std::size_t first, std::size_t end);
  void keep(const Slab &slab, bool is_last);

  /// In bytes, on the fullest rank: the budget, a start, and one column of a slab.
  double budget;
  double start_bytes;
  double column_bytes;
  /// The stride of each slab that has not been taken out.
  std::vector<unsigned int> strides;
  std::vector<Entry> entries;

  /// Of the present pass.
  std::size_t first_of_pass = 0;
  std::size_t end_of_pass = 0;
  std::size_t next = 0;
  std::size_t spacing = 1;
  double room_for_slabs = 0;
};

} // namespace splinewave::internal
