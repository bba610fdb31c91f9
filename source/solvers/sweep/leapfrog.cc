#include "solvers/sweep/leapfrog.h"

#include "base/assertion.h"
#include "base/collective.h"

#include <algorithm>
#include <utility>

namespace splinewave::internal {

namespace {

/// Keeps the entries within the range of single precision, whatever the units of the medium.
double unit_of(const Splitting &splitting) {
  double largest = 0;
  for (const double entry : splitting.matrices.diagonals().stiffness)
    largest = std::max(largest, entry);
  largest = max_over(splitting.matrices.layout.communicator(), largest);
  return largest > 0 ? 1 / largest : 1;
}

} // namespace

template <typename Number>
Leapfrog<Number>::Leapfrog(const Splitting &splitting)
    : matrices(splitting.matrices), layout(matrices.layout), scale(unit_of(splitting)),
      cells(splitting, scale), implicit(splitting, scale), poles(matrices, cells.places, scale),
      mass(splitting.mass), spring_of_row(splitting.spring), memory(cells.memory_size),
      exchange(layout.vector()) {
  for (NumberArray<Number> *array : {&value, &momentum, &gain, &keep, &spring})
    *array = NumberArray<Number>(cells.array_size);
  for (const SparseShare &share : splitting.explicit_shares)
    if (!share.entries.empty()) {
      SparseForce &force = sparse.emplace_back(share, scale);
      sparse_rows.push_back(force.indices);
      for (unsigned int &index : force.indices)
        index = cells.places[index];
    }
  find_neighbours();
}

template <typename Number>
void Leapfrog<Number>::find_neighbours() {
  std::fill(exchange.row(layout.n_owned()), exchange.row(layout.n_stored()), 1.);
  layout.condense_squared(exchange);
  for (unsigned int row = 0; row < layout.n_owned(); ++row)
    if (exchange(row) != 0)
      sources.push_back(row);
}

/// A place without an explicit equation has no gain, so its momentum just gathers the forces.
template <typename Number>
void Leapfrog<Number>::set_step(double step) {
  tau = step;
  const std::vector<double> damping = damping_at_step(matrices, step);
  implicit.set_step(step, damping);
  poles.set_step(step);
  for (SparseForce &force : sparse)
    force.set_step(step);
  std::vector<bool> is_explicit(layout.n_owned(), true);
  for (const std::vector<unsigned int> &rows : {layout.fixed, implicit.rows})
    for (const unsigned int row : rows)
      is_explicit[row] = false;

  std::fill_n(keep.data(), cells.n_places, 1);
  damped.assign(cells.n_places / cells.kernel.lanes, 0);
  for (std::size_t row = 0; row < layout.n_owned(); ++row)
    if (is_explicit[row]) {
      const unsigned int place = cells.places[row];
      const double weight = mass[row] + tau * damping[row] / 2 + tau * tau * spring_of_row[row] / 4;
      gain[place] = tau * tau / (scale * weight);
      if (damping[row] != 0 || spring_of_row[row] != 0) {
        keep[place] = 1 - tau * damping[row] / weight;
        spring[place] = scale * spring_of_row[row];
        damped[place / cells.kernel.lanes] = 1;
      }
    }
}

template <typename Number>
kernel::Step<Number> Leapfrog<Number>::context() {
  kernel::Step<Number> step = cells.context();
  step.memory = memory.data();
  step.half_step = tau / 2;
  step.value = step.argument = step.result = value.data();
  step.momentum = momentum.data();
  step.gain = gain.data();
  step.damped = damped.data();
  step.spring = spring.data();
  step.keep = keep.data();
  return step;
}

template <typename Number>
void Leapfrog<Number>::step(const Number *force, Number *record, bool add_to_record) {
  SPLINEWAVE_ASSERT(tau > 0);
  kernel::Step<Number> arguments = context();
  arguments.listener = this;
  std::copy(cells.rim.begin(), cells.rim.end(), arguments.pauses);
  arguments.pause = [](void *listener, unsigned int which) {
    Leapfrog &self = *static_cast<Leapfrog *>(listener);
    if (which == 1)
      return self.send_momentum();
    self.receive_values();
    for (SparseForce &share : self.sparse)
      share.subtract(self.momentum.data(), self.value.data());
  };
  arguments.force = force;
  arguments.record = record;
  arguments.add_to_record = add_to_record;
  cells.kernel.step(arguments);
  receive_momentum(record);
  if (implicit.exist())
    step_implicit_rows(record);
  poles.advance(value.data(), momentum.data());
  send_values();
}

template <typename Number>
void Leapfrog<Number>::send_momentum() {
  double *const entries = exchange.row();
  for (const unsigned int row : sources)
    entries[row] = 0;
  for (std::size_t row = layout.n_owned(); row < layout.n_stored(); ++row)
    entries[row] = std::exchange(momentum[cells.places[row]], 0);
  layout.begin_condense(exchange, transfer);
}

template <typename Number>
void Leapfrog<Number>::receive_momentum(Number *record) {
  layout.finish_condense(exchange, transfer);
  const double *const entries = exchange.row();
  for (const unsigned int row : sources) {
    const unsigned int place = cells.places[row];
    const Number force = entries[row];
    value[place] += gain[place] * force;
    momentum[place] += keep[place] * force;
    if (record != nullptr)
      record[place] += gain[place] * force;
  }
}

template <typename Number>
void Leapfrog<Number>::send_values() {
  double *const entries = exchange.row();
  for (const unsigned int row : sources)
    entries[row] = value[cells.places[row]];
  layout.begin_expand(exchange, transfer);
  if (!layout.has_neighbours())
    receive_values();
}

template <typename Number>
void Leapfrog<Number>::receive_values() {
  if (!transfer.is_under_way())
    return;
  layout.finish_expand(exchange, transfer);
  const double *const entries = exchange.row();
  for (std::size_t row = layout.n_owned(); row < layout.n_stored(); ++row)
    value[cells.places[row]] = entries[row];
}

template <typename Number>
void Leapfrog<Number>::step_implicit_rows(Number *record) {
  const std::vector<unsigned int> &rows = implicit.rows;
  implicit_forces.resize(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    implicit_forces[i] = std::exchange(momentum[cells.places[rows[i]]], 0);
  implicit.step(implicit_forces);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const unsigned int place = cells.places[rows[i]];
    const Number before = std::exchange(value[place], implicit_forces[i]);
    if (record != nullptr)
      record[place] += value[place] - before;
  }
}

template <typename Number>
void Leapfrog<Number>::clear_memory() {
  std::fill_n(memory.data(), cells.memory_size, 0);
  poles.clear_memory();
  for (std::vector<SparseForce> *shares : {&sparse, &implicit.shares})
    for (SparseForce &share : *shares)
      for (std::vector<double> &state : share.states)
        std::fill(state.begin(), state.end(), 0.);
}

/// Goes back half a step: the state is x + (step / 2) (rate x - y).
template <typename Number>
void Leapfrog<Number>::set_memory(const SlabStart &state, double factor) {
  receive_values();
  poles.set_memory(state, factor);
  unsigned int variable = 0;
  for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
    const Law &law = matrices.terms[j].law;
    const std::vector<unsigned int> &rows = matrices.supports()[j].owned;
    variable += law.factor.order();
    for (int k = 0; k < -law.power; ++k, ++variable) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const double x = state.memory[variable][i];
        const double y = k == 0 ? state.value[rows[i]] : state.memory[variable - 1][i];
        exchange(rows[i]) = factor * (x + tau / 2 * (law.rate * x - y));
      }
      layout.expand(exchange);
      cells.spread(variable, exchange, memory.data());
      implicit.set_memory(variable, exchange);
      for (std::size_t s = 0; s < sparse.size(); ++s)
        if (sparse[s].law == law)
          for (std::size_t i = 0; i < sparse_rows[s].size(); ++i)
            sparse[s].states[k][i] = exchange(sparse_rows[s][i]);
    }
  }
}

