#include "solvers/multigrid/v_cycle.h"

#include "algebra/tensor_basis.h"
#include "base/assertion.h"
#include "base/collective.h"
#include "solvers/multigrid/aggregation.h"

namespace splinewave::internal {

namespace {

/// No aggregate crosses ranks, so coarsening stalls at one unknown on each. It ends before that,
/// and the few ranks that then factorise the level take it from the others.
constexpr std::uint64_t least_rows_of_rank = 30;

/// Whether every mode dies away within about a cell, so that smoothing needs no coarser level. The
/// ratio of the diagonals grows with the cube of the degree.
bool mass_dominates(const SpatialMatrices &matrices, double least_modulus) {
  const double degree = matrices.tensor_basis != nullptr ? matrices.tensor_basis->n - 1 : 1;
  return matrices.stiffness_to_mass() < 0.045 * std::pow(degree, 3) * least_modulus;
}

} // namespace

VCycle::VCycle(const SpatialMatrices &finest, bool direct) : direct(direct) {
  levels.push_back({{std::shared_ptr<void>(), &finest}});
}

bool VCycle::coarsen(std::size_t level) {
  if (direct || level + 1 < levels.size())
    return !direct;
  const SpatialMatrices &fine = *levels[level].matrices;
  std::optional<Coarsening> coarse;
  if (fine.lower_degree)
    coarse = fine.lower_degree();
  else if (fine.layout.global_size() >
           std::max(largest_direct_level, least_rows_of_rank * size_of(fine.layout.communicator())))
    coarse = aggregate(fine, modes.least_modulus());
  if (coarse)
    levels.push_back({std::move(coarse->matrices), std::move(coarse->prolongation)});
  return coarse.has_value();
}

void VCycle::reinit(Modes given) {
  modes = std::move(given);
  for (bottom = 0;; ++bottom) {
    const SpatialMatrices &matrices = *levels[bottom].matrices;
    const bool enough = !direct && mass_dominates(matrices, modes.least_modulus());
    const bool goes_on = !enough && coarsen(bottom);
    Level &level = levels[bottom];
    if (bottom > 0) {
      level.x = matrices.layout.vector(modes.columns());
      level.b = matrices.layout.vector(modes.columns());
    }
    level.smoother.reset();
    if (!enough && !goes_on)
      return factorize(matrices);
    level.smoother = std::make_unique<Smoother>(matrices, modes);
    level.defect = matrices.layout.vector(modes.columns());
    if (enough)
      return;
  }
}

void VCycle::factorize(const SpatialMatrices &matrices) {
  if (!triangles || &triangles->matrices != &matrices) {
    real_factor.reset();
    factors.clear();
    triangles = std::make_shared<Triangles>(matrices);
  }
  if (modes.real) {
    if (!real_factor)
      real_factor.emplace(triangles);
    return real_factor->factorize({modes.shifts[0].real()});
  }
  for (std::size_t m = 0; m < modes.shifts.size(); ++m) {
    if (m == factors.size())
      factors.emplace_back(triangles);
    factors[m].factorize(factors_of(matrices, modes.shifts[m]));
  }
}

void VCycle::solve_directly(MultiVector &x, const MultiVector &b) {
  if (modes.real) {
    x.assign(b);
    return real_factor->solve(x.row());
  }
  std::vector<std::complex<double>> values(x.rows());
  for (unsigned int m = 0; m < modes.shifts.size(); ++m) {
    for (std::size_t row = 0; row < x.rows(); ++row)
      values[row] = {b(row, 2 * m), b(row, 2 * m + 1)};
    factors[m].solve(values.data());
    for (std::size_t row = 0; row < x.rows(); ++row) {
      x(row, 2 * m) = values[row].real();
      x(row, 2 * m + 1) = values[row].imag();
    }
  }
}

void VCycle::cycle(std::size_t index, MultiVector &x, const MultiVector &b) {
  SPLINEWAVE_ASSERT(index <= bottom && x.columns() == modes.columns());
  Level &level = levels[index];
  if (!level.smoother)
    return solve_directly(x, b);
  if (index == bottom)
    return level.smoother->smooth(x, b, level.defect, 2, true);

  Level &coarse = levels[index + 1];
  const Layout &coarse_layout = coarse.matrices->layout;
  const std::size_t width = x.width();
  const kernel::Kernels &kernels = kernel::select(width);
  level.smoother->smooth(x, b, level.defect, 1, true);
  level.smoother->find_defect(level.defect, x, b);

  coarse.b.set_zero();
  coarse.b.zero_scratch();
  kernels.sparse_transposed(
      coarse.prolongation.view(),
      {.dst = coarse.b.row(), .dst_stride = width, .x = level.defect.row(), .width = width});
  coarse_layout.condense(coarse.b);
  coarse_layout.zero_fixed(coarse.b);
  cycle(index + 1, coarse.x, coarse.b);
  // The defect is the negative of the residual.
  coarse.x.assign(-1, coarse.x, 0, coarse.x);
  coarse_layout.expand(coarse.x);
  kernels.sparse(coarse.prolongation.view(),
                 {.dst = x.row(), .dst_stride = width, .x = coarse.x.row(), .width = width});
  level.smoother->smooth(x, b, level.defect, 1, false);
}

} // namespace splinewave::internal
