#include "solvers/sweep/sweep.h"

#include "base/collective.h"
#include "base/flush_to_zero.h"
#include "solvers/sweep/leapfrog.h"
#include "solvers/sweep/time_weights.h"

#include <optional>
#include <utility>

namespace splinewave::internal {

namespace {

/// The largest power of two that a double holds, with room to spare.
constexpr int largest_exponent = 1000;

/// The power of two that brings a size near 1.
double normalization(double size) {
  return size > 0 ? std::ldexp(1., std::min(-std::ilogb(size), largest_exponent)) : 1;
}

/**
 * Leapfrog as the preconditioner, for a lumped mass and the first-order formulation.
 *
 * A sweep steps through the slab and a little beyond, and adds up its values with TimeWeights into
 * spline coefficients. It takes no inner product and stores no basis.
 *
 * - The first sweep starts from the state of the slab, and is driven by the sources. It leaves
 *   little of a wave that the splines resolve, so it often suffices.
 * - Later ones start from rest, and are driven by the residual.
 *
 * Forces and coefficients are matrix products over many steps at once. Their arrays share one
 * workspace, as rows of n_places numbers.
 */
template <typename Number>
class Sweep : public SlabPreconditioner {
public:
  Sweep(const SpatialMatrices &matrices, SweepChoices choices)
      : matrices(matrices), choices(std::move(choices)) {}

  void reinit(const TimeMatrices &given) override {
    time = &given;
    const double longest = longest_sweep_step(given.shortest_step, given.coefficients_per_element);
    if (!leapfrog)
      set_up();
    if (const double step = std::min(stable_step, longest / shortening);
        step != leapfrog->step_length())
      leapfrog->set_step(step);
    first = wave_weights(given, leapfrog->step_length(), choices.accuracy);
    later.reset();
    transposed.reset();
    const std::size_t rows =
        std::max<std::size_t>(first.of_records.cols(), given.size() + 3 * batch);
    if (rows > workspace_rows)
      workspace = NumberArray<Number>(rows * stride);
    workspace_rows = std::max(rows, workspace_rows);
  }

  void transpose(const TimeMatrices &given) override {
    auto known = std::exchange(transposed, std::nullopt);
    std::pair present(std::move(first), std::move(later));
    const double step = leapfrog->step_length();
    if (known)
      std::tie(first, later) = std::move(*known);
    else
      reinit(given);
    time = &given;
    if (step == leapfrog->step_length())
      transposed = std::move(present);
  }

  bool is_solver() const override { return false; }
  bool guesses() const override { return true; }

  void guess(MultiVector &dst, const RightHandSide &load, double factor,
             const MultiVector *rest) override {
    progress("first sweep");
    const double tau = leapfrog->step_length();
    std::vector<Source> sources;
    double size = rest != nullptr ? response_to(*rest) / factor : 0;
    for (const RightHandSide::Source &source : load.sources)
      size = std::max(size, sources.emplace_back(*this, source).response);
    for (std::size_t row = 0; row < dst.rows(); ++row)
      size = std::max(
          {size, std::abs(load.start.value[row]), tau * std::abs(load.start.velocity[row])});
    const double scale = normalization(max_over(matrices.layout.communicator(), size));
    if (rest != nullptr)
      take_in(*rest, scale / factor);
    for (Source &source : sources)
      source.signal *= scale;

    const FlushToZero flush;
    const Eigen::Index n_steps = first.forces.rows();
    leapfrog->start(
        load.start, scale,
        [&](Number *momentum, unsigned int derivative) {
          for (const Source &source : sources)
            source.add(momentum, n_steps + derivative);
          if (rest != nullptr)
            find_forces(first.force_derivatives.row(derivative), momentum, true);
        },
        sizeof(Number) == sizeof(float) ? 1 : 4);
    const bool driven = rest != nullptr;
    for (std::size_t place = 0; place < free_rows.size(); ++place) {
      const unsigned int row = free_rows[place];
      record(0, driven)[place] = row != no_row ? scale * load.start.value[row] : 0;
      record(1, driven)[place] = row != no_row ? scale * tau * load.start.velocity[row] : 0;
    }
    run(first, driven, sources, dst, factor / scale, false);
  }

