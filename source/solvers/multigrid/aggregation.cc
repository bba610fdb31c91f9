#include "solvers/multigrid/aggregation.h"

#include "algebra/assembly.h"
#include "base/collective.h"
#include "base/message.h"

#include <splinewave/error.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <ml_MultiLevelPreconditioner.h>
#include <ml_epetra_utils.h>

namespace splinewave::internal {

namespace {

std::unique_ptr<Epetra_FECrsMatrix> to_epetra(const Layout &layout, const LocalMatrices &local,
                                              double shift) {
  const Epetra_Map map(-1, static_cast<int>(layout.n_owned()), 0,
                       Epetra_MpiComm(layout.communicator()));
  auto matrix = std::make_unique<Epetra_FECrsMatrix>(Copy, map, 0);
  std::vector<int> columns;
  std::vector<double> values;
  for (std::size_t row = 0; row < local.mass.n_rows(); ++row) {
    const int index = static_cast<int>(layout.global_index(row));
    columns.clear();
    values.clear();
    for (std::size_t k = local.mass.start[row]; k < local.mass.start[row + 1]; ++k) {
      columns.push_back(static_cast<int>(layout.global_index(local.mass.column[k])));
      values.push_back(shift * local.mass.value[k] + local.stiffness[k]);
    }
    if (std::binary_search(layout.fixed.begin(), layout.fixed.end(), row)) {
      columns.push_back(index);
      values.push_back(1);
    }
    if (!columns.empty())
      matrix->InsertGlobalValues(1, &index, columns.size(), columns.data(), values.data());
  }
  matrix->GlobalAssemble();
  return matrix;
}

std::unique_ptr<Epetra_CrsMatrix> smoothed_aggregates(const Epetra_CrsMatrix &matrix) {
  Teuchos::ParameterList options;
  ML_Epetra::SetDefaults("SA", options);
  options.set("ML output", 0);
  options.set("max levels", 2);
  options.set("aggregation: type", "Uncoupled");
  options.set("aggregation: threshold", 0.01);
  options.set("smoother: type", "Jacobi");
  options.set("coarse: type", "Jacobi");
  options.set("coarse: max size", 1);
  const ML_Epetra::MultiLevelPreconditioner levels(matrix, options);
  Epetra_CrsMatrix *prolongation = nullptr;
  if (levels.GetML()->ML_num_actual_levels > 1)
    ML_Operator2EpetraCrsMatrix(&levels.GetML()->Pmat[1], prolongation);
  return std::unique_ptr<Epetra_CrsMatrix>(prolongation);
}

/// The rows of the prolongation as pairs of global column and value, ghost rows included.
MultiVector spread(const Epetra_CrsMatrix &prolongation, const Layout &layout) {
  MultiVector pairs = layout.vector(2 * std::max(1, prolongation.GlobalMaxNumEntries()));
  for (int row = 0; row < prolongation.NumMyRows(); ++row) {
    int count = 0;
    double *values = nullptr;
    int *columns = nullptr;
    prolongation.ExtractMyRowView(row, count, values, columns);
    for (int k = 0; k < count; ++k) {
      pairs(row, 2 * k) = prolongation.GCID(columns[k]);
      pairs(row, 2 * k + 1) = values[k];
    }
  }
  layout.zero_fixed(pairs);
  layout.expand(pairs);
  return pairs;
}

void add_matrices(SpatialMatrices &coarse, const SpatialMatrices &fine, LocalMatrices local) {
  coarse.summands.push_back(
      sparse_summand(local.mass, {local.mass.start, local.mass.column, local.stiffness}));
  for (std::size_t j = 0; j < fine.terms.size(); ++j)
    coarse.term(fine.terms[j].law).push_back(sparse_summand(std::move(local.terms[j]), {}));

  // An aggregate of fixed rows has no equation.
  MultiVector mass = coarse.layout.vector();
  MultiVector stiffness = coarse.layout.vector();
  coarse.summands[0]->add_diagonals(mass.row(), stiffness.row());
  coarse.layout.condense(mass);
  for (unsigned int row = 0; row < mass.rows(); ++row)
    if (mass(row) == 0)
      coarse.layout.fixed.push_back(row);
}

} // namespace

std::optional<Coarsening> aggregate(const SpatialMatrices &fine, double shift) {
  const Layout &layout = fine.layout;
  if (layout.global_size() > std::numeric_limits<int>::max())
    throw InputError("Solver/Preconditioner",
                     message("multigrid would aggregate ", layout.global_size(),
                             " unknowns, and ML takes ", std::numeric_limits<int>::max(),
                             "; use sweep, a higher Space/Degree on "
                             "fewer cells, or shorter time elements, which need no such level"));
  const LocalMatrices local = assemble(fine);
  collectively(layout.communicator(), [&] {
    as_int(local.mass.value.size() + layout.fixed.size(),
           "entries on one rank for multigrid to aggregate");
  });
  const auto matrix = to_epetra(layout, local, shift);
  const auto prolongation = smoothed_aggregates(*matrix);
  if (!prolongation || prolongation->NumGlobalCols() == 0 ||
      prolongation->NumGlobalCols() > 0.7 * layout.global_size())
    return std::nullopt;

  const MultiVector pairs = spread(*prolongation, layout);
  const auto for_row = [&](std::size_t row, const auto &visit) {
    for (unsigned int k = 0; k < pairs.columns(); k += 2)
      if (pairs(row, k + 1) != 0)
        visit(static_cast<std::uint64_t>(pairs(row, k)), pairs(row, k + 1));
  };
  std::vector<std::uint64_t> columns;
  for (std::size_t row = 0; row < layout.n_shared(); ++row)
    for_row(row, [&](std::uint64_t column, double) { columns.push_back(column); });
  const auto coarse = std::make_shared<SpatialMatrices>(
      Layout(layout.communicator(), prolongation->DomainMap().NumMyElements(), columns));
  SparseRows basis;
  for (std::size_t row = 0; row < layout.n_shared(); ++row) {
    for_row(row, [&](std::uint64_t column, double value) {
      basis.add(coarse->layout.row_of(column), value);
    });
    basis.end_row();
  }

  add_matrices(*coarse, fine, project(local, basis, coarse->layout.n_shared()));
  coarse->dimension = fine.dimension;
  basis.start.resize(layout.n_owned() + 1);
  return Coarsening{coarse, std::move(basis)};
}

} // namespace splinewave::internal
