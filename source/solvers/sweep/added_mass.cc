#include "solvers/sweep/added_mass.h"

#include "algebra/conjugate_gradients.h"
#include "base/collective.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

namespace {

/// With these, a first sweep errs by less than 1% in the rooms of `splinewave-benchmark room`.
constexpr double most_share = 4e-4;
constexpr double most_local_change = 0.3;
/// The top eigenvalue of M^-1 K over the largest ratio of their diagonals, on distorted cells.
constexpr double eigenvalue_over_ratio = 2.7;

constexpr unsigned int bins_per_octave = 8;
constexpr unsigned int n_bins = 60 * bins_per_octave;

} // namespace

AddedMass::AddedMass(const SpatialMatrices &given, double longest)
    : matrices(given), longest_step(longest),
      ratio(4 / (eigenvalue_over_ratio * longest * longest)) {
  // The sums of K_ii and of M_i over the rows of each bin of their ratio, from the useful one up.
  const Diagonals &diagonals = matrices.diagonals();
  std::vector<double> sums(2 * n_bins + 1, 0.);
  for (std::size_t row = 0; row < diagonals.mass.size(); ++row) {
    sums.back() += matrices.lumped_mass[row];
    if (const double excess = diagonals.stiffness[row] / diagonals.mass[row] / ratio; excess > 1) {
      const std::size_t bin = std::min(n_bins - 1., bins_per_octave * std::log2(excess));
      sums[2 * bin] += diagonals.stiffness[row];
      sums[2 * bin + 1] += diagonals.mass[row];
    }
  }
  sum_over(matrices.layout.communicator(), sums.data(), sums.size());

  const auto ratio_of = [&](std::size_t bin) {
    return ratio * std::exp2(1. * bin / bins_per_octave);
  };
  std::size_t bin = n_bins;
  for (double stiffness = 0, mass = 0; bin > 0; --bin) {
    stiffness += sums[2 * bin - 2];
    mass += sums[2 * bin - 1];
    if (stiffness / ratio_of(bin - 1) - mass > most_share * sums.back())
      break;
  }
  ratio = ratio_of(bin);
}

void AddedMass::bound_locally() {
  const Layout &layout = matrices.layout;
  // Two radians in a time element.
  const double square = std::pow(2 / (3 * longest_step), 2);
  MultiVector load = layout.vector(mass());
  for (std::size_t row = 0; row < load.rows(); ++row)
    load(row) = square * (load(row) - matrices.lumped_mass[row]);
  const Diagonals &diagonals = matrices.diagonals();
  ConjugateGradients solver(
      layout,
      [&](MultiVector &dst, const MultiVector &src) {
        matrices.add(dst, nullptr, &src);
        for (std::size_t row = 0; row < dst.rows(); ++row)
          dst(row) += square * diagonals.mass[row] * src(row);
      },
      [&](MultiVector &dst, const MultiVector &src) {
        for (std::size_t row = 0; row < dst.rows(); ++row)
          dst(row) = src(row) / (diagonals.stiffness[row] + square * diagonals.mass[row]);
      });
  MultiVector change = layout.vector();
  solver.add_solution(change, load, 0.3 * layout.norm(load), 100);
  double largest = 0;
  for (std::size_t row = 0; row < change.rows(); ++row)
    largest = std::max(largest, change(row));
  ratio *= std::max(1., max_over(layout.communicator(), largest) / most_local_change);
}

double AddedMass::step() const {
  return std::min(longest_step, 2 / std::sqrt(eigenvalue_over_ratio * ratio));
}

std::vector<double> AddedMass::mass() const {
  std::vector<double> result = matrices.lumped_mass;
  for (std::size_t row = 0; row < result.size(); ++row)
    result[row] = std::max(result[row], matrices.diagonals().stiffness[row] / ratio);
  return result;
}

} // namespace splinewave::internal
