#include "solvers/sweep/implicit_rows.h"

#include <splinewave/error.h>

#include "base/collective.h"

#include <Eigen/SparseCholesky>

#include <boost/pending/disjoint_sets.hpp>

namespace splinewave::internal {

struct ImplicitRows::Factor {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
  Eigen::VectorXd mean;
};

namespace {

/// An entry of a patch that crosses ranks.
struct SharedEntry {
  std::uint64_t i;
  std::uint64_t j;
  std::uint64_t share;
  double number;
};

/// For each owned and ghost row, whether its patch reaches another rank.
std::vector<bool> rows_in_shared_patches(const Splitting &splitting) {
  const Layout &layout = splitting.matrices.layout;
  boost::disjoint_sets_with_storage<> patches(layout.n_shared());
  MultiVector crossing = layout.vector();
  for (const SparseShare &share : splitting.implicit_shares)
    for (const Triplet &entry : share.entries) {
      patches.union_set(entry.i, entry.j);
      if (entry.i >= layout.n_owned())
        crossing(entry.i) = 1;
    }
  layout.condense(crossing);
  std::vector<bool> shared(layout.n_shared(), false);
  for (std::size_t row = 0; row < shared.size(); ++row)
    if (crossing(row) != 0)
      shared[patches.find_set(row)] = true;
  for (std::size_t row = 0; row < shared.size(); ++row)
    shared[row] = shared[patches.find_set(row)];
  return shared;
}

} // namespace

ImplicitRows::ImplicitRows(const Splitting &splitting, double given_unit)
    : communicator(splitting.matrices.layout.communicator()), unit(given_unit),
      on_some_rank(on_any_rank(communicator, !splitting.implicit_shares[0].entries.empty())),
      factor(std::make_unique<Factor>()) {
  if (!on_some_rank)
    return;
  const Layout &layout = splitting.matrices.layout;
  const std::vector<bool> shared = rows_in_shared_patches(splitting);
  std::vector<SharedEntry> crossing;
  for (std::size_t s = 0; s < splitting.implicit_shares.size(); ++s)
    for (const Triplet &entry : splitting.implicit_shares[s].entries)
      if (shared[entry.i])
        crossing.push_back(
            {layout.global_index(entry.i), layout.global_index(entry.j), s, entry.number});
  crossing = gather_on_all(communicator, crossing);

  std::vector<std::uint64_t> indices(crossing.size());
  std::transform(crossing.begin(), crossing.end(), indices.begin(),
                 [](const SharedEntry &entry) { return entry.i; });
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  n_shared = indices.size();
  for (const std::uint64_t index : indices)
    rows.push_back(layout.owns(index) ? layout.row_of(index) : foreign);
  const auto of_index = [&](std::uint64_t index) -> unsigned int {
    return std::lower_bound(indices.begin(), indices.end(), index) - indices.begin();
  };
  std::vector<unsigned int> number(layout.n_owned(), foreign);
  const auto of_row = [&](unsigned int row) {
    if (number[row] == foreign) {
      number[row] = rows.size();
      rows.push_back(row);
    }
    return number[row];
  };

  std::vector<SparseShare> renumbered;
  for (const SparseShare &share : splitting.implicit_shares) {
    renumbered.push_back({share.law, share.first_variable, {}});
    for (const Triplet &entry : share.entries)
      if (!shared[entry.i])
        renumbered.back().entries.push_back({of_row(entry.i), of_row(entry.j), entry.number});
  }
  for (const SharedEntry &entry : crossing)
    renumbered[entry.share].entries.push_back({of_index(entry.i), of_index(entry.j), entry.number});
  for (const SparseShare &share : renumbered)
    shares.emplace_back(share, unit);

  mass = collect([&](unsigned int row) { return unit * splitting.mass[row]; });
  spring = collect([&](unsigned int row) { return unit * splitting.spring[row]; });
}

ImplicitRows::~ImplicitRows() = default;

void ImplicitRows::sum_shared(std::vector<double> &values) const {
  if (n_shared > 0)
    sum_over(communicator, values.data(), n_shared);
}

std::vector<double>
ImplicitRows::collect(const std::function<double(unsigned int)> &of_owned_row) const {
  std::vector<double> values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    values[i] = rows[i] != foreign ? of_owned_row(rows[i]) : 0;
  sum_shared(values);
  return values;
}

void ImplicitRows::set_step(double step, const std::vector<double> &damping_of_row) {
  if (!on_some_rank)
    return;
  const std::vector<double> damping =
      collect([&](unsigned int row) { return unit * damping_of_row[row]; });
  of_value = of_increment = damping;
  Entries entries;
  for (unsigned int i = 0; i < rows.size(); ++i) {
    of_value[i] = (4 * mass[i] + 2 * step * damping[i]) / (step * step);
    of_increment[i] = -damping[i] / step;
    entries.push_back({i, i, of_value[i] + spring[i]});
  }
  for (SparseForce &share : shares) {
    share.set_step(step);
    const double gain = share.gain();
    for (std::size_t i = 0; i < share.indices.size(); ++i)
      share.matrix.for_row(i, [&](unsigned int j, double entry) {
        entries.push_back({share.indices[i], share.indices[j], gain * entry});
      });
  }
  collectively(communicator, [&] {
    if (rows.empty())
      return;
    Eigen::SparseMatrix<double> matrix(rows.size(), rows.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    if (factor->ldlt.compute(matrix).info() != Eigen::Success)
      throw RunError("the thinnest cells give a singular matrix; try Solver/Preconditioner schur");
  });
}

void ImplicitRows::set_memory(unsigned int variable, const MultiVector &state) {
  if (!on_some_rank)
    return;
  const std::vector<double> values = collect([&](unsigned int row) { return state(row); });
  for (SparseForce &share : shares)
    if (const unsigned int k = variable - share.first_variable; k < share.states.size())
      for (std::size_t i = 0; i < share.indices.size(); ++i)
        share.states[k][i] = values[share.indices[i]];
}

void ImplicitRows::step(std::vector<double> &forces) {
  sum_shared(forces);
  if (rows.empty())
    return;
  for (std::size_t i = 0; i < rows.size(); ++i)
    forces[i] += of_value[i] * value[i] + of_increment[i] * increment[i];
  // The first share is K, which has no past.
  for (std::size_t s = 1; s < shares.size(); ++s)
    shares[s].subtract_past(forces.data());
  Eigen::VectorXd &mean = factor->mean;
  mean = factor->ldlt.solve(Eigen::Map<const Eigen::VectorXd>(forces.data(), forces.size()));
  for (std::size_t s = 1; s < shares.size(); ++s)
    shares[s].advance(mean.data());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    increment[i] += 4 * (mean.data()[i] - value[i]);
    value[i] += increment[i];
  }
}

} // namespace splinewave::internal
