#include "time/time_matrices.h"

#include "base/assertion.h"

#include <array>
#include <cmath>
#include <numeric>

namespace splinewave::internal {

namespace {

std::vector<double> without_first(std::vector<double> entries) {
  entries.erase(entries.begin());
  return entries;
}

std::vector<double> solved(const BandMatrix &matrix, std::vector<double> load) {
  matrix.solve(load);
  return load;
}

std::vector<double> unit_vector(unsigned int size, unsigned int i) {
  std::vector<double> entries(size, 0.);
  entries[i] = 1;
  return entries;
}

void set_column(BandMatrix &matrix, unsigned int j, const std::vector<double> &entries) {
  for (unsigned int i = 0; i < matrix.size(); ++i)
    matrix.at(i, j) = entries[i];
}

} // namespace

TimeMatrices::TimeMatrices(const TimeForms &forms, Formulation formulation, double uniform_damping,
                           const std::vector<Law> &laws, Direction direction)
    : formulation(formulation), direction(direction), uniform_damping(uniform_damping),
      of_stiffness(forms.value().without_first()), of_damping(forms.velocity().without_first()),
      of_mass(forms.acceleration().without_first().plus(uniform_damping, of_damping)),
      constant_load(
          without_first(forms.load([](double) { return 1.; }, forms.splines().degree() + 1))),
      impulse(without_first(forms.initial_slopes())), value(unit_vector(size(), size() - 1)),
      gram(of_damping) {
  SPLINEWAVE_ASSERT(formulation != Formulation::automatic);
  const SplineSpace &splines = forms.splines();
  n_elements = splines.n_elements();
  coefficients_per_element = splines.degree() - splines.regularity();
  shortest_step = step = (splines.end() - splines.start()) / splines.n_elements();
  for (unsigned int e = 0; e < splines.n_elements(); ++e)
    shortest_step =
        std::min(shortest_step, splines.breakpoints()[e + 1] - splines.breakpoints()[e]);

  // Only the last two splines have a slope at the end.
  const std::vector<double> slopes = splines.evaluate(splines.n_elements() - 1, splines.end(), 1);
  velocity = {std::vector<double>(size(), 0.), {0}};
  std::copy(slopes.end() - 2, slopes.end(), velocity.of_change.end() - 2);
  if (direction == Direction::backward)
    transpose(forms);
  if (formulation == Formulation::first_order)
    use_first_order();

  for (const Law &law : laws)
    if (law.power < 0)
      add_memory(law);
    else if (!law.factor.poles.empty())
      add_poles(law.factor);
    else {
      SPLINEWAVE_ASSERT(law.power <= 1 && law.rate == 0);
      of_terms.push_back(law.power == 0 ? of_stiffness : of_damping.times(law.factor.constant));
      ends.push_back({std::vector(law.power == 0 ? 1 : 0, constant_load), {}});
    }
}

void TimeMatrices::transpose(const TimeForms &forms) {
  if (formulation == Formulation::first_order) {
    const std::vector<double> one = solved(of_damping, value);
    value = of_damping * solved(of_stiffness, constant_load);
    constant_load = of_stiffness.transposed() * one;
  } else {
    std::swap(impulse, velocity.of_change);
    value.assign(size(), 0);
  }
  of_stiffness = of_stiffness.transposed();
  of_mass = of_mass.transposed();
  gram = forms.matrix(0, 0).without_first();
  load_unit = step / coefficients_per_element;
}

double TimeMatrices::at_end(const std::vector<double> &change) const {
  return std::inner_product(value.begin(), value.end(), change.begin(), 0.);
}

void TimeMatrices::use_first_order() {
  const unsigned int n = size();
  of_mass = BandMatrix(n, n - 1);
  for (unsigned int j = 0; j < n; ++j) {
    std::vector<double> slope = solved(of_stiffness, of_damping * unit_vector(n, j));
    velocity.of_change[j] = at_end(slope);
    slope[j] += uniform_damping;
    set_column(of_mass, j, of_damping * slope);
  }
  constant = solved(of_stiffness, constant_load);
  impulse = of_damping * constant;
  velocity.of_initial = {1 - at_end(constant)};
}

/// Follows each coefficient of U, and then each initial value, through the chain of variables.
void TimeMatrices::add_memory(const Law &law) {
  SPLINEWAVE_ASSERT(formulation == Formulation::first_order && law.rate >= 0);
  const unsigned int n = size();
  const unsigned int count = law.n_memory_variables();
  const BandMatrix relaxation = of_damping.plus(law.rate, of_stiffness);
  BandMatrix &matrix = of_terms.emplace_back(n, n - 1);
  Ends &term = ends.emplace_back(Ends{{}, std::vector<EndValue>(count)});
  for (unsigned int input = 0; input <= n + count; ++input) {
    std::vector<double> x = input < n    ? unit_vector(n, input)
                            : input == n ? constant
                                         : std::vector<double>(n, 0.);
    for (unsigned int k = 0; k < count; ++k) {
      const double initial = input == n + 1 + k ? 1 : 0;
      for (unsigned int i = 0; i < n; ++i)
        x[i] -= law.rate * initial * constant[i];
      x = solved(relaxation, of_stiffness * x);
      (input < n ? term.memory[k].of_change : term.memory[k].of_initial)
          .push_back(initial + at_end(x));
      for (unsigned int i = 0; i < n; ++i)
        x[i] += initial * constant[i];
    }
    if (input < n)
      set_column(matrix, input, of_stiffness * x);
    else
      term.loads.push_back(of_stiffness * x);
  }
}

/// The change W of a pole's variable solves (D - p B) W = D U + p b z_0, and adds
/// Re(R (B W + b z_0)) to the equations.
void TimeMatrices::add_poles(const Rational &factor) {
  SPLINEWAVE_ASSERT(formulation == Formulation::first_order);
  const std::size_t n = size();
  const std::vector<double> none(1 + factor.order(), 0.);
  Ends &term = ends.emplace_back(Ends{{std::vector<double>(n, 0.)}, {}});
  std::vector<std::vector<double>> sums(n, std::vector<double>(n, 0.));
  for (const Pole &pole : factor.poles) {
    // One column for each coefficient of U, and a last one for z_0.
    std::vector<Complex> w(n * (n + 1));
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = of_damping.first(i); j < of_damping.last(i); ++j)
        w[j * n + i] = of_damping(i, j);
      w[n * n + i] = pole.place * constant_load[i];
    }
    of_damping.solve_shifted(-pole.place, of_stiffness, w);
    std::vector<Complex> at_ends(n + 1);
    for (std::size_t j = 0; j <= n; ++j)
      at_ends[j] = std::inner_product(value.begin(), value.end(), &w[j * n], Complex());
    const auto real_part = [&](Complex weight, const Complex *numbers) {
      std::vector<double> entries(n);
      for (std::size_t i = 0; i < n; ++i)
        entries[i] = (weight * numbers[i]).real();
      return entries;
    };
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < n; ++i)
        sums[j][i] += (pole.residue * w[j * n + i]).real();

    const std::array<Complex, 2> units = {Complex(1, 0), Complex(0, 1)};
    const std::size_t first_variable = term.loads.size();
    for (unsigned int k = 0; k < pole.order(); ++k) {
      const Complex weight = pole.residue * units[k];
      std::vector<double> &load =
          term.loads.emplace_back(of_stiffness * real_part(weight, &w[n * n]));
      for (std::size_t i = 0; i < n; ++i)
        load[i] += weight.real() * constant_load[i];
      EndValue &end =
          term.memory.emplace_back(EndValue{real_part(std::conj(units[k]), at_ends.data()), none});
      for (unsigned int l = 0; l < pole.order(); ++l)
        end.of_initial[first_variable + l] =
            (std::conj(units[k]) * units[l] * (1. + at_ends[n])).real();
    }
  }
  BandMatrix &matrix = of_terms.emplace_back(n, n - 1);
  for (unsigned int j = 0; j < n; ++j) {
    set_column(matrix, j, of_stiffness * sums[j]);
    for (unsigned int i = of_damping.first(j); i < of_damping.last(j); ++i)
      matrix.at(i, j) += factor.constant * of_damping(i, j);
  }
}

