#include "space/fine_rule.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace splinewave::internal {

using namespace dealii;

namespace {

/// In lexicographic order.
template <int dim>
Quadrature<dim> product_rule(const typename FineRule<dim>::Counts &counts, bool collapsed) {
  std::vector<Point<dim>> points(1);
  std::vector<double> weights = {1};
  for (unsigned int d = 0; d < dim; ++d) {
    const QGauss<1> line(counts[d]);
    const std::vector<Point<dim>> old_points = std::exchange(points, {});
    const std::vector<double> old_weights = std::exchange(weights, {});
    for (unsigned int i = 0; i < line.size(); ++i)
      for (std::size_t j = 0; j < old_points.size(); ++j) {
        const double scale = collapsed ? 1 - line.point(i)[0] : 1;
        points.push_back(old_points[j] * scale);
        points.back()[d] = line.point(i)[0];
        weights.push_back(old_weights[j] * line.weight(i) * std::pow(scale, d));
      }
  }
  return {points, weights};
}

constexpr double floor_share = 0.75;

double least_of(const std::vector<double> &values) {
  return *std::min_element(values.begin(), values.end());
}

/// Shares a derivative by the least of some values among those that are.
void add_to_least(std::vector<double> &by_values, const std::vector<double> &values,
                  double by_least) {
  const double least = least_of(values);
  const auto is_least = [&](double value) { return value - least <= 1e-12 * std::abs(least); };
  const double count = std::count_if(values.begin(), values.end(), is_least);
  for (std::size_t i = 0; i < values.size(); ++i)
    by_values[i] += is_least(values[i]) ? by_least / count : 0;
}

} // namespace

template <int dim>
FineRule<dim>::FineRule(const Space<dim> &space, const Counts &counts)
    : element(space.element), counts(counts),
      quadrature(product_rule<dim>(counts, !element.tensor)), geometry(space.geometry(quadrature)),
      positions(quadrature.size()) {
  if (!element.tensor) {
    add_simplex_pass();
    return;
  }
  const TensorBasis &basis = *element.tensor;
  std::vector<double> nodes(basis.n);
  for (unsigned int q = 0; q < basis.n; ++q)
    nodes[q] = element.quadrature.point(q)[0];
  for (const unsigned int count : counts) {
    const QGauss<1> line(count);
    Pass pass = {count, std::vector<double>(basis.n * count)};
    for (unsigned int i = 0; i < count; ++i) {
      const std::vector<double> shapes = lagrange_table(nodes, {line.point(i)[0]});
      for (unsigned int q = 0; q < basis.n; ++q)
        pass.table[q * count + i] = shapes[q] * line.weight(i) / basis.line_weights[q];
    }
    passes.push_back(std::move(pass));
  }
}

/// With the basis V at the element's points and F at the fine ones, and their weights W and W_f,
/// the table is V (V^T W V)^-1 F^T W_f.
template <int dim>
void FineRule<dim>::add_simplex_pass() {
  const auto basis_at = [&](const Quadrature<dim> &rule, bool weighted) {
    FullMatrix<double> values(rule.size(), element.size());
    for (unsigned int q = 0; q < rule.size(); ++q)
      for (unsigned int i = 0; i < element.size(); ++i)
        values(q, i) = element.value(i, rule.point(q)) * (weighted ? rule.weight(q) : 1);
    return values;
  };
  const FullMatrix<double> values = basis_at(element.quadrature, false);
  FullMatrix<double> mass(element.size());
  values.Tmmult(mass, basis_at(element.quadrature, true));
  mass.gauss_jordan();
  FullMatrix<double> duals(values.m(), values.n());
  values.mmult(duals, mass);
  FullMatrix<double> table(values.m(), quadrature.size());
  duals.mTmult(table, basis_at(quadrature, true));
  passes.push_back({quadrature.size(), {&table(0, 0), &table(0, 0) + table.n_elements()}});
}

