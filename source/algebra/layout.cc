#include "algebra/layout.h"

#include <splinewave/error.h>

#include "base/assertion.h"
#include "base/mail.h"
#include "base/message.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splinewave::internal {

namespace {

constexpr std::string_view exchanged = "values for one neighbouring rank";

} // namespace

Layout::Layout(MPI_Comm communicator, std::size_t n_owned, std::vector<std::uint64_t> ghost_indices)
    : comm(split_off(communicator)), offsets(size_of(communicator) + 1, 0), owned(n_owned),
      ghosts(std::move(ghost_indices)) {
  const std::uint64_t count = owned;
  MPI_Allgather(&count, 1, MPI_UINT64_T, &offsets[1], 1, MPI_UINT64_T, *comm);
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  first = offsets[rank_of(*comm)];

  ghosts.erase(std::remove_if(ghosts.begin(), ghosts.end(), [this](auto i) { return owns(i); }),
               ghosts.end());
  sort_distinct(ghosts);
  ghosts.shrink_to_fit();
  collectively(*comm, [&] { as_int(n_shared(), "unknowns on one rank"); });
  find_neighbours();
}

int Layout::owner_of(std::uint64_t index) const {
  return static_cast<int>(std::upper_bound(offsets.begin(), offsets.end(), index) -
                          offsets.begin()) -
         1;
}

void Layout::find_neighbours() {
  Mail mail(*comm);
  for (std::size_t row = owned; row < n_shared(); ++row) {
    const int rank = owner_of(global_index(row));
    if (sources.empty() || sources.back().rank != rank)
      sources.push_back({rank, row, 0});
    ++sources.back().count;
    mail.to(rank) << static_cast<unsigned int>(global_index(row) - offsets[rank]);
  }
  mail.deliver([&](Letter &letter, int rank) {
    if (readers.empty() || readers.back().rank != rank)
      readers.push_back({rank, {}});
    readers.back().rows.push_back(letter.take<unsigned int>());
    ++n_read;
  });
}

unsigned int Layout::row_of(std::uint64_t index) const {
  if (owns(index))
    return index - first;
  SPLINEWAVE_ASSERT(std::binary_search(ghosts.begin(), ghosts.end(), index));
  return owned + (std::lower_bound(ghosts.begin(), ghosts.end(), index) - ghosts.begin());
}

MultiVector Layout::vector(const std::vector<double> &owned_entries) const {
  MultiVector x = vector();
  x.set_column(owned_entries);
  return x;
}

MultiVector Layout::checked_vector(const std::vector<double> &owned_entries,
                                   const char *entry) const {
  collectively(*comm, [&] {
    if (owned_entries.size() != owned)
      throw InputError(entry, message("a vector has ", owned_entries.size(),
                                      " entries where this rank owns ", owned, " unknowns"));
  });
  return vector(owned_entries);
}

void Layout::Transfer::wait() {
  if (!requests.empty())
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
  begun = false;
}

void Layout::expand(const MultiVector &x) const {
  begin_expand(x, whole);
  finish_expand(x, whole);
}

void Layout::begin_expand(const MultiVector &x, Transfer &transfer) const {
  SPLINEWAVE_ASSERT(x.rows() == owned && x.stored_rows() == n_stored() && !transfer.begun);
  const std::size_t width = x.width();
  transfer.begun = true;
  for (const Source &source : sources)
    MPI_Irecv(x.scratch_row(source.first_row), as_int(source.count * width, exchanged), MPI_DOUBLE,
              source.rank, 1, *comm, &transfer.requests.emplace_back());
  transfer.buffer.resize(std::max(transfer.buffer.size(), n_read * width));
  double *next = transfer.buffer.data();
  for (const Reader &reader : readers) {
    double *const start = next;
    for (const unsigned int row : reader.rows)
      next = std::copy_n(x.row(row), width, next);
    MPI_Isend(start, as_int(next - start, exchanged), MPI_DOUBLE, reader.rank, 1, *comm,
              &transfer.requests.emplace_back());
  }
}

void Layout::finish_expand(const MultiVector &x, Transfer &transfer) const {
  transfer.wait();
  const std::size_t width = x.width();
  std::fill(x.scratch_row(n_shared()), x.scratch_row(n_stored()), 0.);
  kernel::select(width).sparse(
      derived.view(),
      {.dst = x.scratch_row(n_shared()), .dst_stride = width, .x = x.row(), .width = width});
}

void Layout::send_ghosts_to_owners(MultiVector &x, Transfer &transfer) const {
  SPLINEWAVE_ASSERT(!transfer.begun);
  const std::size_t width = x.width();
  transfer.begun = true;
  transfer.buffer.resize(std::max(transfer.buffer.size(), n_read * width));
  double *next = transfer.buffer.data();
  for (const Reader &reader : readers) {
    MPI_Irecv(next, as_int(reader.rows.size() * width, exchanged), MPI_DOUBLE, reader.rank, 2,
              *comm, &transfer.requests.emplace_back());
    next += reader.rows.size() * width;
  }
  for (const Source &source : sources)
    MPI_Isend(x.row(source.first_row), as_int(source.count * width, exchanged), MPI_DOUBLE,
              source.rank, 2, *comm, &transfer.requests.emplace_back());
}

void Layout::condense(MultiVector &x) const {
  begin_condense(x, whole);
  finish_condense(x, whole);
}

void Layout::begin_condense(MultiVector &x, Transfer &transfer) const {
  SPLINEWAVE_ASSERT(x.rows() == owned && x.stored_rows() == n_stored());
  kernel::select(x.width()).sparse_transposed(
      derived.view(),
      {.dst = x.row(), .dst_stride = x.width(), .x = x.row(n_shared()), .width = x.width()});
  send_ghosts_to_owners(x, transfer);
}

void Layout::finish_condense(MultiVector &x, Transfer &transfer) const {
  transfer.wait();
  const std::size_t width = x.width();
  const double *next = transfer.buffer.data();
  for (const Reader &reader : readers)
    for (const unsigned int row : reader.rows)
      for (std::size_t c = 0; c < width; ++c)
        x(row, c) += *next++;
}

void Layout::condense_squared(MultiVector &x) const {
  SPLINEWAVE_ASSERT(x.rows() == owned && x.stored_rows() == n_stored());
  for (std::size_t i = 0; i < derived.n_rows(); ++i)
    derived.for_row(i, [&](unsigned int row, double weight) {
      for (unsigned int c = 0; c < x.columns(); ++c)
        x(row, c) += weight * weight * x(n_shared() + i, c);
    });
  send_ghosts_to_owners(x, whole);
  finish_condense(x, whole);
}

double Layout::dot(const MultiVector &x, const MultiVector &y) const {
  return sum_over(*comm, x.local_dot(y));
}

double Layout::norm(const MultiVector &x) const {
  return std::sqrt(dot(x, x));
}

void Layout::zero_fixed(MultiVector &x) const {
  if (x.width() == 1)
    for (const unsigned int row : fixed)
      x(row) = 0;
  else
    for (const unsigned int row : fixed)
      std::fill_n(x.row(row), x.width(), 0.);
}

} // namespace splinewave::internal
