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

void KroneckerOperator::vmult(Block &dst, const Block &src) const {
  // So few rows of the source stay in the cache for the next time matrix.
  constexpr std::size_t chunk = 128;
  const unsigned int n_terms = matrices.has_damping ? 3 : 2;
  std::fill(dst.row(), dst.row(dst.stored_rows()), 0.);
  for (const Panel &panel : panels) {
    Block *const terms = work[panel.width == panel_width ? 0 : 1];
    for (unsigned int m = 0; m < n_terms; ++m)
      if (terms[m].columns() == 0)
        terms[m] = matrices.layout.block(panel.width);
    const kernel::Kernels &kernels = kernel::select(panel.width);
    for (std::size_t row = 0; row < src.rows(); row += chunk)
      for (unsigned int m = 0; m < n_terms; ++m)
        kernels.mix({terms[m].row(row), panel.width, panel.width, src.row(row) + panel.first_source,
                     src.width(), 1, panel.pieces[m].data(), panel.width, panel.depth,
                     std::min(chunk, src.rows() - row), false});
    matrices.add_to_columns(dst, panel.first_column, &terms[0], &terms[2], &terms[1]);
  }
  matrices.layout.condense(dst);
  matrices.layout.zero_fixed(dst);
}

} // namespace splinewave::internal
