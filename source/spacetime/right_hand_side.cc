#include "spacetime/right_hand_side.h"

#include <splinewave/error.h>

#include "base/assertion.h"
#include "base/collective.h"
#include "base/message.h"

#include <utility>

namespace splinewave::internal {

void call(const SystemData::VectorFunction &function, double t, std::vector<double> &values,
          MPI_Comm communicator) {
  const std::size_t size = values.size();
  std::fill(values.begin(), values.end(), 0.);
  collectively(communicator, [&] {
    function(t, values);
    if (values.size() != size)
      throw InputError("SystemData", message("a function returned ", values.size(),
                                             " values in place of ", size));
  });
}

namespace {

std::vector<RightHandSide::Source> integrated_loads(const TimeForms &forms, const SystemData &data,
                                                    unsigned int extra_quadrature_points,
                                                    MPI_Comm communicator) {
  // A signal is cheap, so it gets twice the points that the method needs.
  const unsigned int n_points = 2 * (forms.splines().degree() + 1) + extra_quadrature_points;
  std::vector<RightHandSide::Source> sources;
  collectively(communicator, [&] {
    for (const SystemData::SeparableLoad &given : data.separable_loads)
      if (!given.load.empty()) {
        const std::vector<double> all = forms.load(given.signal, n_points);
        sources.push_back({given, {all.begin() + 1, all.end()}});
      }
  });
  return sources;
}

} // namespace

RightHandSide::RightHandSide(const KroneckerOperator &matrix, const TimeForms &forms,
                             const SystemData &data, const SlabStart &start,
                             unsigned int extra_quadrature_points)
    : RightHandSide(matrix, start,
                    integrated_loads(forms, data, extra_quadrature_points,
                                     matrix.in_space().layout.communicator())) {
  if (data.load)
    integrate_load(forms, data.load, forms.splines().degree() + 1 + extra_quadrature_points);
}

RightHandSide::RightHandSide(const KroneckerOperator &matrix, const SlabStart &start,
                             std::vector<Source> given_sources)
    : start(start), sources(std::move(given_sources)), layout(matrix.in_space().layout),
      columns(matrix.in_time().size()) {
  add_initial_fields(matrix);
  Entries entries;
  add_further_terms(matrix, entries);
  for (const auto &[given, integrals] : sources) {
    const unsigned int number = add_time_vector(integrals, 1);
    if (!given.positions)
      full_vectors.emplace_back(given.load.data(), number);
    else
      for (std::size_t i = 0; i < given.load.size(); ++i)
        entries.push_back({(*given.positions)[i], number, given.load[i]});
  }
  if (!entries.empty())
    sparse_vectors = compress(entries, layout.n_owned());
}

unsigned int RightHandSide::add_time_vector(std::vector<double> entries, double factor) {
  SPLINEWAVE_ASSERT(entries.size() == columns);
  entries.resize(MultiVector::width_for(columns), 0.);
  for (const double entry : entries)
    time_vectors.push_back(factor * entry);
  return time_vectors.size() / entries.size() - 1;
}

void RightHandSide::add_initial_fields(const KroneckerOperator &matrix) {
  add_time_vector(matrix.in_time().constant_load, -1);
  add_time_vector(matrix.in_time().impulse, 1);
  initial_products.assign(2 * layout.n_owned(), 0.);
  for (const bool of_mass : {false, true}) {
    const LocalVector &field = of_mass ? start.velocity : start.value;
    if (is_zero(layout.communicator(), field))
      continue;
    const MultiVector x = layout.vector(field);
    MultiVector product = layout.vector();
    matrix.in_space().add(product, of_mass ? &x : nullptr, of_mass ? nullptr : &x);
    for (std::size_t row = 0; row < layout.n_owned(); ++row)
      initial_products[2 * row + (of_mass ? 1 : 0)] = product(row);
  }
}

/// A term reads and writes only the rows of its support, so the two vectors serve all terms.
void RightHandSide::add_further_terms(const KroneckerOperator &matrix, Entries &entries) {
  const SpatialMatrices &matrices = matrix.in_space();
  MultiVector x;
  MultiVector product;
  auto variable = start.memory.begin();
  for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
    const std::vector<std::vector<double>> &loads = matrix.in_time().ends[j].loads;
    for (std::size_t k = 0; k < loads.size(); ++k) {
      if (x.columns() == 0) {
        x = layout.vector();
        product = layout.vector();
      }
      const std::vector<unsigned int> &rows = matrices.supports()[j].owned;
      SPLINEWAVE_ASSERT(k == 0 ||
                        (variable != start.memory.end() && variable->size() == rows.size()));
      for (std::size_t i = 0; i < rows.size(); ++i)
        x(rows[i]) = k == 0 ? start.value[rows[i]] : (*variable)[i];
      variable += k > 0 ? 1 : 0;
      matrices.add(product, matrices.terms[j], x);
      const unsigned int number = add_time_vector(loads[k], -1);
      for (const unsigned int row : rows)
        if (const double entry = std::exchange(product(row), 0); entry != 0)
          entries.push_back({row, number, entry});
    }
  }
}

