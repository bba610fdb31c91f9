#include "spacetime/slab_state.h"

#include "base/assertion.h"

namespace splinewave::internal {

namespace {

double weighted_sum(const std::vector<double> &weights, std::size_t first, const double *row) {
  const double *const entries = weights.data();
  const std::size_t last = weights.size();
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = first; i < last; ++i)
    sum += entries[i] * row[i];
  return sum;
}

std::size_t first_nonzero(const std::vector<double> &weights) {
  return std::find_if(weights.begin(), weights.end(), [](double w) { return w != 0; }) -
         weights.begin();
}

} // namespace

SlabEnd end_of_slab(const KroneckerOperator &matrix, const SlabStart &start,
                    const MultiVector &change) {
  const TimeMatrices &time = matrix.in_time();
  SPLINEWAVE_ASSERT(change.columns() == time.size() && start.value.size() == change.rows());
  SlabEnd end = {start.value, start.velocity, {}};
  const std::size_t first_of_value = first_nonzero(time.value);
  const std::size_t first = first_nonzero(time.velocity.of_change);
  for (std::size_t row = 0; row < change.rows(); ++row) {
    end.value[row] += weighted_sum(time.value, first_of_value, change.row(row));
    end.velocity[row] = time.velocity.of_initial[0] * start.velocity[row] +
                        weighted_sum(time.velocity.of_change, first, change.row(row));
  }

  for (std::size_t j = 0; j < time.ends.size(); ++j) {
    const std::size_t first_variable = end.memory.size();
    for (const TimeMatrices::EndValue &weights : time.ends[j].memory) {
      const std::vector<unsigned int> &rows = matrix.in_space().supports()[j].owned;
      std::vector<double> &values = end.memory.emplace_back(rows.size());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        values[i] = weights.of_initial[0] * start.value[rows[i]] +
                    weighted_sum(weights.of_change, 0, change.row(rows[i]));
        for (std::size_t k = 1; k < weights.of_initial.size(); ++k)
          values[i] += weights.of_initial[k] * start.memory[first_variable + k - 1][i];
      }
    }
  }
  return end;
}

} // namespace splinewave::internal