template <int dim>
void FineRule<dim>::reinit(const Cell<dim> &cell) {
  geometry.reinit(cell);
  for (unsigned int i = 0; i < positions.size(); ++i)
    positions[i] = geometry.point(i);
}

template <int dim>
bool FineRule<dim>::is_constant(const std::vector<double> &values) {
  return std::all_of(values.begin(), values.end(), [&](double value) {
    return std::abs(value - values[0]) <= 1e-14 * values[0];
  });
}

template <int dim>
auto FineRule<dim>::project_linearly(std::vector<double> values,
                                     const CellGeometry<dim> *curved) const
    -> std::pair<std::vector<double>, std::vector<double>> {
  for (unsigned int i = 0; curved != nullptr && i < values.size(); ++i)
    values[i] *= geometry.determinant(i);
  for (const Pass &pass : passes) {
    const std::size_t lines = values.size() / pass.columns;
    std::vector<double> sums(pass.table.size() / pass.columns * lines);
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const double *const row = &pass.table[i / lines * pass.columns];
      sums[i] = std::inner_product(row, row + pass.columns, &values[i % lines * pass.columns], 0.);
    }
    values = std::move(sums);
  }
  std::vector<double> weights = element.quadrature.get_weights();
  for (unsigned int q = 0; curved != nullptr && q < values.size(); ++q) {
    weights[q] *= curved->determinant(q);
    values[q] /= curved->determinant(q);
  }
  const double measure = std::accumulate(weights.begin(), weights.end(), 0.);
  for (double &weight : weights)
    weight /= measure;
  return {std::move(values), std::move(weights)};
}

template <int dim>
std::vector<double> FineRule<dim>::project(std::vector<double> values,
                                           const CellGeometry<dim> *at_element) const {
  const double least_sample = least_of(values);
  if (is_constant(values)) {
    values.assign(element.quadrature.size(), least_sample);
    return values;
  }
  auto [result, weights] =
      project_linearly(std::move(values), geometry.is_affine() ? nullptr : at_element);
  const double mean = std::inner_product(result.begin(), result.end(), weights.begin(), 0.);
  const double floor = floor_share * std::min(least_sample, mean);
  if (const double least = least_of(result); least < floor)
    for (double &value : result)
      value = floor + (value - least) * (mean - floor) / (mean - least);
  return result;
}

template <int dim>
std::vector<double> FineRule<dim>::pull_back(const std::vector<double> &values,
                                             std::vector<double> by_result,
                                             const CellGeometry<dim> *at_element) const {
  const CellGeometry<dim> *const curved = geometry.is_affine() ? nullptr : at_element;
  const auto [result, weights] = project_linearly(values, curved);
  const double mean = std::inner_product(result.begin(), result.end(), weights.begin(), 0.);
  const double least_sample = least_of(values), least = least_of(result);
  const double floor = floor_share * std::min(least_sample, mean);
  double by_least_sample = 0;
  if (least < floor) {
    // The limiter gives mean + ratio (value - mean).
    const double ratio = (mean - floor) / (mean - least);
    double by_ratio = 0, by_mean = 0;
    for (std::size_t q = 0; q < result.size(); ++q) {
      by_ratio += by_result[q] * (result[q] - mean);
      by_mean += by_result[q] * (1 - ratio);
    }
    by_ratio /= mean - least;
    by_mean += by_ratio * (1 - ratio);
    (least_sample < mean ? by_least_sample : by_mean) -= floor_share * by_ratio;
    for (std::size_t q = 0; q < result.size(); ++q)
      by_result[q] = ratio * by_result[q] + weights[q] * by_mean;
    add_to_least(by_result, result, by_ratio * ratio);
  }
  for (unsigned int q = 0; curved != nullptr && q < result.size(); ++q)
    by_result[q] /= curved->determinant(q);
  for (auto pass = passes.rbegin(); pass != passes.rend(); ++pass) {
    const std::size_t lines = by_result.size() / (pass->table.size() / pass->columns);
    std::vector<double> sums(lines * pass->columns);
    for (std::size_t i = 0; i < by_result.size(); ++i) {
      const double *const row = &pass->table[i / lines * pass->columns];
      double *const line = &sums[i % lines * pass->columns];
      for (std::size_t j = 0; j < pass->columns; ++j)
        line[j] += row[j] * by_result[i];
    }
    by_result = std::move(sums);
  }
  for (unsigned int i = 0; curved != nullptr && i < values.size(); ++i)
    by_result[i] *= geometry.determinant(i);
  if (by_least_sample != 0)
    add_to_least(by_result, values, by_least_sample);
  return by_result;
}

