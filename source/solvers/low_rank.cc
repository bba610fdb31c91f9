#include "solvers/low_rank.h"

#include "space/collective.h"

#include <cmath>

namespace splinewave::internal {

template <typename Change>
void LowRankSplitter::survey(Change &&change) {
  const kernel::Kernels &kernels = kernel::select();
  struct {
    double square;
    int rank;
  } largest = {0, rank_of(layout.communicator())};
  std::size_t largest_row = 0;
  double total = 0;
  for (std::size_t row = 0; row < rest.rows(); ++row) {
    change(row);
    const double square = kernels.dot(rest.row(row), rest.row(row), rest.width());
    total += square;
    if (square > largest.square) {
      largest.square = square;
      largest_row = row;
    }
  }
  rest_norm = std::sqrt(sum_over(layout.communicator(), total));
  pivot.assign(rest.width(), 0.);
  if (largest.square > 0)
    kernels.combine(pivot.data(), 1 / std::sqrt(largest.square), rest.row(largest_row), 0,
                    pivot.data(), pivot.size());
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, layout.communicator());
  MPI_Bcast(pivot.data(), pivot.size(), MPI_DOUBLE, largest.rank, layout.communicator());
}

LowRankSplitter::LowRankSplitter(const Layout &layout, Block &rest) : layout(layout), rest(rest) {
  survey([](std::size_t) {});
}

std::vector<double> LowRankSplitter::next(Block &in_space) {
  const kernel::Kernels &kernels = kernel::select();
  std::vector<double> in_time = pivot;
  survey([&](std::size_t row) {
    double *const entries = rest.row(row);
    in_space(row) = kernels.dot(entries, in_time.data(), in_time.size());
    kernels.combine(entries, 1, entries, -in_space(row), in_time.data(), in_time.size());
  });
  in_time.resize(rest.columns());
  return in_time;
}

} // namespace splinewave::internal
