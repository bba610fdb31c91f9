#include "spacetime/kronecker_operator.h"

namespace splinewave::internal {

TimeMatrices::TimeMatrices(const TimeForms &forms, double uniform_damping)
    : inertia(forms.inertia().without_first()), damping(forms.damping().without_first()),
      stiffness(forms.stiffness().without_first()),
      step((forms.space().end() - forms.space().start()) / forms.space().n_elements()) {
  inertia = inertia.plus(uniform_damping, damping);
}

KroneckerOperator::KroneckerOperator(const Operator &space, TimeMatrices time)
    : matrices(space), time_matrices(std::move(time)) {
  const unsigned int n = time_matrices.size();
  const BandMatrix *const factors[] = {&time_matrices.inertia, &time_matrices.stiffness,
                                       &time_matrices.damping};
  for (unsigned int first = 0; first < n; first += panel_width) {
    const unsigned int last = std::min(n, first + panel_width);
    Panel panel;
    panel.first_column = first;
    panel.width = std::min(panel_width, Block::width_for(n) - first);
    panel.first_source = factors[0]->first(first);
    panel.depth = factors[0]->last(last - 1) - panel.first_source;
    for (unsigned int m = 0; m < 3; ++m) {
      panel.pieces[m].resize(panel.depth * panel.width, 0.);
      for (unsigned int j = 0; j < panel.depth; ++j)
        for (unsigned int i = first; i < last; ++i)
          panel.pieces[m][j * panel.width + i - first] = (*factors[m])(i, panel.first_source + j);
    }
    panels.push_back(std::move(panel));
  }
}

void KroneckerOperator::apply(const Panel &panel, Block &dst, const Block &src) const {
  const unsigned int n_terms = matrices.has_damping ? 3 : 2;
  Block *const terms = work[panel.width == panel_width ? 0 : 1];
  for (unsigned int m = 0; m < n_terms; ++m)
    if (terms[m].columns() == 0)
      terms[m] = matrices.layout.block(panel.width);
  double *const to = dst.row() + panel.first_column;
  const kernel::Kernels &kernels = kernel::select(panel.width);

  const auto prepare_rows = [&](std::size_t first, std::size_t last) {
    // So few rows of the source stay in the cache for the next time matrix.
    constexpr std::size_t chunk = 64;
    for (std::size_t row = first; row < last; row += chunk) {
      const std::size_t count = std::min(chunk, last - row);
      const double *const from = src.row(row) + panel.first_source;
      for (unsigned int m = 0; m < n_terms; ++m)
        kernels.mix({terms[m].row(row), panel.width, panel.width, from, src.width(), 1,
                     panel.pieces[m].data(), panel.width, panel.depth, count, false});
      // A sum of no terms sets the rows to zero.
      kernels.mix(
          {to + row * dst.width(), dst.width(), panel.width, from, 0, 0, from, 0, 0, count, false});
    }
  };
  std::size_t ready = 0;
  const auto prepare = [&](std::size_t end) {
    prepare_rows(ready, end);
    ready = std::max(ready, end);
  };
  prepare_rows(src.rows(), src.stored_rows());
  for (const auto &part : matrices.parts)
    part->apply_in_order({to, dst.width(), terms[0].row(), terms[1].row(), panel.width}, src.rows(),
                         prepare);
  prepare(src.rows());
  if (matrices.has_damping)
    for (const auto &part : matrices.damping_parts)
      part->apply({to, dst.width(), terms[2].row(), nullptr, panel.width});
}

void KroneckerOperator::vmult(Block &dst, const Block &src) const {
  matrices.layout.expand(src);
  for (const Panel &panel : panels)
    apply(panel, dst, src);
  matrices.layout.condense(dst);
  matrices.layout.zero_fixed(dst);
}

} // namespace splinewave::internal
