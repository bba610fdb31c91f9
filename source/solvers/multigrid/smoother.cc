#include "solvers/multigrid/smoother.h"

#include "base/collective.h"
#include "base/noise.h"
#include "solvers/multigrid/cell_inverses.h"
#include "solvers/multigrid/least_residual.h"

#include <cmath>

namespace splinewave::internal {

namespace {

Combination<Shifts> column_factors(const SpatialMatrices &matrices, const Modes &modes) {
  Combination<std::vector<Complex>> lists = {modes.shifts, {}};
  lists.terms.resize(matrices.terms.size());
  for (const Complex shift : modes.shifts) {
    const Combination<Complex> factors = factors_of(matrices, shift);
    for (std::size_t j = 0; j < lists.terms.size(); ++j)
      lists.terms[j].push_back(factors.terms[j]);
  }
  const auto on_columns = [&](const std::vector<Complex> &list) {
    return modes.real ? Shifts(list[0].real()) : Shifts(list);
  };
  Combination<Shifts> result = {on_columns(lists.mass)};
  for (const std::vector<Complex> &list : lists.terms)
    result.terms.push_back(on_columns(list));
  return result;
}

/// The norm of each mode, in all of its columns.
std::vector<double> mode_norms(const MultiVector &x, MPI_Comm communicator) {
  std::vector<double> squares(x.width(), 0.);
  for (std::size_t row = 0; row < x.rows(); ++row)
    for (unsigned int c = 0; c < x.width(); ++c)
      squares[c] += x(row, c) * x(row, c);
  sum_over(communicator, squares.data(), squares.size());
  std::vector<double> norms(x.width());
  for (unsigned int c = 0; c < x.width(); ++c)
    norms[c] = std::sqrt(squares[c] + (x.width() > 1 ? squares[c ^ 1U] : 0.));
  return norms;
}

} // namespace

double Modes::least_modulus() const {
  double least = std::abs(shifts[0]);
  for (const Complex shift : shifts)
    least = std::min(least, std::abs(shift));
  return least;
}

Combination<Complex> factors_of(const SpatialMatrices &matrices, Complex shift) {
  Combination<Complex> factors = {shift};
  for (const Term &term : matrices.terms)
    factors.terms.push_back(term.law.at(std::sqrt(shift)));
  return factors;
}

Smoother::Smoother(const SpatialMatrices &matrices, const Modes &modes)
    : matrices(matrices), columns(modes.columns()), factors(column_factors(matrices, modes)),
      inverses(cell_inverses(matrices, factors_of(matrices, modes.least_modulus()))) {
  if (!inverses)
    invert_diagonal(modes);
  // With two steps, resonant slabs take up to twice the iterations.
  const unsigned int n_gmres_steps = matrices.skewed ? 6 : 3;
  if (by_gmres())
    while (powers.size() <= n_gmres_steps)
      powers.push_back(matrices.layout.vector(columns));
  else
    estimate_spectrum();
}

void Smoother::invert_diagonal(const Modes &modes) {
  inverse_diagonal = matrices.layout.vector(columns);
  for (unsigned int m = 0; m < modes.shifts.size(); ++m) {
    const std::vector<Complex> diagonal = matrices.diagonal(factors_of(matrices, modes.shifts[m]));
    for (std::size_t row = 0; row < diagonal.size(); ++row) {
      const Complex inverse = std::conj(diagonal[row]) / std::norm(diagonal[row]);
      inverse_diagonal(row, 2 * m) = inverse.real();
      if (!modes.real)
        inverse_diagonal(row, 2 * m + 1) = inverse.imag();
    }
  }
  matrices.layout.zero_fixed(inverse_diagonal);
}

/// The power method on the preconditioned matrix.
void Smoother::estimate_spectrum() {
  const Layout &layout = matrices.layout;
  MultiVector x = layout.vector(columns);
  MultiVector product = layout.vector(columns);
  for (std::size_t row = 0; row < x.rows(); ++row)
    std::fill_n(x.row(row), x.columns(), noise(layout.global_index(row)));
  layout.zero_fixed(x);
  const std::vector<double> ones(x.width(), 1.);
  constexpr int steps = 10;
  std::vector<double> before;
  for (int step = 0; step < steps; ++step) {
    if (step + 2 == steps)
      before = mode_norms(x, layout.communicator());
    product.set_zero();
    matrices.add(product, factors, x);
    relax(x, product, ones, false);
  }
  top = mode_norms(x, layout.communicator());
  for (std::size_t c = 0; c < top.size(); ++c)
    top[c] = top[c] > 0 ? 1.15 * std::sqrt(top[c] / before[c]) : 1.;
}

void Smoother::find_defect(MultiVector &defect, const MultiVector &x, const MultiVector &b) const {
  defect.assign(-1, b, 0, b);
  matrices.add(defect, factors, x);
}

void Smoother::relax(MultiVector &x, const MultiVector &source, const std::vector<double> &weights,
                     bool add) const {
  if (inverses) {
    matrices.layout.expand(source);
    if (!add)
      x.set_zero();
    x.zero_scratch();
    inverses->apply({.dst = x.row(),
                     .dst_stride = x.width(),
                     .x = source.row(),
                     .width = x.width(),
                     .shift = factors.mass.view(),
                     .scale = weights.data()});
    return matrices.layout.condense(x);
  }
  kernel::select(x.width()).relax({.x = x.row(),
                                   .source = source.row(),
                                   .inverse = inverse_diagonal.row(),
                                   .weight = weights.data(),
                                   .n_rows = x.rows(),
                                   .width = x.width(),
                                   .add = add});
}

void Smoother::smooth(MultiVector &x, const MultiVector &b, MultiVector &defect,
                      unsigned int rounds, bool from_zero) const {
  if (!by_gmres())
    return chebyshev_steps(x, b, defect,
                           rounds * (matrices.skewed ? 4
                                     : inverses      ? 1
                                                     : 2),
                           from_zero);
  for (unsigned int round = 0; round < rounds; ++round)
    gmres_steps(x, b, defect, from_zero && round == 0);
}

void Smoother::gmres_steps(MultiVector &x, const MultiVector &b, MultiVector &defect,
                           bool from_zero) const {
  if (from_zero)
    x.set_zero();
  else
    find_defect(defect, x, b);
  relax(powers[0], from_zero ? b : defect, std::vector<double>(x.width(), from_zero ? 1 : -1),
        false);
  for (std::size_t i = 1; i < powers.size(); ++i) {
    defect.set_zero();
    matrices.add(defect, factors, powers[i - 1]);
    relax(powers[i], defect, std::vector<double>(x.width(), 1), false);
  }
  add_least_residual(x, powers, matrices.layout.communicator());
}

void Smoother::chebyshev_steps(MultiVector &x, const MultiVector &b, MultiVector &defect,
                               unsigned int steps, bool from_zero) const {
  // The steps aim at the upper half of the spectrum. Larger weights, for a wider range, amplify the
  // smooth modes of a shift with a negative real part. Skewed cells come here with real shifts
  // alone.
  const double range = matrices.skewed ? 12 : 2;
  std::vector<double> weights(top.size());
  for (unsigned int step = 0; step < steps; ++step) {
    const double zero = std::cos(M_PI * (step + 0.5) / steps);
    const bool corrects = step > 0 || !from_zero;
    for (std::size_t c = 0; c < top.size(); ++c)
      weights[c] = (corrects ? -2 : 2) / (top[c] * (1 + zero + (1 - zero) / range));
    if (corrects)
      find_defect(defect, x, b);
    relax(x, corrects ? defect : b, weights, corrects);
  }
}

} // namespace splinewave::internal
