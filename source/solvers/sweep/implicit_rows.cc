#include "solvers/sweep/implicit_rows.h"

#include <splinewave/error.h>

#include "base/mail.h"

#include <Eigen/SparseCholesky>

#include <boost/pending/disjoint_sets.hpp>

namespace splinewave::internal {

struct ImplicitRows::Factor {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
  Eigen::VectorXd mean;
};

namespace {

struct GlobalEntry {
  std::uint64_t i;
  std::uint64_t j;
  std::size_t share;
  double number;
};

/**
 * For each owned and ghost row, the rank that solves its patch. A patch is named by its least
 * index: each rank joins its own entries into pieces, and pieces take the least name that their
 * shared rows have on any rank, until none changes.
 */
std::vector<int> solvers_of_rows(const Splitting &splitting) {
  const Layout &layout = splitting.matrices.layout;
  boost::disjoint_sets_with_storage<> pieces(layout.n_shared());
  for (const SparseShare &share : splitting.implicit_shares)
    for (const Triplet &entry : share.entries)
      pieces.union_set(entry.i, entry.j);
  std::vector<double> names(layout.n_shared(), HUGE_VAL);
  const auto name_of = [&](std::size_t row) -> double & { return names[pieces.find_set(row)]; };
  bool changed = false;
  const auto lower = [&](std::size_t row, double name) {
    changed = changed || name < name_of(row);
    name_of(row) = std::min(name_of(row), name);
  };
  for (std::size_t row = 0; row < names.size(); ++row)
    lower(row, layout.global_index(row));

  MultiVector of_owners = layout.vector();
  while (on_any_rank(layout.communicator(), std::exchange(changed, false))) {
    Mail mail(layout.communicator());
    for (std::size_t row = layout.n_owned(); row < names.size(); ++row)
      if (const std::uint64_t index = layout.global_index(row); name_of(row) < index)
        mail.to(layout.owner_of(index)) << index << name_of(row);
    mail.deliver([&](Letter &letter, int) {
      const unsigned int row = layout.row_of(letter.take<std::uint64_t>());
      lower(row, letter.take<double>());
    });
    for (std::size_t row = 0; row < layout.n_owned(); ++row)
      of_owners(row) = name_of(row);
    layout.expand(of_owners);
    for (std::size_t row = layout.n_owned(); row < names.size(); ++row)
      lower(row, of_owners(row));
  }
  std::vector<int> solvers(names.size());
  for (std::size_t row = 0; row < names.size(); ++row)
    solvers[row] = layout.owner_of(static_cast<std::uint64_t>(name_of(row)));
  return solvers;
}

} // namespace

ImplicitRows::ImplicitRows(const Splitting &splitting, double given_unit)
    : communicator(splitting.matrices.layout.communicator()), unit(given_unit),
      on_some_rank(on_any_rank(communicator, !splitting.implicit_shares[0].entries.empty())),
      factor(std::make_unique<Factor>()) {
  if (!on_some_rank)
    return;
  const Layout &layout = splitting.matrices.layout;
  const std::vector<int> solvers = solvers_of_rows(splitting);
  Mail mail(communicator);
  for (std::size_t s = 0; s < splitting.implicit_shares.size(); ++s)
    for (const Triplet &entry : splitting.implicit_shares[s].entries)
      if (solvers[entry.i] != rank_of(communicator))
        mail.to(solvers[entry.i]) << GlobalEntry{layout.global_index(entry.i),
                                                 layout.global_index(entry.j), s, entry.number};
  std::vector<GlobalEntry> received;
  mail.deliver([&](Letter &letter, int) { letter >> received.emplace_back(); });
  std::vector<std::uint64_t> ghosts;
  ghosts.reserve(received.size());
  for (const GlobalEntry &entry : received)
    ghosts.push_back(entry.i);
  for (const SparseShare &share : splitting.implicit_shares)
    for (const Triplet &entry : share.entries)
      if (entry.i >= layout.n_owned() && solvers[entry.i] == rank_of(communicator))
        ghosts.push_back(layout.global_index(entry.i));
  exchange = reach.emplace(communicator, layout.n_owned(), std::move(ghosts)).vector();

  constexpr unsigned int none = ~0U;
  std::vector<unsigned int> numbers(reach->n_shared(), none);
  const auto number_of = [&](std::uint64_t index) {
    const unsigned int row = reach->row_of(index);
    if (numbers[row] == none) {
      numbers[row] = places.size();
      places.push_back(row);
      exchange(row) = 1;
    }
    return numbers[row];
  };
  std::vector<SparseShare> renumbered;
  for (const SparseShare &share : splitting.implicit_shares) {
    renumbered.push_back({share.law, share.first_variable, {}});
    for (const Triplet &entry : share.entries)
      if (solvers[entry.i] == rank_of(communicator))
        renumbered.back().entries.push_back({number_of(layout.global_index(entry.i)),
                                             number_of(layout.global_index(entry.j)),
                                             entry.number});
  }
  for (const GlobalEntry &entry : received)
    renumbered[entry.share].entries.push_back(
        {number_of(entry.i), number_of(entry.j), entry.number});
  reach->condense(exchange);
  for (unsigned int row = 0; row < layout.n_owned(); ++row)
    if (exchange(row) != 0)
      rows.push_back(row);

  for (const SparseShare &share : renumbered)
    shares.emplace_back(share, unit);

  mass = collect([&](unsigned int row) { return unit * splitting.mass[row]; });
  spring = collect([&](unsigned int row) { return unit * splitting.spring[row]; });
}

ImplicitRows::~ImplicitRows() = default;

std::vector<double> ImplicitRows::fetch() const {
  reach->expand(exchange);
  std::vector<double> values(places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    values[i] = exchange(places[i]);
  return values;
}

std::vector<double>
ImplicitRows::collect(const std::function<double(unsigned int)> &of_owned_row) const {
  for (const unsigned int row : rows)
    exchange(row) = of_owned_row(row);
  return fetch();
}

void ImplicitRows::set_step(double step, const std::vector<double> &damping_of_row) {
  if (!on_some_rank)
    return;
  const std::vector<double> damping =
      collect([&](unsigned int row) { return unit * damping_of_row[row]; });
  of_value = of_increment = damping;
  Entries entries;
  for (unsigned int i = 0; i < places.size(); ++i) {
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
    if (places.empty())
      return;
    as_int(entries.size(), "entries of thin cells on one rank");
    Eigen::SparseMatrix<double> matrix(places.size(), places.size());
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

void ImplicitRows::step(std::vector<double> &on_rows) {
  for (std::size_t i = 0; i < rows.size(); ++i)
    exchange(rows[i]) = on_rows[i];
  solve(fetch());
  for (const unsigned int row : rows)
    exchange(row) = 0;
  for (std::size_t i = 0; i < places.size(); ++i)
    exchange(places[i]) = value[i];
  reach->condense(exchange);
  for (std::size_t i = 0; i < rows.size(); ++i)
    on_rows[i] = exchange(rows[i]);
}

void ImplicitRows::solve(std::vector<double> forces) {
  if (places.empty())
    return;
  for (std::size_t i = 0; i < places.size(); ++i)
    forces[i] += of_value[i] * value[i] + of_increment[i] * increment[i];
  // The first share is K, which has no past.
  for (std::size_t s = 1; s < shares.size(); ++s)
    shares[s].subtract_past(forces.data());
  Eigen::VectorXd &mean = factor->mean;
  mean = factor->ldlt.solve(Eigen::Map<const Eigen::VectorXd>(forces.data(), forces.size()));
  for (std::size_t s = 1; s < shares.size(); ++s)
    shares[s].advance(mean.data());
  for (std::size_t i = 0; i < places.size(); ++i) {
    increment[i] += 4 * (mean.data()[i] - value[i]);
    value[i] += increment[i];
  }
}

} // namespace splinewave::internal
