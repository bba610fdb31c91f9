#include "solvers/sweep/stiff_cells.h"

#include "base/collective.h"
#include "base/dense.h"
#include "solvers/sweep/added_mass.h"

#include <numeric>

namespace splinewave::internal {

namespace {

// Seconds for each node of a cell and each step, fitted as CostModel says to the cases of
// `splinewave-benchmark open`.
constexpr double explicit_box = 0.6e-9;
constexpr double explicit_general = 1.3e-9;
/// For each variable of a pole on a row.
constexpr double pole_variable = 0.5e-9;
/// By the number of implicit directions. Two or three depend on the size of the patch as well.
constexpr double implicit_node[] = {0, 12e-9, 80e-9, 500e-9};
/// An implicit node reads about this much memory in each second that it takes.
constexpr double implicit_bytes_per_second = 2e10;
/// A single-precision step on a matrix that is not of tensor-product cells, over its product.
constexpr double sparse_share = 1.5;

/// A sweep is exact for explicit cells alone. Thin ones hardly move against each other and do no
/// harm, but a mesh that is implicit throughout takes so many times the sweeps.
constexpr double sweeps_if_all_implicit = 7;

/// The same for added mass, whose first sweep is less accurate.
constexpr double sweeps_with_added_mass = 1.3;
/// A choice must cost less than this share of a simpler one.
constexpr double margin = 0.8;

constexpr unsigned int bins_per_octave = 4;
constexpr unsigned int n_bins = 60 * bins_per_octave;

double top_line_eigenvalue(const TensorBasis &basis) {
  using Rows = Eigen::Matrix<double, -1, -1, Eigen::RowMajor>;
  const Dense slopes = Eigen::Map<const Rows>(basis.slopes.data(), basis.n, basis.n);
  const Dense mass =
      Eigen::Map<const Eigen::VectorXd>(basis.line_weights.data(), basis.n).asDiagonal();
  Dense stiffness = multiply(slopes, true, multiply(mass, false, slopes, false), false);
  return definite_eigenvalues(stiffness, mass).back();
}

template <typename Visit>
void for_cells(const Summands &summands, Visit &&visit) {
  for (const auto &summand : summands)
    if (const auto *const cells = dynamic_cast<const TensorCells *>(summand.get()))
      for (std::size_t cell = 0; cell < cells->size(); ++cell)
        visit(*cells, cell);
}

double explicit_seconds(const Summands &summands) {
  double seconds = 0;
  for (const auto &summand : summands)
    if (const auto *const cells = dynamic_cast<const TensorCells *>(summand.get()))
      seconds += (cells->is_box() ? explicit_box : explicit_general) * cells->size() *
                 cells->tensor_basis().size;
    else
      seconds += 1e-9 * sparse_share * summand->nanoseconds();
  return seconds;
}

} // namespace

StiffCells::StiffCells(const SpatialMatrices &matrices, double longest_step, Remedy remedy) {
  double seconds = explicit_seconds(matrices.summands);
  for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
    const Term &term = matrices.terms[j];
    seconds += term.law.power < 0
                   ? explicit_seconds(term.summands)
                   : pole_variable * term.law.factor.order() * matrices.supports()[j].owned.size();
  }
  const double explicit_step = seconds_per_step =
      sum_over(matrices.layout.communicator(), seconds) + 1e-6;
  if (matrices.tensor_basis == nullptr) {
    limit = 2 * matrices.stiffness_to_mass();
    step = std::min(longest_step, 2 / std::sqrt(limit));
  } else
    choose_implicit_cells(matrices, longest_step, remedy != Remedy::added_mass);
  if (remedy == Remedy::implicit_cells)
    return;

  AddedMass added(matrices, longest_step);
  const auto pays = [&] {
    return sweeps_with_added_mass * explicit_step / added.step() <
           margin * more_sweeps * seconds_per_step / step;
  };
  if (pays())
    added.bound_locally();
  if (!pays())
    return;
  raised_mass = added.mass();
  step = added.step();
  seconds_per_step = explicit_step;
  more_sweeps = sweeps_with_added_mass;
  stiffness_ratio = matrices.stiffness_to_mass() * step * step;
  limit = HUGE_VAL;
  exact_step = implicit_bytes = 0;
}

