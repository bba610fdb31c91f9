#include "algebra/assembly.h"

#include <Eigen/SparseCore>

namespace splinewave::internal {

namespace {

/// One rank may have more entries than an `int` counts.
using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor, std::int64_t>;

Matrix from_entries(Entries &entries, std::size_t n_rows, std::size_t n_columns) {
  Matrix matrix(n_rows, n_columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  entries = Entries();
  return matrix;
}

Matrix from_rows(const SparseRows &pattern, const std::vector<double> &values,
                 std::size_t n_columns) {
  Entries entries;
  for (unsigned int row = 0; row < pattern.n_rows(); ++row)
    for (std::size_t k = pattern.start[row]; k < pattern.start[row + 1]; ++k)
      entries.push_back({row, pattern.column[k], values[k]});
  return from_entries(entries, pattern.n_rows(), n_columns);
}

SparseRows to_rows(const Matrix &matrix) {
  return {{matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.rows() + 1},
          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()},
          {matrix.valuePtr(), matrix.valuePtr() + matrix.nonZeros()}};
}

/// `matrices` holds M, K and then the terms.
LocalMatrices triple_products(std::vector<Matrix> matrices, const Matrix &basis) {
  const Matrix transposed = basis.transpose();
  for (Matrix &matrix : matrices)
    matrix = transposed * Matrix(matrix * basis);
  LocalMatrices result;
  result.mass = to_rows(matrices[0] + 0. * matrices[1]);
  result.stiffness = to_rows(0. * matrices[0] + matrices[1]).value;
  for (std::size_t j = 2; j < matrices.size(); ++j)
    result.terms.push_back(to_rows(matrices[j]));
  return result;
}

/// From the free unknowns to the stored rows. Those that no matrix uses stay empty.
Matrix from_free_unknowns(const Layout &layout, const std::vector<Matrix> &matrices) {
  MultiVector is_fixed = layout.vector();
  for (const unsigned int row : layout.fixed)
    is_fixed(row) = 1;
  layout.expand(is_fixed);
  std::vector<char> used(layout.n_stored(), 0);
  for (const Matrix &matrix : matrices)
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
      for (Matrix::InnerIterator entry(matrix, row); entry; ++entry)
        used[row] = used[entry.col()] = 1;
  Entries basis;
  for (unsigned int row = 0; row < used.size(); ++row)
    if (used[row] != 0)
      layout.resolve(row, [&](unsigned int column, double weight) {
        if (is_fixed(column) == 0)
          basis.push_back({row, column, weight});
      });
  return from_entries(basis, layout.n_stored(), layout.n_shared());
}

} // namespace

LocalMatrices assemble(const SpatialMatrices &matrices) {
  const Layout &layout = matrices.layout;
  const std::size_t n = layout.n_stored();
  std::vector<Matrix> stored(2 + matrices.terms.size());
  Entries entries;
  Entries stiffness;
  for (const auto &summand : matrices.summands)
    summand->add_entries(layout, entries, stiffness);
  stored[0] = from_entries(entries, n, n);
  stored[1] = from_entries(stiffness, n, n);
  for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
    for (const auto &summand : matrices.terms[j].summands)
      summand->add_entries(layout, entries, entries);
    stored[2 + j] = from_entries(entries, n, n);
  }
  const Matrix basis = from_free_unknowns(layout, stored);
  return triple_products(std::move(stored), basis);
}

LocalMatrices project(const LocalMatrices &matrices, const SparseRows &basis,
                      std::size_t n_columns) {
  const std::size_t n = matrices.mass.n_rows();
  std::vector<Matrix> all = {from_rows(matrices.mass, matrices.mass.value, n),
                             from_rows(matrices.mass, matrices.stiffness, n)};
  for (const SparseRows &term : matrices.terms)
    all.push_back(from_rows(term, term.value, n));
  return triple_products(std::move(all), from_rows(basis, basis.value, n_columns));
}

} // namespace splinewave::internal