  std::uint64_t add(MultiVector &dst, MultiVector &residual, double /*reduction*/) override {
    // A residual has all the modes of the splines, and the fastest need about `degree` steps for
    // each coefficient instead of three.
    if (const double wanted = std::max(1., time->of_stiffness.bandwidth() / 3.);
        wanted != shortening) {
      shortening = wanted;
      reinit(*time);
    }
    if (!later)
      later = residual_weights(*time, leapfrog->step_length());
    const double scale =
        normalization(max_over(matrices.layout.communicator(), response_to(residual)));
    take_in(residual, scale);
    const FlushToZero flush;
    leapfrog->start_from_rest();
    run(*later, true, {}, dst, 1 / scale, true);
    return 0;
  }

private:
  using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

  /// The steps whose forces are found together. Twice as many records are then summed together.
  static constexpr Eigen::Index batch = 32;
  /// The places of one matrix product, which stay in the cache.
  static constexpr std::size_t chunk = 512;
  static constexpr unsigned int no_row = kernel::RecordSum<Number>::no_row;

  /// A separable load, with its force at each step and then its derivatives at the start.
  struct Source {
    Source(const Sweep &sweep, const RightHandSide::Source &source) {
      const Eigen::Map<const Dense> integrals(source.integrals.data(), source.integrals.size(), 1);
      signal.resize(sweep.first.forces.rows() + sweep.first.force_derivatives.rows(), 1);
      signal << multiply(sweep.first.forces, false, integrals, false),
          multiply(sweep.first.force_derivatives, false, integrals, false);
      const SystemData::SeparableLoad &given = source.given;
      const std::vector<unsigned int> &all = sweep.leapfrog->batches().places;
      double largest = 0;
      for (const double entry : given.load)
        largest = std::max(largest, std::abs(entry));
      const double scale = normalization(largest);
      entries.resize(given.positions ? given.load.size() : all.size(), 0);
      for (std::size_t i = 0; i < given.load.size(); ++i) {
        if (given.positions)
          places.push_back(all[(*given.positions)[i]]);
        entries[given.positions ? i : all[i]] = scale * given.load[i];
      }
      signal *= sweep.leapfrog->unit() / scale;
      response = signal.cwiseAbs().maxCoeff();
    }

    void add(Number *momentum, Eigen::Index step) const {
      const Number factor = signal(step);
      const Number *const from = entries.data();
      const std::size_t n_full = places.empty() && factor != 0 ? entries.size() : 0;
#pragma omp simd
      for (std::size_t i = 0; i < n_full; ++i)
        momentum[i] += factor * from[i];
      for (std::size_t i = 0; i < places.size(); ++i)
        momentum[places[i]] += factor * from[i];
    }

    Dense signal;
    /// Empty if there is an entry for every place.
    std::vector<unsigned int> places;
    std::vector<Number> entries;
    /// About the size of the field that it causes.
    double response;
  };

  void set_up() {
    const Splitting splitting(matrices, *choices.stiff);
    stable_step = splitting.stable_step();
    leapfrog.emplace(splitting);
    const CellBatches<Number> &batches = leapfrog->batches();
    // An odd number of cache lines keeps the rows of the workspace out of each other's cache sets.
    stride = ((batches.n_places / 16 + 2) | 1U) * 16;
    free_rows.assign(batches.n_places, no_row);
    for (unsigned int row = 0; row < matrices.layout.n_owned(); ++row)
      free_rows[batches.places[row]] = row;
    for (const unsigned int row : matrices.layout.fixed)
      free_rows[batches.places[row]] = no_row;
  }

  // With forces on all rows, the workspace holds the residual as [place][column], and a batch of
  // forces and of records. Without, it holds all records.
  Number *residual_rows() {
    return workspace.data();
  }
  Number *force_of(Eigen::Index step) {
    return workspace.data() + (time->size() + step % batch) * stride;
  }
  Number *record(Eigen::Index number, bool driven) {
    return driven ? force_of(0) + (batch + number % (2 * batch)) * stride
                  : workspace.data() + number * stride;
  }

  /// About the size of the field that a residual causes, on this rank.
  double response_to(const MultiVector &residual) const {
    const double *const entries = residual.row();
    const std::size_t size = residual.size();
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (std::size_t i = 0; i < size; ++i)
      largest = std::max(largest, std::abs(entries[i]));
    return largest * leapfrog->unit() / time->load_unit;
  }

