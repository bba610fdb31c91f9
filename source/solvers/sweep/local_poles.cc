#include "solvers/sweep/local_poles.h"

#include <algorithm>
#include <utility>

namespace splinewave::internal {

template <typename Number>
LocalPoles<Number>::LocalPoles(const SpatialMatrices &matrices,
                               const std::vector<unsigned int> &places, double unit) {
  unsigned int first_variable = 0;
  for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
    const Law &law = matrices.terms[j].law;
    unsigned int number = std::exchange(first_variable, first_variable + law.n_memory_variables());
    const std::vector<unsigned int> &rows = matrices.supports()[j].owned;
    if (law.factor.poles.empty() || rows.empty())
      continue;
    const std::vector<Number> zero(rows.size(), 0);
    if (groups.empty() || *groups.back().rows != rows) {
      groups.push_back({&rows, rows, zero, zero});
      for (unsigned int &place : groups.back().places)
        place = places[place];
    }
    std::vector<Number> diagonal;
    for (const double entry : matrices.diagonals().terms[j])
      diagonal.push_back(unit * entry);
    for (const Pole &pole : law.factor.poles) {
      groups.back().variables.push_back({pole, number, diagonal, zero, {}});
      groups.back().variables.back().imaginary.resize(pole.order() == 2 ? rows.size() : 0);
      number += pole.order();
    }
  }
}

template <typename Number>
void LocalPoles<Number>::clear_memory() {
  for (Group &group : groups)
    for (Variable &variable : group.variables)
      for (std::vector<Number> *part : {&variable.real, &variable.imaginary})
        std::fill(part->begin(), part->end(), 0);
}

/// Goes back half a step: the state is z - (step / 2) (p z + v).
template <typename Number>
void LocalPoles<Number>::set_memory(const SlabStart &state, double factor) {
  for (Group &group : groups)
    for (Variable &variable : group.variables) {
      const bool is_complex = !variable.imaginary.empty();
      const Complex back = factor * (1. - tau / 2 * variable.pole.place);
      for (std::size_t i = 0; i < group.places.size(); ++i) {
        const double real = state.memory[variable.number][i];
        const double imaginary = is_complex ? state.memory[variable.number + 1][i] : 0;
        variable.real[i] = back.real() * real - back.imag() * imaginary -
                           factor * tau / 2 * state.velocity[(*group.rows)[i]];
        if (is_complex)
          variable.imaginary[i] = back.real() * imaginary + back.imag() * real;
      }
    }
}

template <typename Number>
void LocalPoles<Number>::begin(const Number *value, const Number *increment, Number *momentum) {
  for (Group &group : groups) {
    for (std::size_t i = 0; i < group.places.size(); ++i) {
      group.value[i] = value[group.places[i]];
      group.last_value[i] = group.value[i] - increment[group.places[i]];
    }
    pass(group, nullptr, momentum);
  }
}

template <typename Number>
void LocalPoles<Number>::advance(const Number *value, Number *momentum) {
  for (Group &group : groups) {
    pass(group, value, momentum);
    group.value.swap(group.last_value);
  }
}

template <typename Number>
void LocalPoles<Number>::pass(Group &group, const Number *value, Number *momentum) const {
  using Factor = std::complex<Number>;
  // The next state is `keep` times this one plus `gain` times u_next - u_last.
  struct Factors {
    Factor keep;
    Factor gain;
    Factor of_force;
  };
  std::vector<Factors> all;
  for (const Variable &variable : group.variables) {
    const Complex inverse = 1. / (1. - tau / 2 * variable.pole.place);
    all.push_back({Factor(value != nullptr ? 2. * inverse - 1. : 1.), Factor(inverse / 2.),
                   Factor(variable.pole.residue * inverse)});
  }

  constexpr std::size_t chunk = 512;
  for (std::size_t first = 0; first < group.places.size(); first += chunk) {
    const std::size_t size = std::min(chunk, group.places.size() - first);
    const unsigned int *const places = &group.places[first];
    Number *const last = &group.last_value[first];
    Number change[chunk] = {};
    Number force[chunk] = {};
    for (std::size_t i = 0; i < size && value != nullptr; ++i)
      change[i] = value[places[i]] - std::exchange(last[i], value[places[i]]);
    for (std::size_t k = 0; k < all.size(); ++k) {
      Variable &variable = group.variables[k];
      const Factors f = all[k];
      const Number *const diagonal = &variable.diagonal[first];
      Number *const real = &variable.real[first];
      if (variable.imaginary.empty()) {
#pragma omp simd
        for (std::size_t i = 0; i < size; ++i) {
          real[i] = f.keep.real() * real[i] + f.gain.real() * change[i];
          force[i] += diagonal[i] * f.of_force.real() * real[i];
        }
        continue;
      }
      Number *const imaginary = &variable.imaginary[first];
#pragma omp simd
      for (std::size_t i = 0; i < size; ++i) {
        const Number x = real[i];
        const Number y = imaginary[i];
        real[i] = f.keep.real() * x - f.keep.imag() * y + f.gain.real() * change[i];
        imaginary[i] = f.keep.real() * y + f.keep.imag() * x + f.gain.imag() * change[i];
        force[i] += diagonal[i] * (f.of_force.real() * real[i] - f.of_force.imag() * imaginary[i]);
      }
    }
    for (std::size_t i = 0; i < size; ++i)
      momentum[places[i]] -= force[i];
  }
}

std::vector<double> damping_at_step(const SpatialMatrices &matrices, double step) {
  Combination<double> factors = {matrices.uniform_damping};
  for (const Term &term : matrices.terms)
    factors.terms.push_back(term.law.power == 1 ? term.law.factor.at(2 / step).real() : 0);
  return matrices.diagonal(factors, 0.);
}

template class LocalPoles<float>;
template class LocalPoles<double>;

} // namespace splinewave::internal
