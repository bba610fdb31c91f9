#include "solvers/accuracy/time_control.h"

#include <splinewave/error.h>

#include "base/collective.h"
#include "solvers/accuracy/slab_error.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

namespace {

/// Few, since each change sets the solver up anew. With more, data could fall between Gauss points.
constexpr std::array<unsigned int, 10> strides = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32};

/// A wave that the elements do not resolve at all shows as an error of only some thousandths of it.
constexpr double largest_share = 0.01;

/// The squared norms of each coefficient, and then of each jump, on this rank.
std::vector<double> squared_norms(const SlabData &slab) {
  const SpatialMatrices &matrices = slab.matrices.implementation();
  const std::vector<double> &mass = matrices.diagonals().mass;
  const unsigned int n = slab.time.n_elements();
  const unsigned int columns = slab.change.columns();
  // By the place in the stencil, so that the sums run over neighbouring coefficients.
  std::vector<std::vector<double>> weights(slab.time.degree() + 2);
  for (unsigned int element = 1; element < n; ++element) {
    const std::vector<double> stencil = jump_weights(slab.time, element);
    for (std::size_t j = 0; j < stencil.size(); ++j)
      weights[j].push_back(stencil[j]);
  }
  // A sample of the rows tells the norms of a large field. A prime avoids the period of a cell.
  const std::size_t skip = matrices.layout.global_size() > 20'000 ? 11 : 1;
  std::vector<double> sums(columns + n - 1, 0.);
  std::vector<double> change(columns + 1, 0.);
  std::vector<double> jumps(n - 1);
  for (std::size_t row = 0; row < mass.size(); row += skip) {
    if (std::binary_search(matrices.layout.fixed.begin(), matrices.layout.fixed.end(), row))
      continue;
    std::copy_n(slab.change.row(row), columns, change.begin() + 1);
    std::fill(jumps.begin(), jumps.end(), 0.);
    for (std::size_t j = 0; j < weights.size(); ++j)
      for (std::size_t e = 0; e < jumps.size(); ++e)
        jumps[e] += weights[j][e] * change[e + j];
    for (unsigned int j = 0; j < columns; ++j)
      sums[j] += mass[row] * std::pow(slab.initial[row] + change[j + 1], 2);
    for (std::size_t e = 0; e < jumps.size(); ++e)
      sums[columns + e] += mass[row] * jumps[e] * jumps[e];
  }
  return sums;
}

} // namespace

TimeControl::TimeControl(const SplineSpace &given, unsigned int per_slab, double given_tolerance)
    : time(given), elements_per_slab(per_slab), tolerance(given_tolerance) {
  if (!(tolerance >= 0 && tolerance < 1))
    throw InputError("Time/Tolerance", "it must lie from 0 to below 1");
  if (tolerance > 0 && time.regularity() + 1U != time.degree())
    throw InputError("Time/Tolerance", "it needs the maximal Regularity");
  if (tolerance > 0 && elements_per_slab < time.n_elements())
    error_per_jump = SlabError(time.degree(), std::min(elements_per_slab, 48U)).per_jump;
}

unsigned int TimeControl::length_after(const SolverState &state) const {
  return std::min<std::uint64_t>(std::uint64_t{elements_per_slab} * state.adaptation.stride,
                                 time.n_elements() - state.elements);
}

SplineSpace TimeControl::slab_after(const SolverState &state) const {
  const std::uint64_t length = length_after(state);
  const unsigned int stride = state.adaptation.stride;
  // A last slab keeps two elements, so that it has a jump to be judged by.
  const std::uint64_t count =
      std::max((length + stride - 1) / stride, std::min<std::uint64_t>(length, 2));
  std::vector<double> points;
  for (std::uint64_t i = 0; i <= count; ++i)
    points.push_back(time.breakpoints()[state.elements + i * length / count]);
  return {points, time.degree(), time.regularity()};
}

bool TimeControl::accepts(const SlabData &slab, SolverState::Adaptation &adaptation) const {
  if (error_per_jump == 0 || slab.time.n_elements() < 2)
    return true;
  std::vector<double> sums = squared_norms(slab);
  sum_over(slab.matrices.communicator(), sums.data(), sums.size());
  const auto jumps = sums.begin() + slab.change.columns();
  const double peak = std::max(adaptation.peak, std::sqrt(*std::max_element(sums.begin(), jumps)));
  const double error =
      peak > 0 ? error_per_jump * std::sqrt(*std::max_element(jumps, sums.end())) / peak : 0;

  const unsigned int present = adaptation.stride;
  const auto share = [&](unsigned int stride) {
    return tolerance * std::min(largest_share, 1. * stride * elements_per_slab / time.n_elements());
  };
  const bool stands = present == 1 || error <= 2 * share(present);
  if (stands)
    adaptation.peak = peak;
  adaptation.stride = 1;
  for (const unsigned int stride : strides) {
    const double expected = error * std::pow(1. * stride / present, time.degree() + 1);
    // Between half its share and all of it, a stride is not worth changing.
    if (stride <= std::min(4 * present, longest_stride) &&
        expected <= (stride == present ? 1 : 0.5) * share(stride))
      adaptation.stride = stride;
  }
  return stands;
}

} // namespace splinewave::internal