/// The gradient comes from the differences in each direction: `runs` times it is their sum.
template <int dim>
template <typename Visit>
void FineRule<dim>::for_each_gradient(const std::vector<double> &values, const Visit &visit) const {
  for (unsigned int first = 0; first < values.size(); ++first) {
    Counts strides = {};
    bool inside = true;
    for (unsigned int d = 0, stride = 1; d < dim; stride *= counts[d++]) {
      strides[d] = stride;
      inside = inside && first / stride % counts[d] + 1 < counts[d];
    }
    if (!inside)
      continue;
    Tensor<1, dim> rises;
    Tensor<2, dim> runs;
    std::array<unsigned int, 1U << dim> corners = {first};
    for (unsigned int corner = 1; corner < 1U << dim; ++corner) {
      unsigned int i = first;
      for (unsigned int d = 0; d < dim; ++d)
        i += (corner >> d & 1U) * strides[d];
      corners[corner] = i;
      for (unsigned int d = 0; d < dim; ++d) {
        const double sign = (corner >> d & 1U) != 0 ? 1 : -1;
        rises[d] += sign * (values[i] - values[first]);
        runs[d] += sign * (positions[i] - positions[first]);
      }
    }
    const Tensor<1, dim> gradient = invert(runs) * rises;
    if (const double square = gradient.norm_square(); square > 0 && std::isfinite(square))
      visit(gradient, runs, corners);
  }
}

template <int dim>
Tensor<2, dim> FineRule<dim>::weighted_directions(const std::vector<double> &values) const {
  Tensor<2, dim> sum;
  for_each_gradient(
      values, [&](const Tensor<1, dim> &gradient, const Tensor<2, dim> &runs, const auto &) {
        sum += std::abs(determinant(runs)) / gradient.norm() * outer_product(gradient, gradient);
      });
  return sum;
}

template <int dim>
Tensor<2, dim> FineRule<dim>::across_layers(const std::vector<double> &values) const {
  const Tensor<2, dim> sum = weighted_directions(values);
  return trace(sum) > 0 ? sum / trace(sum) : sum;
}

template <int dim>
void FineRule<dim>::pull_back_across_layers(const std::vector<double> &values,
                                            const Tensor<2, dim> &by_result,
                                            std::vector<double> &by_values) const {
  const Tensor<2, dim> sum = weighted_directions(values);
  if (!(trace(sum) > 0))
    return;
  const Tensor<2, dim> by_sum = (by_result - scalar_product(by_result, sum) / trace(sum) *
                                                 Tensor<2, dim>(unit_symmetric_tensor<dim>())) /
                                trace(sum);
  for_each_gradient(
      values, [&](const Tensor<1, dim> &gradient, const Tensor<2, dim> &runs, const auto &corners) {
        if ((runs * gradient).norm() <= 1e-12 * values[corners[0]])
          return;
        const Tensor<1, dim> n = gradient / gradient.norm();
        const Tensor<1, dim> by_rises =
            std::abs(determinant(runs)) * (2 * by_sum * n - (n * by_sum * n) * n) * invert(runs);
        for (unsigned int corner = 0; corner < corners.size(); ++corner)
          for (unsigned int d = 0; d < dim; ++d)
            by_values[corners[corner]] += (corner >> d & 1U) != 0 ? by_rises[d] : -by_rises[d];
      });
}

template class FineRule<1>;
template class FineRule<2>;
template class FineRule<3>;

} // namespace splinewave::internal
