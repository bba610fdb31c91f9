#include "spacetime/traces.h"

#include "base/mail.h"

#include <numeric>

namespace splinewave::internal {

/// A point's weights give its coefficients in time, of which only those at the times are formed.
std::vector<double> own_terms(const PointWeights &weights, const SlabData &slab,
                              const std::vector<double> &times, unsigned int derivative) {
  std::vector<SlabData::Weights> in_time;
  std::size_t first = slab.change.columns(), end = 0;
  for (const double t : times) {
    const SlabData::Weights &one = in_time.emplace_back(slab.weights_at(t, derivative));
    first = std::min<std::size_t>(first, one.first_column);
    end = std::max(end, one.first_column + one.columns.size());
  }
  std::vector<double> terms(times.size() * weights.n_rows());
  std::vector<double> coefficients;
  for (std::size_t i = 0; i < weights.n_rows() && !times.empty(); ++i) {
    double initial = 0;
    coefficients.assign(end - first, 0);
    weights.for_row(i, [&](unsigned int row, double weight) {
      initial += weight * slab.initial[row];
      kernel::select().combine(coefficients.data(), 1, coefficients.data(), weight,
                               slab.change.row(row) + first, end - first);
    });
    for (std::size_t k = 0; k < times.size(); ++k)
      terms[k * weights.n_rows() + i] = std::inner_product(
          in_time[k].columns.begin(), in_time[k].columns.end(),
          &coefficients[in_time[k].first_column - first], in_time[k].initial * initial);
  }
  return terms;
}

std::vector<double> share_of_traces(const PointWeights &weights, const SlabData &slab,
                                    const std::vector<double> &times, unsigned int derivative,
                                    int holders) {
  const MPI_Comm communicator = slab.matrices.communicator();
  const std::uint64_t count = times.size() * weights.n_points;
  const std::vector<double> terms = own_terms(weights, slab, times, derivative);
  Mail mail(communicator);
  int holder = 0;
  Share share(count, holder, holders);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const std::uint64_t index =
        k / weights.n_rows() * weights.n_points + weights.points[k % weights.n_rows()];
    while (index >= share.end)
      share = Share(count, ++holder, holders);
    mail.to(holder) << index << terms[k];
  }
  const Share own(count, rank_of(communicator), holders);
  std::vector<double> values(own.end - own.first);
  mail.deliver([&](Letter &letter, int) {
    double &value = values[letter.take<std::uint64_t>() - own.first];
    value += letter.take<double>();
  });
  return values;
}

} // namespace splinewave::internal