  void take_in(const MultiVector &residual, double scale) {
    const std::size_t n = time->size();
    const double factor = scale * leapfrog->unit();
    for (std::size_t place = 0; place < free_rows.size(); ++place) {
      Number *const to = residual_rows() + place * n;
      if (free_rows[place] == no_row) {
        std::fill_n(to, n, 0);
        continue;
      }
      const double *const from = residual.row(free_rows[place]);
#pragma omp simd
      for (std::size_t j = 0; j < n; ++j)
        to[j] = factor * from[j];
    }
  }

  /// One row of the workspace for each row of `weights`.
  void find_forces(const Dense &weights, Number *forces, bool add) {
    const Matrix by_column = weights.transpose().cast<Number>();
    const std::size_t n = time->size();
    for (std::size_t place = 0; place < free_rows.size(); place += chunk)
      multiply<Number>({.data = residual_rows() + place * n, .stride = n, .transposed = true},
                       {.data = by_column.data(), .stride = n},
                       {.data = forces + place,
                        .stride = stride,
                        .rows = std::min(chunk, free_rows.size() - place),
                        .columns = static_cast<std::size_t>(weights.rows()),
                        .depth = n,
                        .add = add});
  }

  /// `driven` says whether the workspace holds a residual to take forces from. Sets the free rows
  /// of `dst` to `factor` times the coefficients, or adds those.
  void run(const TimeWeights &weights, bool driven, const std::vector<Source> &sources,
           MultiVector &dst, double factor, bool add) {
    constexpr Eigen::Index padding = kernel::RecordSum<Number>::padding;
    Matrix padded =
        Matrix::Zero((dst.width() + padding - 1) / padding * padding, weights.of_records.cols());
    padded.topRows(time->size()) = weights.of_records.cast<Number>();
    const Eigen::Index n_steps = weights.forces.rows();
    for (Eigen::Index step = 0, summed = 0; step < n_steps; ++step) {
      if (driven && step % batch == 0)
        find_forces(weights.forces.middleRows(step, std::min(batch, n_steps - step)), force_of(0),
                    false);
      for (const Source &source : sources)
        source.add(leapfrog->momentum.data(), step);
      const Eigen::Index number = weights.n_start_records + step / weights.group;
      leapfrog->step(driven ? force_of(step) : nullptr, record(number, driven),
                     step % weights.group != 0);
      const bool full =
          driven && number + 1 == summed + 2 * batch && (step + 1) % weights.group == 0;
      if (full || step + 1 == n_steps) {
        leapfrog->batches().kernel.sum_records({.out = dst.row(),
                                                .width = dst.width(),
                                                .rows = free_rows.data(),
                                                .n_places = free_rows.size(),
                                                .records = record(0, driven),
                                                .stride = stride,
                                                .weights = &padded(0, summed),
                                                .depth = std::size_t(number + 1 - summed),
                                                .factor = factor,
                                                .add = add || summed > 0});
        summed = number + 1;
      }
    }
  }

  const SpatialMatrices &matrices;
  SweepChoices choices;
  double stable_step = 0;
  /// Divides the longest step, once a first sweep has not sufficed.
  double shortening = 1;
  std::optional<Leapfrog<Number>> leapfrog;
  /// The owned row with an equation at each place, or `no_row`.
  std::vector<unsigned int> free_rows;
  const TimeMatrices *time = nullptr;
  TimeWeights first;
  /// Built on first use.
  std::optional<TimeWeights> later;
  /// Both for the other direction.
  std::optional<std::pair<TimeWeights, std::optional<TimeWeights>>> transposed;
  NumberArray<Number> workspace;
  std::size_t workspace_rows = 0;
  std::size_t stride = 0;
};

} // namespace

template <typename Number>
std::unique_ptr<SlabPreconditioner> sweep_in(const SpatialMatrices &matrices,
                                             const SweepChoices &choices) {
  return std::make_unique<Sweep<Number>>(matrices, choices);
}

template std::unique_ptr<SlabPreconditioner> sweep_in<float>(const SpatialMatrices &,
                                                             const SweepChoices &);
template std::unique_ptr<SlabPreconditioner> sweep_in<double>(const SpatialMatrices &,
                                                              const SweepChoices &);

} // namespace splinewave::internal
