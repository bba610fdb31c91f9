#include "algebra/spatial_matrices.h"

#include "base/assertion.h"
#include "base/collective.h"

#include <algorithm>

namespace splinewave::internal {

namespace {

void apply(const Summands &summands, MultiVector &dst, const MultiVector *x, const MultiVector *y,
           kernel::Shift shift = {}) {
  SPLINEWAVE_ASSERT(x == nullptr || (x != &dst && x->width() == dst.width()));
  SPLINEWAVE_ASSERT(y == nullptr || (y != &dst && y->width() == dst.width()));
  for (const auto &summand : summands)
    summand->apply({.dst = dst.row(),
                    .dst_stride = dst.width(),
                    .x = x != nullptr ? x->row() : nullptr,
                    .y = y != nullptr ? y->row() : nullptr,
                    .width = dst.width(),
                    .shift = shift});
}

std::vector<unsigned int> rows_in_use(const MultiVector &x, std::size_t n_rows) {
  std::vector<unsigned int> rows;
  for (unsigned int row = 0; row < n_rows; ++row)
    if (x(row) != 0)
      rows.push_back(row);
  return rows;
}

} // namespace

Summands &SpatialMatrices::term(const Law &law) {
  SPLINEWAVE_ASSERT(!known_diagonals);
  const std::size_t number = number_of(law);
  return (number < terms.size() ? terms[number] : terms.emplace_back(Term{law, {}})).summands;
}

std::size_t SpatialMatrices::number_of(const Law &law) const {
  const auto has_it = [&](const Term &known) { return known.law == law; };
  return std::find_if(terms.begin(), terms.end(), has_it) - terms.begin();
}

void SpatialMatrices::add(MultiVector &dst, const MultiVector *x, const MultiVector *y) const {
  for (const MultiVector *argument : {x, y})
    if (argument != nullptr)
      layout.expand(*argument);
  dst.zero_scratch();
  apply(summands, dst, x, y);
  layout.condense(dst);
}

void SpatialMatrices::add(MultiVector &dst, const Term &term, const MultiVector &x) const {
  layout.expand(x);
  dst.zero_scratch();
  apply(term.summands, dst, &x, &x);
  layout.condense(dst);
}

void SpatialMatrices::add(MultiVector &dst, const Combination<Shifts> &factors,
                          const MultiVector &x) const {
  SPLINEWAVE_ASSERT(factors.terms.size() == terms.size());
  const std::vector<Support> &rows = supports();
  layout.expand(x);
  dst.zero_scratch();
  apply(summands, dst, &x, &x, factors.mass.view());
  for (std::size_t j = 0; j < terms.size(); ++j)
    if (terms[j].law.n_memory_variables() == 0)
      apply(terms[j].summands, dst, &x, nullptr, factors.terms[j].view());
    else {
      // The kernels shift the argument of a mass alone.
      if (shifted.width() != x.width())
        shifted = layout.vector(x.columns());
      for (const unsigned int row : rows[j].stored)
        factors.terms[j].multiply(shifted.row(row), x.row(row));
      apply(terms[j].summands, dst, &shifted, &shifted);
    }
  layout.condense(dst);
}

void SpatialMatrices::find_diagonals() const {
  MultiVector mass = layout.vector();
  MultiVector stiffness = layout.vector();
  for (const auto &summand : summands)
    summand->add_diagonals(mass.row(), stiffness.row());
  layout.condense_squared(mass);
  layout.condense_squared(stiffness);
  // A constrained row is in no cell, and must not divide by zero.
  for (const unsigned int row : layout.fixed)
    mass(row) = 1;
  layout.zero_fixed(stiffness);
  known_diagonals = std::make_unique<Diagonals>(Diagonals{mass.column(), stiffness.column(), {}});

  for (const Term &term : terms) {
    MultiVector marks = layout.vector();
    MultiVector diagonal = layout.vector();
    for (const auto &summand : term.summands) {
      summand->mark_rows(marks.row());
      summand->add_diagonals(diagonal.row(), diagonal.row());
    }
    Support &support = known_supports.emplace_back();
    support.stored = rows_in_use(marks, layout.n_stored());
    layout.condense_squared(marks);
    layout.condense_squared(diagonal);
    support.owned = rows_in_use(marks, layout.n_owned());
    std::vector<double> &entries = known_diagonals->terms.emplace_back();
    for (const unsigned int row : support.owned)
      entries.push_back(diagonal(row));
  }
}

const Diagonals &SpatialMatrices::diagonals() const {
  if (!known_diagonals)
    find_diagonals();
  return *known_diagonals;
}

void SpatialMatrices::add_restoring(MultiVector &dst, const MultiVector &x) const {
  add(dst, nullptr, &x);
  for (const Term &term : terms)
    if (term.law.power == 0)
      add(dst, term, x);
}

const std::vector<Support> &SpatialMatrices::supports() const {
  if (!known_diagonals)
    find_diagonals();
  return known_supports;
}

template <typename Factor>
std::vector<Factor> SpatialMatrices::diagonal(const Combination<Factor> &factors,
                                              Factor of_stiffness) const {
  SPLINEWAVE_ASSERT(factors.terms.size() == terms.size());
  const Diagonals &d = diagonals();
  std::vector<Factor> sum(layout.n_owned());
  for (std::size_t row = 0; row < sum.size(); ++row)
    sum[row] = factors.mass * d.mass[row] + of_stiffness * d.stiffness[row];
  for (std::size_t j = 0; j < terms.size(); ++j)
    for (std::size_t i = 0; i < d.terms[j].size(); ++i)
      sum[known_supports[j].owned[i]] += factors.terms[j] * d.terms[j][i];
  return sum;
}

template std::vector<double> SpatialMatrices::diagonal(const Combination<double> &, double) const;
template std::vector<Complex> SpatialMatrices::diagonal(const Combination<Complex> &,
                                                        Complex) const;

double SpatialMatrices::stiffness_to_mass() const {
  const Diagonals &d = diagonals();
  double ratio = 0;
  for (std::size_t i = 0; i < d.mass.size(); ++i)
    ratio = std::max(ratio, d.stiffness[i] / d.mass[i]);
  return max_over(layout.communicator(), ratio);
}

} // namespace splinewave::internal