template <typename Number>
void Leapfrog<Number>::set_state(const Number *new_value, const Number *increment) {
  receive_values();
  std::copy_n(new_value, cells.n_places, value.data());
  Number *const to = momentum.data();
  const Number *const gains = gain.data();
  const Number *const keeps = keep.data();
  const std::size_t size = cells.n_places;
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) {
    const Number has_gain = gains[i] > 0 ? 1 : 0;
    to[i] = has_gain * keeps[i] * increment[i] / (gains[i] + (1 - has_gain));
  }
  poles.begin(new_value, increment, to);
  if (implicit.exist()) {
    implicit.value = implicit.collect([&](unsigned int row) { return value[cells.places[row]]; });
    implicit.increment =
        implicit.collect([&](unsigned int row) { return increment[cells.places[row]]; });
  }
  send_values();
}

template <typename Number>
void Leapfrog<Number>::start_from_rest() {
  const NumberArray<Number> zero(cells.n_places);
  clear_memory();
  set_state(zero.data(), zero.data());
}

template <typename Number>
void Leapfrog<Number>::start(const SlabStart &state, double factor, const AddForce &add_force,
                             unsigned int corrections) {
  const std::size_t size = cells.n_places;
  std::vector<Number> initial(size, 0);
  std::vector<Number> slope(size, 0);
  for (std::size_t row = 0; row < layout.n_owned(); ++row) {
    initial[cells.places[row]] = factor * state.value[row];
    slope[cells.places[row]] = tau * factor * state.velocity[row];
  }
  // The lifting moves the fixed rows, by forces on the others.
  for (const unsigned int row : layout.fixed)
    slope[cells.places[row]] = 0;

  // A step from rest at x moves by step^2 x''.
  const std::vector<Number> zero(size, 0);
  std::vector<Number> derivative = slope;
  double coefficient = 1;
  for (unsigned int k = 0; k < corrections; ++k) {
    clear_memory();
    set_state(derivative.data(), zero.data());
    add_force(momentum.data(), 2 * k + 1);
    step();
    coefficient *= (0.5 - k) / (4 * (k + 1));
    const Number weight = coefficient;
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) {
      derivative[i] = value[i] - derivative[i];
      slope[i] += weight * derivative[i];
    }
  }

  // The increments before and after the start have the mean `slope`.
  set_memory(state, factor);
  const std::vector<Number> cell_memory(memory.data(), memory.data() + cells.memory_size);
  std::vector<std::vector<std::vector<double>>> sparse_memory;
  for (const std::vector<SparseForce> *shares : {&sparse, &implicit.shares})
    for (const SparseForce &share : *shares)
      sparse_memory.push_back(share.states);
  set_state(initial.data(), slope.data());
  add_force(momentum.data(), 0);
  step();
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i)
    slope[i] -= (value[i] - initial[i] - slope[i]) / (1 + keep[i]);

  std::copy(cell_memory.begin(), cell_memory.end(), memory.data());
  auto saved = sparse_memory.begin();
  for (std::vector<SparseForce> *shares : {&sparse, &implicit.shares})
    for (SparseForce &share : *shares)
      share.states = std::move(*saved++);
  poles.set_memory(state, factor);
  set_state(initial.data(), slope.data());
}

template class Leapfrog<float>;
template class Leapfrog<double>;

} // namespace splinewave::internal
