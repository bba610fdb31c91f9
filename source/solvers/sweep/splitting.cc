#include "solvers/sweep/splitting.h"

#include "base/assertion.h"
#include "base/collective.h"
#include "base/dense.h"
#include "base/noise.h"

#include <map>
#include <utility>

namespace splinewave::internal {

Splitting::Splitting(const SpatialMatrices &given, const StiffCells &stiff)
    : matrices(given), mass(stiff.raised_mass.value_or(given.lumped_mass)),
      exact_step(stiff.exact_step), has_added_mass(stiff.raised_mass) {
  SPLINEWAVE_ASSERT(matrices.lumped);
  Combination<double> of_spring = {0};
  for (const Term &term : matrices.terms)
    of_spring.terms.push_back(term.law.power == 0 ? 1 : 0);
  spring = matrices.diagonal(of_spring, 0.);
  sort_summands(stiff);
  assemble_implicit_cells();
}

void Splitting::sort_summands(const StiffCells &stiff) {
  explicit_shares.push_back({Law{0}, 0, {}});
  for (const auto &summand : matrices.summands)
    if (const auto *const tensor = dynamic_cast<const TensorCells *>(summand.get()))
      for (unsigned int cell = 0; cell < tensor->size(); ++cell)
        cells.push_back({{{tensor, cell, 0}}, stiff.implicit_directions(*tensor, cell)});
    else {
      Entries mass;
      summand->add_entries(matrices.layout, mass, explicit_shares[0].entries);
    }

  // Three corners tell a cell, in whichever summand it is.
  const auto corners = [](const CellShare &of) {
    const TensorBasis &basis = of.cells->tensor_basis();
    return std::array{of.cells->row(of.cell, 0), of.cells->row(of.cell, basis.n - 1),
                      of.cells->row(of.cell, basis.size - 1)};
  };
  std::map<std::array<unsigned int, 3>, Cell *> by_corners;
  unsigned int variables = 0;
  for (const Term &term : matrices.terms) {
    const unsigned int first = std::exchange(variables, variables + term.law.n_memory_variables());
    if (term.law.power >= 0)
      continue;
    if (by_corners.empty())
      for (Cell &cell : cells)
        by_corners[corners(cell.shares[0])] = &cell;
    const unsigned int share = explicit_shares.size();
    Entries &entries = explicit_shares.emplace_back(SparseShare{term.law, first, {}}).entries;
    for (const auto &summand : term.summands)
      if (const auto *const tensor = dynamic_cast<const TensorCells *>(summand.get()))
        for (unsigned int cell = 0; cell < tensor->size(); ++cell)
          by_corners.at(corners({tensor, cell, share}))->shares.push_back({tensor, cell, share});
      else
        summand->add_entries(matrices.layout, entries, entries);
  }
}

void Splitting::assemble_implicit_cells() {
  const Layout &layout = matrices.layout;
  MultiVector is_fixed = layout.vector();
  for (const unsigned int row : layout.fixed)
    is_fixed(row) = 1;
  layout.expand(is_fixed);
  for (const SparseShare &share : explicit_shares)
    implicit_shares.push_back({share.law, share.first_variable, {}});
  for (const Cell &cell : cells)
    for (const CellShare &share : cell.shares)
      if (cell.implicit_directions != 0)
        share.cells->add_stiffness_entries(layout, share.cell, cell.implicit_directions,
                                           implicit_shares[share.share].entries);
  for (std::size_t j = 0; j < implicit_shares.size(); ++j) {
    Entries free;
    for (const Triplet &entry : implicit_shares[j].entries)
      if (is_fixed(entry.i) == 0)
        (is_fixed(entry.j) == 0 ? free : explicit_shares[j].entries).push_back(entry);
    implicit_shares[j].entries = std::move(free);
  }
}

/**
 * Leapfrog is stable while step^2 lambda < 4 for all eigenvalues of M^-1 K on the explicit part.
 * Lanczos approaches the top one from below. It starts from noise that favours the stiffest rows,
 * so that it does not overlook a mode that lives on a few of them. Added mass makes many rows as
 * stiff as the stiffest, so the top is harder to tell.
 */
double Splitting::stable_step() const {
  const unsigned int n_steps = has_added_mass ? 30 : 20;
  constexpr double margin = 0.98;
  if (exact_step > 0)
    return margin * exact_step;
  const Layout &layout = matrices.layout;
  const Entries &implicit = implicit_shares[0].entries;
  const std::size_t n = layout.n_owned();
  MultiVector product = layout.vector();
  for (const Triplet &entry : implicit)
    product(entry.i) += entry.i == entry.j ? entry.number : 0;
  layout.condense(product);
  const Diagonals &diagonals = matrices.diagonals();
  MultiVector inverse = layout.vector();
  MultiVector current = layout.vector();
  double largest = 0;
  for (std::size_t row = 0; row < n; ++row) {
    inverse(row) = mass[row] > 0 ? 1 / mass[row] : 0;
    current(row) = (diagonals.stiffness[row] - product(row)) * inverse(row);
    largest = std::max(largest, current(row));
  }
  largest = max_over(layout.communicator(), largest);
  if (largest <= 0)
    return std::numeric_limits<double>::infinity();
  for (std::size_t row = 0; row < n; ++row) {
    const double square = current(row) * current(row) / (largest * largest);
    current(row) =
        noise(layout.global_index(row)) * (1e-2 + square * square) * std::sqrt(mass[row]);
  }
  layout.zero_fixed(inverse);

  // As in Lanczos, `current` is beta M q and `q` is beta q.
  MultiVector previous = layout.vector();
  MultiVector q = layout.vector();
  const auto recur = [&](double a, double b, double c) {
    const double square = kernel::select().recur({.next = previous.row(),
                                                  .q = q.row(),
                                                  .product = product.row(),
                                                  .current = current.row(),
                                                  .inverse = inverse.row(),
                                                  .size = n,
                                                  .a = a,
                                                  .b = b,
                                                  .c = c});
    std::swap(previous, current);
    return std::sqrt(sum_over(layout.communicator(), square));
  };
  std::vector<double> alpha;
  std::vector<double> beta = {recur(0, 1, 0)};
  for (unsigned int j = 0; j < n_steps && (j == 0 || beta[j] > 1e-8 * largest); ++j) {
    layout.expand(q);
    product.zero_scratch();
    for (const Triplet &entry : implicit)
      product(entry.i) -= entry.number * q(entry.j);
    layout.condense(product);
    matrices.add(product, nullptr, &q);
    alpha.push_back(layout.dot(product, q) / (beta[j] * beta[j]));
    beta.push_back(recur(1 / beta[j], -alpha[j] / beta[j], j > 0 ? -beta[j] / beta[j - 1] : 0));
  }
  tridiagonal_eigenvectors(alpha, {beta.begin() + 1, beta.end()});
  return min_over(layout.communicator(), 2 * margin / std::sqrt(alpha.back()));
}

} // namespace splinewave::internal
