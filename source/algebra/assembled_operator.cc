// A SpatialOperator from a caller's Trilinos matrices.
#include <splinewave/error.h>
#include <splinewave/space/spatial_operator.h>

#include "algebra/spatial_matrices.h"
#include "base/collective.h"
#include "base/message.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <random>

namespace splinewave {

using namespace internal;
using Matrix = SpatialOperator::Matrix;

namespace {

/// Calls visit(global column, value) for the entries of an owned row.
template <typename Visit>
void for_row(const Matrix &matrix, std::size_t row, Visit &&visit) {
  const Epetra_CrsMatrix &rows = matrix.trilinos_matrix();
  int count = 0;
  double *values = nullptr;
  int *columns = nullptr;
  rows.ExtractMyRowView(static_cast<int>(row), count, values, columns);
  for (int k = 0; k < count; ++k)
    if (values[k] != 0)
      visit(static_cast<std::uint64_t>(rows.GCID64(columns[k])), values[k]);
}

void check_shape(const Matrix &matrix, const Matrix &mass, std::uint64_t first, const char *name) {
  const Epetra_Map &rows = matrix.trilinos_matrix().RowMap();
  if (!matrix.trilinos_matrix().Filled())
    throw InputError(name, "it is not finished; call compress()");
  if (matrix.m() != mass.m() || matrix.n() != mass.m() || matrix.local_size() != mass.local_size())
    throw InputError(name, "it must be square, with the rows of the mass matrix");
  for (int row = 0; row < rows.NumMyElements(); ++row) {
    if (static_cast<std::uint64_t>(rows.GID64(row)) != first + row)
      throw InputError(name, "the ranks must own consecutive ranges of rows");
    for_row(matrix, row, [&](std::uint64_t, double value) {
      if (!std::isfinite(value))
        throw InputError(name, message("row ", first + row, " has an entry that is not finite"));
    });
  }
}

SparseRows copy_of(const Matrix &matrix, const Layout &layout) {
  SparseRows copy;
  for (std::size_t row = 0; row < layout.n_owned(); ++row) {
    for_row(matrix, row, [&](std::uint64_t j, double value) { copy.add(layout.row_of(j), value); });
    copy.end_row();
  }
  return copy;
}

/// Compares x^T A y with y^T A x for random vectors.
void check_symmetry(const SparseRows &matrix, const Layout &layout, const char *name) {
  std::mt19937 generator(rank_of(layout.communicator()));
  MultiVector x = layout.vector(2);
  std::generate_n(x.row(), x.size(),
                  [&] { return std::uniform_real_distribution(-1., 1.)(generator); });
  layout.zero_fixed(x);
  layout.expand(x);
  double sums[2] = {};
  for (std::size_t i = 0; i < matrix.n_rows(); ++i)
    matrix.for_row(i, [&](unsigned int j, double value) {
      sums[0] += value * (x(i, 0) * x(j, 1) - x(i, 1) * x(j, 0));
      sums[1] += value * value;
    });
  sum_over(layout.communicator(), sums, 2);
  if (std::abs(sums[0]) > 1e-10 * std::sqrt(sums[1]))
    throw InputError(name, "it is not symmetric");
}

std::shared_ptr<const SpatialMatrices> from_matrices(const std::vector<const Matrix *> &given,
                                                     const dealii::IndexSet &fixed) {
  const char *const names[] = {"mass matrix", "stiffness matrix", "damping matrix"};
  const MPI_Comm communicator = given[0]->get_mpi_communicator();
  const std::size_t n_owned = given[0]->local_size();
  const std::uint64_t first = sum_before(communicator, n_owned);
  std::vector<std::uint64_t> ghosts;
  collectively(communicator, [&] {
    if (fixed.size() != given[0]->m() && fixed.n_elements() > 0)
      throw InputError("fixed", "the index set must have the size of the matrices");
    for (std::size_t m = 0; m < given.size(); ++m) {
      check_shape(*given[m], *given[0], first, names[m]);
      for (std::size_t row = 0; row < n_owned; ++row)
        for_row(*given[m], row, [&](std::uint64_t j, double) {
          if (j < first || j >= first + n_owned)
            ghosts.push_back(j);
        });
    }
  });

  auto result = std::make_shared<SpatialMatrices>(Layout(communicator, n_owned, ghosts));
  Layout &layout = result->layout;
  for (const auto index : fixed)
    if (layout.owns(index))
      layout.fixed.push_back(index - first);
  std::vector<SparseRows> copies;
  for (std::size_t m = 0; m < given.size(); ++m) {
    copies.push_back(copy_of(*given[m], layout));
    check_symmetry(copies[m], layout, names[m]);
  }

  bool diagonal = true;
  for (unsigned int i = 0; i < n_owned; ++i)
    copies[0].for_row(i, [&](unsigned int j, double) { diagonal = diagonal && i == j; });
  result->lumped = !on_any_rank(communicator, !diagonal);
  result->entries_per_row =
      sum_over(communicator, copies[1].value.size()) / std::max<double>(1, layout.global_size());
  result->dimension = result->entries_per_row <= 5 ? 1 : result->entries_per_row <= 24 ? 2 : 3;
  result->suits_multigrid = false;
  if (given.size() > 2)
    result->term(damping_law).push_back(sparse_summand(std::move(copies[2]), {}));
  result->summands.push_back(sparse_summand(std::move(copies[0]), std::move(copies[1])));

  const std::vector<double> &mass = result->diagonals().mass;
  collectively(communicator, [&] {
    for (std::size_t row = 0; row < n_owned; ++row)
      if (!(mass[row] > 0))
        throw InputError(names[0], message("the diagonal entry of row ", first + row,
                                           " is not positive, and the row is not fixed"));
  });
  if (result->lumped)
    result->lumped_mass = mass;
  return result;
}

} // namespace

SpatialOperator::SpatialOperator(const Matrix &mass, const Matrix &stiffness,
                                 const dealii::IndexSet &fixed, const Matrix *damping)
    : matrices(damping != nullptr ? from_matrices({&mass, &stiffness, damping}, fixed)
                                  : from_matrices({&mass, &stiffness}, fixed)) {}

} // namespace splinewave