void StiffCells::choose_implicit_cells(const SpatialMatrices &matrices, double longest_step,
                                       bool allowed) {
  const MPI_Comm communicator = matrices.layout.communicator();
  const unsigned int dim = matrices.tensor_basis->dim;
  line_eigenvalue = top_line_eigenvalue(*matrices.tensor_basis);
  double top = 0;
  for_cells(matrices.summands, [&](const TensorCells &cells, std::size_t cell) {
    const std::array<double, 3> squares = squared_frequencies(cells, cell);
    top = std::max(top, squares[0] + squares[1] + squares[2]);
  });
  top = max_over(communicator, top) * (1 + 1e-9);
  // The mean factors of a distorted cell hide that its sharpest corner is stiffer.
  if (const double hidden = 2 * matrices.stiffness_to_mass() / top;
      hidden > 1 && !matrices.even_boxes) {
    line_eigenvalue *= hidden;
    top *= hidden;
  }

  // What each limit costs more than the one above it.
  const auto limit_of = [&](unsigned int bin) {
    return top * std::exp2(-1. * bin / bins_per_octave);
  };
  std::vector<double> extra(n_bins + 1, 0.);
  std::vector<double> implicit_cells = extra;
  for_cells(matrices.summands, [&](const TensorCells &cells, std::size_t cell) {
    std::array<double, 3> squares = squared_frequencies(cells, cell);
    std::sort(squares.begin(), squares.end());
    for (unsigned int k = 0; k < dim; ++k) {
      const double rest =
          std::accumulate(squares.begin(), squares.end() - (cells.is_box() ? k : 0), 0.);
      const double bin = std::floor(bins_per_octave * std::log2(top / rest)) + 1;
      implicit_cells[bin < n_bins ? bin : n_bins] += k == 0 ? 1 : 0;
      extra[bin < n_bins ? bin : n_bins] +=
          (implicit_node[k + 1] - implicit_node[k]) * cells.tensor_basis().size;
    }
  });
  for (std::vector<double> *histogram : {&extra, &implicit_cells}) {
    sum_over(communicator, histogram->data(), histogram->size());
    std::partial_sum(histogram->begin(), histogram->end(), histogram->begin());
  }

  const auto step_of = [&](unsigned int bin) {
    return std::min(longest_step, 2 / std::sqrt(limit_of(bin)));
  };
  const auto more_sweeps_of = [&](unsigned int bin) {
    return 1 +
           (sweeps_if_all_implicit - 1) * std::pow(implicit_cells[bin] / implicit_cells.back(), 2);
  };
  const auto cost = [&](unsigned int bin) {
    return more_sweeps_of(bin) * (seconds_per_step + extra[bin]) / step_of(bin);
  };
  unsigned int best = 0;
  for (unsigned int bin = 1; bin < n_bins && allowed; ++bin)
    if (cost(bin) < cost(best) && cost(bin) < margin * cost(0))
      best = bin;
  limit = limit_of(best);
  step = step_of(best);
  seconds_per_step += extra[best];
  more_sweeps = more_sweeps_of(best);
  implicit_bytes = implicit_bytes_per_second * extra[best];
  stiffness_ratio = top / limit;
  if (matrices.even_boxes)
    find_exact_step(matrices);
}

void StiffCells::find_exact_step(const SpatialMatrices &matrices) {
  const MPI_Comm communicator = matrices.layout.communicator();
  std::vector<double> sums;
  double top = 0;
  for_cells(matrices.summands, [&](const TensorCells &cells, std::size_t cell) {
    const std::array<double, 3> squares = squared_frequencies(cells, cell);
    const unsigned int implicit = implicit_directions(cells, cell);
    double &sum = sums.emplace_back(0);
    for (unsigned int d = 0; d < 3; ++d)
      sum += (implicit >> d & 1U) != 0 ? 0 : squares[d];
    top = std::max(top, sum);
  });
  top = max_over(communicator, top);
  const double fast =
      std::count_if(sums.begin(), sums.end(), [&](double sum) { return sum > 0.9 * top; });
  if (sum_over(communicator, fast - 0.2 * sums.size()) > 0)
    exact_step = 2 / std::sqrt(top);
}

std::array<double, 3> StiffCells::squared_frequencies(const TensorCells &cells,
                                                      std::size_t cell) const {
  const std::array<double, 4> factors = cells.mean_factors(cell);
  const double scale = line_eigenvalue / factors[0];
  return {scale * factors[1], scale * factors[2], scale * factors[3]};
}

unsigned int StiffCells::implicit_directions(const TensorCells &cells, std::size_t cell) const {
  std::array<double, 3> squares = squared_frequencies(cells, cell);
  unsigned int directions = 0;
  while (squares[0] + squares[1] + squares[2] > limit) {
    const auto stiffest = std::max_element(squares.begin(), squares.end());
    directions |= cells.is_box() ? 1U << (stiffest - squares.begin()) : 7U;
    *stiffest = 0;
  }
  return directions;
}

} // namespace splinewave::internal