std::vector<Complex> TimeMatrices::change_of_exponential(Complex s) const {
  std::vector<Complex> change(constant_load.begin(), constant_load.end());
  of_damping.solve_shifted(-s, of_stiffness, change);
  for (Complex &coefficient : change)
    coefficient *= s;
  return change;
}

/// At first order, the coefficients of x alternate with those of step S x.
void TimeMatrices::solve(double a, double b, std::vector<double> &y) const {
  SPLINEWAVE_ASSERT(y.size() == size());
  if (formulation == Formulation::second_order)
    return of_mass.times(a).plus(b, of_stiffness).solve(y);
  const double scale = std::abs(a) / (step * step) + std::abs(b);
  BandMatrix system(2 * size(), 2 * of_stiffness.bandwidth() + 1);
  std::vector<double> both(2 * size(), 0.);
  for (unsigned int i = 0; i < size(); ++i) {
    both[2 * i] = y[i];
    for (unsigned int j = of_stiffness.first(i); j < of_stiffness.last(i); ++j) {
      system.at(2 * i, 2 * j) = a * uniform_damping * of_damping(i, j) + b * of_stiffness(i, j);
      system.at(2 * i, 2 * j + 1) = a * of_damping(i, j) / step;
      system.at(2 * i + 1, 2 * j) = -scale * step * of_damping(i, j);
      system.at(2 * i + 1, 2 * j + 1) = scale * of_stiffness(i, j);
    }
  }
  system.solve(both);
  for (unsigned int i = 0; i < size(); ++i)
    y[i] = both[2 * i];
}

} // namespace splinewave::internal
