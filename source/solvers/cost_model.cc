#include "solvers/cost_model.h"

#include "algebra/factorization.h"
#include "base/collective.h"
#include "base/machine_memory.h"
#include "time/time_forms.h"

#include <cmath>

namespace splinewave::internal {

namespace {

/// Calls and messages, whatever the size: of a product, and of a slab or an iteration on it.
constexpr double product_overhead = 2e-6;
constexpr double slab_overhead = 1e-4;
/// A column of a wide product over a product with a single vector, whose lanes must be gathered.
constexpr double column_share = 0.6;
/// One entry of the matrix that fills in the derived rows.
constexpr double derived_entry = 1.2e-9;
/// For each matrix entry: the time of assembly, and its peak memory, as triplets and three copies.
constexpr double assembled_entry = 1e-7;
constexpr double assembled_entry_bytes = 90;
/// The time for which rank 0 orders the graph, while the others wait.
constexpr double ordered_entry = 1e-8;
/// Of MUMPS: whatever the size, for each row, and for each entry of the matrix or of the factor.
struct SparseCost {
  double overhead;
  double row;
  double entry;
};
constexpr SparseCost mumps_factorization = {2e-4, 4e-7, 2e-8};
constexpr SparseCost mumps_solve = {6e-5, 2e-7, 1e-9};

bool has_equal_elements(const SplineSpace &time) {
  const std::vector<double> &points = time.breakpoints();
  for (std::size_t i = 2; i < points.size(); ++i)
    if (!same_up_to_a_shift({points[0], points[1]}, {points[i - 1], points[i]}))
      return false;
  return true;
}

std::vector<unsigned int> slab_lengths(const SplineSpace &time, const SolverSettings &settings) {
  const unsigned int total = time.n_elements();
  if (settings.elements_per_slab != SolverSettings::automatic)
    return {std::min(settings.elements_per_slab, total)};
  const unsigned int most = std::clamp(settings.max_elements_per_slab, 1U, total);
  std::vector<unsigned int> lengths;
  for (unsigned int length = most; length > 0; length = length > 12 ? length * 0.8 : length - 1)
    // Slabs of about equal length.
    lengths.push_back(length > 12 ? std::ceil(total / std::ceil(1. * total / length)) : length);
  return lengths;
}

CostModel::SlabShape shape_of(const SplineSpace &time, unsigned int elements, bool equal_elements) {
  const auto columns_of = [&](unsigned int count) {
    return count == 0 ? 0 : time.first_function(count - 1) + time.degree();
  };
  const unsigned int total = time.n_elements();
  CostModel::SlabShape slab;
  slab.plan.elements_per_slab = elements;
  slab.plan.slabs = (total + elements - 1) / elements;
  slab.plan.time_dofs =
      std::uint64_t{total / elements} * columns_of(elements) + columns_of(total % elements);
  slab.columns = columns_of(elements);
  slab.width = MultiVector::width_for(columns_of(elements));
  slab.length = (time.end() - time.start()) * elements / total;
  slab.setups = !equal_elements ? slab.plan.slabs : total % elements == 0 ? 1 : 2;
  return slab;
}

} // namespace

double tolerance_for(const SolverSettings &settings, unsigned int slabs) {
  constexpr double round_off = 1e-10;
  return settings.target_error > 0
             ? std::max(round_off, settings.target_error / (5 * std::max(2U, slabs)))
             : settings.tolerance;
}

CostModel::CostModel(const SpatialMatrices &matrices, const SplineSpace &time,
                     const SystemData &data, const SolverSettings &settings, double memory_bytes)
    : matrices(matrices), time(time), data(data), settings(settings), memory(memory_bytes),
      ranks(size_of(matrices.layout.communicator())), n(matrices.layout.global_size()),
      digits(std::max(1., -std::log10(settings.tolerance))) {
  const bool equal_elements = has_equal_elements(time);
  for (const unsigned int elements : slab_lengths(time, settings)) {
    Plan &plan = slabs.emplace_back(shape_of(time, elements, equal_elements)).plan;
    plan.tolerance = tolerance_for(settings, plan.slabs);
  }

  double seconds = derived_entry * matrices.layout.derived.value.size();
  for (const auto &summand : matrices.summands)
    seconds += 1e-9 * summand->nanoseconds();
  for (const Term &term : matrices.terms)
    for (const auto &summand : term.summands)
      seconds += 1e-9 * summand->nanoseconds();
  product_seconds = sum_over(matrices.layout.communicator(), seconds) + product_overhead;
  estimate_factorization();
}

/// Nested dissection of a square or a cube (George 1973), after the unknowns inside the cells.
void CostModel::estimate_factorization() {
  const double entries = n * std::min(n, matrices.entries_per_row);
  const unsigned int dim = matrices.dimension;
  const double fill = dim == 1   ? 0
                      : dim == 2 ? 2.5 * n * std::log2(n + 1)
                                 : 6 * std::pow(n, 4. / 3);
  const double flops = dim == 1 ? 0 : dim == 2 ? 30 * std::pow(n, 1.5) : 8 * n * n;
  // Sparse factorisations gain less from many ranks than the rest does.
  const double crowding = std::sqrt(std::max(1., ranks / 4));
  const auto seconds = [&](const SparseCost &cost, double count) {
    return cost.overhead + cost.row * n + cost.entry * count;
  };
  factor_entries = entries / 2 + fill;
  factor_seconds = crowding * (seconds(mumps_factorization, entries) + flop * flops);
  solve_seconds = crowding * seconds(mumps_solve, factor_entries);
  assembly_seconds = 10 * slab_overhead + (assembled_entry + (ranks - 1) * ordered_entry) * entries;
  assembly_bytes = assembled_entry_bytes * entries;
}

double CostModel::spread_factor_bytes(Plan &plan, double count) const {
  constexpr double graph_entry = 12, graph_row = 100, listed_row = 60;
  if (ranks == 1)
    return 0;
  const double graph = n * (graph_entry * std::min(n, matrices.entries_per_row) + graph_row);
  plan.first_rank_mb = graph / megabyte;
  return graph + (Triangles::count_workers(n, ranks) - 1) * count * listed_row * n;
}

double CostModel::level_seconds() const {
  constexpr double coarsest_level = 1e-2;
  constexpr double per_unknown = 1e-6;
  return coarsest_level + per_unknown * n;
}

double CostModel::level_bytes() const {
  constexpr double per_unknown_by_degree = 400;
  return matrices.lower_degree ? per_unknown_by_degree * n : assembly_bytes;
}

void CostModel::add_slab_loop(Plan &plan, const SlabShape &slab, double iterations, double bytes,
                              unsigned int first_restart) const {
  const double vector = 8 * n * slab.width;
  // At first order, the time matrix of the mass is dense.
  const double mixing = settings.formulation == Formulation::first_order ? flop * slab.columns : 0;
  const double product =
      slab.width * (column_share * product_seconds + (5 * streamed_number + mixing) * n);
  // The slab, the one before it, the residual, the load, and single vectors and tables.
  bytes += vector * (2 + (plan.slabs > 1 ? 1 : 0) + (data.load ? 1 : 0)) +
           8 * n * (20 + (data.load ? time.degree() + 1 : 0));
  // Flexible GMRES holds two vectors for each iteration, and four more.
  const double fitting = std::floor(((memory - bytes) / vector - 4) / 2);
  plan.longest_restart_length =
      std::clamp<double>(fitting, iterations > 1 ? 8 : 1, longest_restart);
  plan.first_restart_length = std::min(first_restart, plan.longest_restart_length);
  if (iterations > 1) {
    const double length = std::min<double>(plan.first_restart_length, iterations);
    bytes += vector * (2 * length + 4);
    plan.seconds += plan.slabs * iterations *
                    (slab_overhead + product + (length + 6) * streamed_number * vector / 16);
  }
  plan.seconds +=
      plan.slabs * (slab_overhead + product + 3 * product_seconds + streamed_number * vector);
  plan.seconds += bytes * fresh_byte;
  plan.memory_mb = bytes / megabyte;
}

} // namespace splinewave::internal
