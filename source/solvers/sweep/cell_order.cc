#include "solvers/sweep/cell_order.h"

#include <algorithm>
#include <numeric>

namespace splinewave::internal {

namespace {

constexpr unsigned int unset = ~0U;

unsigned int row_at(const Splitting &splitting, unsigned int cell, unsigned int node) {
  const CellShare &share = splitting.cells[cell].shares[0];
  return share.cells->row(share.cell, node);
}

std::vector<std::vector<unsigned int>> find_runs(const Splitting &splitting) {
  const TensorBasis &basis = *splitting.matrices.tensor_basis;
  const unsigned int n_cells = splitting.cells.size();
  std::vector<unsigned int> starting_at(splitting.matrices.layout.n_stored(), unset);
  for (unsigned int cell = 0; cell < n_cells; ++cell)
    starting_at[row_at(splitting, cell, 0)] = cell;
  std::vector<unsigned int> next(n_cells, unset);
  std::vector<unsigned int> before(n_cells, unset);
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    const unsigned int other = starting_at[row_at(splitting, cell, basis.n - 1)];
    bool joined = other != unset && before[other] == unset;
    for (unsigned int line = 0; joined && line < basis.size; line += basis.n)
      joined = row_at(splitting, cell, line + basis.n - 1) == row_at(splitting, other, line);
    if (joined) {
      next[cell] = other;
      before[other] = cell;
    }
  }

  // The numbers of the rows follow the mesh, while the cells come summand by summand.
  std::vector<unsigned int> order(n_cells);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](unsigned int a, unsigned int b) {
    return row_at(splitting, a, basis.size - 1) < row_at(splitting, b, basis.size - 1);
  });
  std::vector<std::vector<unsigned int>> runs;
  std::vector<bool> taken(n_cells, false);
  // What the first round leaves are closed rings.
  for (const bool rings : {false, true})
    for (const unsigned int first : order)
      if (!taken[first] && (rings || before[first] == unset)) {
        std::vector<unsigned int> &run = runs.emplace_back();
        for (unsigned int cell = first; cell != unset && !taken[cell]; cell = next[cell]) {
          run.push_back(cell);
          taken[cell] = true;
        }
      }
  return runs;
}

std::array<std::size_t, 2> gather_rim(const Splitting &splitting,
                                      std::vector<std::vector<unsigned int>> &batches) {
  const Layout &layout = splitting.matrices.layout;
  if (!layout.has_neighbours())
    return {0, batches.size()};
  const auto is_inner = [&](const std::vector<unsigned int> &batch) {
    for (const unsigned int cell : batch)
      for (unsigned int node = 0; node < splitting.matrices.tensor_basis->size; ++node)
        if (row_at(splitting, cell, node) >= layout.n_owned())
          return false;
    return true;
  };
  const auto rim = std::stable_partition(batches.begin(), batches.end(), is_inner);
  const std::size_t first = (rim - batches.begin()) / 8;
  return {first, static_cast<std::size_t>(std::rotate(batches.begin() + first, rim, batches.end()) -
                                          batches.begin())};
}

} // namespace

CellOrder::CellOrder(const Splitting &splitting, unsigned int lanes)
    : places(splitting.matrices.layout.n_stored(), unset) {
  unsigned int n_places = 0;
  const auto give_place = [&](unsigned int row) {
    if (places[row] == unset)
      places[row] = n_places++;
  };
  std::vector<unsigned int> left_over;
  if (!splitting.cells.empty())
    for (const std::vector<unsigned int> &run : find_runs(splitting)) {
      const TensorBasis &basis = *splitting.matrices.tensor_basis;
      for (unsigned int line = 0; line < basis.size; line += basis.n)
        for (unsigned int i = 0; i + 1 < basis.n; ++i) {
          for (const unsigned int cell : run)
            give_place(row_at(splitting, cell, line + i));
          if (i == 0)
            give_place(row_at(splitting, run.back(), line + basis.n - 1));
        }

      // A batch that gathers all its nodes costs about as much as three that need not.
      auto cell = run.begin();
      while (3 * (run.end() - cell) > lanes) {
        const auto end = cell + std::min<std::ptrdiff_t>(lanes, run.end() - cell);
        batches.emplace_back(cell, end);
        cell = end;
      }
      for (; cell != run.end(); ++cell) {
        left_over.push_back(*cell);
        if (left_over.size() == lanes) {
          batches.push_back(left_over);
          left_over.clear();
        }
      }
    }
  if (!left_over.empty())
    batches.push_back(left_over);
  for (unsigned int row = 0; row < places.size(); ++row)
    give_place(row);
  rim = gather_rim(splitting, batches);
}

} // namespace splinewave::internal
