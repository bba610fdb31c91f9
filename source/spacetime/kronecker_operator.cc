#include "spacetime/kronecker_operator.h"

#include "base/assertion.h"

namespace splinewave::internal {

namespace {

/// A consistent mass needs slots for two arguments and more work on each, so a narrow panel suits
/// the cache. With a lumped one, every further pass over the vectors shows.
constexpr unsigned int consistent_panel_width = 16;
constexpr unsigned int lumped_panel_width = 48;
/// Narrower strips would skip more zeros, and leave SIMD lanes empty.
constexpr unsigned int strip_width = 8;

} // namespace

ColumnMix transposed_rows(const BandMatrix &matrix, unsigned int first_row, unsigned int count) {
  ColumnMix strips;
  for (unsigned int first = first_row; first < first_row + count; first += strip_width) {
    const unsigned int last = std::min(matrix.size(), first + strip_width);
    Strip &strip = strips.emplace_back();
    strip.width = std::min(strip_width, count);
    strip.first_source = matrix.first(first);
    strip.depth = matrix.last(last - 1) - strip.first_source;
    strip.entries.resize(strip.depth * strip.width, 0.);
    for (unsigned int j = 0; j < strip.depth; ++j)
      for (unsigned int i = first; i < last; ++i)
        strip.entries[j * strip.width + i - first] = matrix(i, strip.first_source + j);
  }
  return strips;
}

TimeMatrices time_matrices(const TimeForms &forms, Formulation formulation,
                           const SpatialMatrices &matrices, Direction direction) {
  std::vector<Law> laws;
  laws.reserve(matrices.terms.size());
  for (const Term &term : matrices.terms)
    laws.push_back(term.law);
  return {forms, formulation, matrices.uniform_damping, laws, direction};
}

KroneckerOperator::KroneckerOperator(const SpatialMatrices &matrices, const TimeForms &forms,
                                     Formulation formulation)
    : matrices(matrices), forms(forms), time(time_matrices(forms, formulation, matrices)),
      panels(panels_of(time)) {}

std::vector<KroneckerOperator::Panel> KroneckerOperator::panels_of(const TimeMatrices &time) const {
  const unsigned int panel_width = matrices.lumped ? lumped_panel_width : consistent_panel_width;
  std::vector<Panel> result;
  for (unsigned int first = 0; first < time.size(); first += panel_width) {
    const unsigned int width = std::min(panel_width, MultiVector::width_for(time.size()) - first);
    Panel &panel = result.emplace_back(Panel{first,
                                             width,
                                             transposed_rows(time.of_mass, first, width),
                                             transposed_rows(time.of_stiffness, first, width),
                                             {}});
    for (const BandMatrix &matrix : time.of_terms)
      panel.of_terms.push_back(transposed_rows(matrix, first, width));
  }
  return result;
}

void KroneckerOperator::transpose() {
  if (!other_time)
    other_time = time_matrices(forms, time.formulation, matrices, Direction::backward);
  std::swap(time, *other_time);
  panels = panels_of(time);
}

void KroneckerOperator::vmult(MultiVector &dst, const MultiVector &src) const {
  SPLINEWAVE_ASSERT(&dst != &src && src.columns() == time.size() && dst.columns() == time.size());
  matrices.layout.expand(src);
  dst.zero_scratch();
  for (const Panel &panel : panels) {
    MixedProduct product(dst, panel.first_column, panel.width, src, work);
    product.mix_by(&panel.of_mass, &panel.of_stiffness);
    for (const auto &summand : matrices.summands)
      summand->apply_mixed(product);
    for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
      product.mix_by(&panel.of_terms[j], &panel.of_terms[j]);
      for (const auto &summand : matrices.terms[j].summands)
        summand->apply_mixed(product);
    }
    product.open_result(dst.rows());
  }
  matrices.layout.condense(dst);
  matrices.layout.zero_fixed(dst);
}

} // namespace splinewave::internal
