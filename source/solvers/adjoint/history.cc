#include "solvers/adjoint/history.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "spacetime/slab_data.h"

#include <cmath>

namespace splinewave::internal {

History::History(const SolverState &start, const Plan &plan, MPI_Comm communicator)
    : budget(plan.history_mb * megabyte / size_of(communicator)),
      column_bytes(max_over(communicator, 8. * start.value.size())) {
  double memory_bytes = 0;
  for (const std::vector<double> &variable : start.memory)
    memory_bytes += 8. * variable.size();
  start_bytes = 2 * column_bytes + max_over(communicator, memory_bytes);
  begin_pass(0, plan.slabs);
}

void History::begin_pass(std::size_t first, std::size_t end) {
  double room = budget;
  for (const Entry &entry : entries)
    room -=
        start_bytes + (entry.slab ? column_bytes * entry.slab->implementation().change.width() : 0);
  next = first_of_pass = first;
  end_of_pass = end;
  const double count = end - first;
  room_for_slabs = room - count * start_bytes;
  spacing =
      room_for_slabs >= 0 ? 1 : std::ceil(count / std::max(2., std::floor(room / start_bytes / 2)));
}

void History::begin_slab(const SolverState &start) {
  // A slab that failed has left its start.
  if (!entries.empty() && entries.back().number == next)
    entries.pop_back();
  if ((next - first_of_pass) % spacing == 0 || next + 1 == end_of_pass)
    entries.push_back({next, start, std::nullopt});
}

void History::keep(const Slab &slab, bool is_last) {
  const double bytes = column_bytes * (slab.implementation().change.width() + 1);
  const double slabs_after = end_of_pass - 1. - next;
  if (entries.back().number == next && (is_last || slabs_after * bytes <= room_for_slabs))
    entries.back().slab = slab;
  ++next;
}

void History::end_slab(const Slab &slab, unsigned int stride, bool is_last) {
  strides.push_back(stride);
  keep(slab, is_last);
}

History::Entry History::take_last(const std::function<Slab(SolverState &)> &repeat) {
  if (entries.back().number + 1 < strides.size() || !entries.back().slab) {
    const std::size_t first = entries.back().number;
    SolverState state = std::move(entries.back().start);
    entries.pop_back();
    for (begin_pass(first, strides.size()); next < end_of_pass;) {
      state.adaptation.stride = strides[next];
      begin_slab(state);
      const bool is_last = next + 1 == end_of_pass;
      keep(repeat(state), is_last);
    }
  }
  Entry last = std::move(entries.back());
  entries.pop_back();
  strides.pop_back();
  return last;
}

} // namespace splinewave::internal