void RightHandSide::integrate_load(const TimeForms &forms, const SystemData::VectorFunction &load,
                                   unsigned int n_points) {
  const SplineSpace &time = forms.splines();
  const std::size_t n = layout.n_owned();
  general = layout.vector(columns);
  std::vector<double> values(n);
  MultiVector samples(n * n_points, n * n_points, 1);
  for (unsigned int element = 0; element < time.n_elements(); ++element) {
    // The packs of columns that this element touches. Function j has column j - 1.
    const unsigned int function = time.first_function(element);
    const std::size_t first = (std::max(function, 1U) - 1) / 8 * 8;
    const std::size_t width =
        std::min<std::size_t>(general.width(), (function + time.degree() + 7) / 8 * 8) - first;
    std::vector<double> tests(n_points * width, 0.);
    const Rule gauss = forms.rule(element, n_points);
    for (unsigned int q = 0; q < n_points; ++q) {
      call(load, gauss.points[q], values, layout.communicator());
      std::copy(values.begin(), values.end(), samples.row(q * n));
      const std::vector<double> slopes = time.evaluate(element, gauss.points[q], 1);
      for (unsigned int i = element == 0 ? 1 : 0; i < slopes.size(); ++i)
        tests[q * width + function + i - 1 - first] = gauss.weights[q] * slopes[i];
    }
    kernel::select(width).mix({.out = general.row() + first,
                               .out_stride = general.width(),
                               .width = width,
                               .in = samples.row(),
                               .row_step = 1,
                               .column_step = n,
                               .matrix = tests.data(),
                               .depth = n_points,
                               .n_rows = n,
                               .add = true});
  }
}

void RightHandSide::combine(MultiVector *dst, double a, double b, double c,
                            const RowObserver &observer) const {
  constexpr std::size_t chunk = 48;
  MultiVector buffer(dst != nullptr ? 0 : chunk, dst != nullptr ? 0 : chunk, columns);
  const std::size_t width = buffer.width();
  std::vector<double> scaled = time_vectors;
  for (double &entry : scaled)
    entry *= c;
  const kernel::Kernels &kernels = kernel::select(width);
  auto fixed = layout.fixed.begin();
  for (std::size_t row = 0; row < layout.n_owned(); row += chunk) {
    const std::size_t count = std::min(chunk, layout.n_owned() - row);
    double *const out = dst != nullptr ? dst->row(row) : buffer.row();
    kernels.mix({.out = out,
                 .out_stride = width,
                 .width = width,
                 .in = &initial_products[2 * row],
                 .row_step = 2,
                 .matrix = scaled.data(),
                 .depth = 2,
                 .n_rows = count,
                 .add = a != 0,
                 .kept = a});
    if (has_general_load())
      kernels.combine(out, 1, out, b, general.row(row), count * width);
    for (const auto &[entries, number] : full_vectors)
      kernels.mix({.out = out,
                   .out_stride = width,
                   .width = width,
                   .in = entries + row,
                   .row_step = 1,
                   .matrix = &scaled[number * width],
                   .depth = 1,
                   .n_rows = count,
                   .add = true});
    if (!sparse_vectors.value.empty())
      kernels.sparse({count, &sparse_vectors.start[row], sparse_vectors.column.data(),
                      sparse_vectors.value.data()},
                     {.dst = out, .dst_stride = width, .x = scaled.data(), .width = width});
    for (; fixed != layout.fixed.end() && *fixed < row + count; ++fixed)
      std::fill_n(out + (*fixed - row) * width, width, 0.);
    if (observer)
      observer(row, count, out);
  }
}

void RightHandSide::subtract(MultiVector &dst, double factor, double sign,
                             const RowObserver &observer) const {
  combine(&dst, -sign, factor, factor, observer);
}

void RightHandSide::observe(double factor, const RowObserver &observer) const {
  combine(nullptr, 0, factor, factor, observer);
}

void RightHandSide::leave_general_load(MultiVector &dst, double factor) const {
  combine(&dst, 1, 0, -factor, {});
}

} // namespace splinewave::internal
