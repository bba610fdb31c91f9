#include "spacetime/operands.h"

#include <array>

namespace splinewave::internal {

void find_operand(MultiVector &operand, std::size_t part, const SpatialMatrices &matrices,
                  const TimeMatrices &time, const SlabStart &start, const MultiVector &change) {
  const std::size_t width = change.width();
  const std::size_t term = part - first_part_of_term;
  const bool of_term = part >= first_part_of_term;
  const ColumnMix strips = transposed_rows(of_term                ? time.of_terms[term]
                                           : part == part_of_mass ? time.of_mass
                                                                  : time.of_stiffness,
                                           0, width);
  std::vector<std::vector<double>> loads =
      of_term ? time.ends[term].loads
              : std::vector(1, part == part_of_mass ? time.impulse : time.constant_load);
  for (std::vector<double> &load : loads) {
    load.resize(width, 0.);
    for (double &entry : load)
      entry *= part == part_of_mass ? -1 : 1;
  }
  std::size_t first_variable = 0;
  for (std::size_t j = 0; of_term && j < term; ++j)
    first_variable += time.ends[j].memory.size();

  const kernel::Kernels &kernels = kernel::select(width);
  const std::size_t n_rows = of_term ? matrices.supports()[term].owned.size() : change.rows();
  std::array<unsigned int, 96> rows = {};
  for (std::size_t first = 0; first < n_rows; first += rows.size()) {
    const std::size_t count = std::min(rows.size(), n_rows - first);
    for (std::size_t i = 0; i < count; ++i)
      rows[i] = of_term ? matrices.supports()[term].owned[first + i] : first + i;
    double *out = operand.row();
    for (const Strip &strip : strips) {
      kernels.mix({.out = out,
                   .out_stride = width,
                   .width = strip.width,
                   .in = change.row() + strip.first_source,
                   .row_step = width,
                   .matrix = strip.entries.data(),
                   .depth = strip.depth,
                   .n_rows = count,
                   .in_rows = rows.data(),
                   .out_rows = rows.data()});
      out += strip.width;
    }
    // A field has a value for each row, and a memory variable for each row of its support.
    for (std::size_t k = 0; k < loads.size(); ++k)
      kernels.mix({.out = operand.row(),
                   .out_stride = width,
                   .width = width,
                   .in = k > 0                  ? &start.memory[first_variable + k - 1][first]
                         : part == part_of_mass ? start.velocity.data()
                                                : start.value.data(),
                   .row_step = 1,
                   .matrix = loads[k].data(),
                   .depth = 1,
                   .n_rows = count,
                   .add = true,
                   .in_rows = k > 0 ? nullptr : rows.data(),
                   .out_rows = rows.data()});
  }
}

} // namespace splinewave::internal
