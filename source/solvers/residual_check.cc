#include "solvers/residual_check.h"

#include "base/collective.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace splinewave::internal {

namespace {

double least_row_sum(const BandMatrix &matrix) {
  double least = std::numeric_limits<double>::infinity();
  for (unsigned int i = 0; i < matrix.size(); ++i) {
    double sum = 0;
    for (unsigned int j = matrix.first(i); j < matrix.last(i); ++j)
      sum += std::abs(matrix(i, j));
    least = std::min(least, sum);
  }
  return least;
}

/// How far from the start the steepest part of each test function reaches, in longest elements.
std::vector<double> reaches(const SplineSpace &time) {
  const std::vector<double> &points = time.breakpoints();
  const double longest = longest_element(time);
  std::vector<double> result(time.size() - 1, 1.);
  for (unsigned int e = 0; e + 1 < time.n_elements(); ++e)
    for (unsigned int i = time.first_function(e); i < time.first_function(e + 1); ++i)
      result[i] = std::min(1., (points[e + 1] - time.start()) / longest);
  return result;
}

std::vector<double> reaches_from_end(const SplineSpace &time) {
  std::vector<double> points(time.breakpoints().rbegin(), time.breakpoints().rend());
  for (double &point : points)
    point = -point;
  const std::vector<double> mirrored = reaches({points, time.degree(), time.regularity()});
  return {mirrored.rbegin(), mirrored.rend()};
}

} // namespace

ResidualCheck::ResidualCheck(const KroneckerOperator &matrix, const SplineSpace &time,
                             double tolerance)
    : layout(matrix.in_space().layout), tolerance(tolerance), column_weights(reaches(time)),
      other_weights(reaches_from_end(time)) {
  const TimeMatrices &in_time = matrix.in_time();
  Combination<double> sizes = {least_row_sum(in_time.of_mass)};
  // Terms with memory have either sign, and only scale what the others have.
  for (std::size_t j = 0; j < in_time.of_terms.size(); ++j)
    sizes.terms.push_back(in_time.ends[j].memory.empty() ? least_row_sum(in_time.of_terms[j]) : 0);
  row_weights = matrix.in_space().diagonal(sizes, least_row_sum(in_time.of_stiffness));
  // So can a spring, where a wall runs into a matched layer.
  const std::vector<double> &masses = matrix.in_space().diagonals().mass;
  for (std::size_t row = 0; row < row_weights.size(); ++row)
    row_weights[row] = 1 / std::max(row_weights[row], sizes.mass * masses[row]);
  for (const unsigned int row : layout.fixed)
    row_weights[row] = 0;
  for (const double weight : row_weights)
    largest_row_weight = std::max(largest_row_weight, weight);
  largest_row_weight = max_over(layout.communicator(), largest_row_weight);
}

ResidualCheck::Meter::Meter(const ResidualCheck &check, const MultiVector *solution)
    : check(check), solution(solution),
      squares(2 * MultiVector::width_for(check.column_weights.size()), 0.) {}

void ResidualCheck::Meter::operator()(std::size_t first_row, std::size_t count,
                                      const double *rows) {
  const std::size_t width = squares.size() / 2;
  const kernel::Kernels &kernels = kernel::select(width);
  kernels.add_squares({.sums = squares.data(),
                       .rows = rows,
                       .weights = &check.row_weights[first_row],
                       .n_rows = count,
                       .width = width});
  if (solution != nullptr)
    solution_square +=
        kernels.dot(solution->row(first_row), solution->row(first_row), count * width);
}

ResidualCheck::Norms ResidualCheck::Meter::norms() const {
  std::array<double, 4> sums = {0, 0, 0, solution_square};
  for (std::size_t j = 0; j < check.column_weights.size(); ++j) {
    const double weight = check.column_weights[j] * check.column_weights[j];
    sums[0] += squares[j];
    sums[1] += weight * squares[j];
    sums[2] += weight * squares[squares.size() / 2 + j];
  }
  sum_over(check.layout.communicator(), sums.data(), sums.size());
  return {std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(sums[2]), std::sqrt(sums[3])};
}

ResidualCheck::Verdict ResidualCheck::first_verdict(const Norms &initial) const {
  if (initial.plain == 0)
    return {0, 0, 1, false};
  return {1, 1 / tolerance, tolerance * initial.weighted / initial.plain, false};
}

ResidualCheck::Verdict ResidualCheck::judge(const Norms &initial, const Norms &now) const {
  const double relative = now.plain / initial.plain;
  const double excess = std::max(relative, now.weighted / initial.weighted) / tolerance;
  if (!(excess <= 1))
    return {relative, excess, tolerance * initial.weighted / now.plain, false};
  const double allowed = tolerance * now.of_solution;
  return {relative, now.by_rows / allowed, allowed / (largest_row_weight * now.plain), true};
}

} // namespace splinewave::internal
