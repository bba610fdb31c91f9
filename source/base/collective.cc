#include "base/collective.h"

#include "base/message.h"

#include <splinewave/error.h>

#include <algorithm>
#include <limits>

namespace splinewave::internal {
namespace {

/// What one call of MPI takes of a longer array.
constexpr std::size_t longest_piece = 1U << 27U;

double reduce(MPI_Comm communicator, double value, MPI_Op operation) {
  if (communicator != MPI_COMM_SELF)
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, communicator);
  return value;
}

} // namespace

void collectively(MPI_Comm communicator, const std::function<void()> &work) {
  std::string entry;
  std::string cause;
  bool failed = true;
  try {
    work();
    failed = false;
  } catch (const InputError &error) {
    entry = error.entry();
    cause = error.cause();
  } catch (const std::bad_alloc &) {
    cause = out_of_memory;
  } catch (const std::exception &error) {
    cause = error.what();
  }
  const int nobody = size_of(communicator);
  const int first =
      static_cast<int>(min_over(communicator, failed ? rank_of(communicator) : nobody));
  if (first == nobody)
    return;
  entry = text_of_rank(communicator, first, entry);
  cause = text_of_rank(communicator, first, cause);
  if (entry.empty())
    throw RunError(cause);
  throw InputError(entry, cause);
}

void on_first_rank(MPI_Comm communicator, const std::function<void()> &work) {
  collectively(communicator, [&] {
    if (rank_of(communicator) == 0)
      work();
  });
}

std::string text_of_rank(MPI_Comm communicator, int rank, std::string text) {
  if (communicator == MPI_COMM_SELF)
    return text;
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, rank, communicator);
  text.resize(length);
  for (std::size_t done = 0; done < length; done += longest_piece)
    MPI_Bcast(&text[done], std::min(longest_piece, text.size() - done), MPI_CHAR, rank,
              communicator);
  return text;
}

std::string first_text(MPI_Comm communicator, std::string text) {
  const int last = size_of(communicator) - 1;
  const auto first =
      static_cast<int>(min_over(communicator, text.empty() ? last : rank_of(communicator)));
  return text_of_rank(communicator, first, std::move(text));
}

int rank_of(MPI_Comm communicator) {
  int rank = 0;
  if (communicator != MPI_COMM_SELF)
    MPI_Comm_rank(communicator, &rank);
  return rank;
}

int size_of(MPI_Comm communicator) {
  int size = 1;
  if (communicator != MPI_COMM_SELF)
    MPI_Comm_size(communicator, &size);
  return size;
}

MPI_Comm ranks_on_machine(MPI_Comm communicator) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  return machine;
}

namespace {

std::shared_ptr<MPI_Comm> place_for_communicator() {
  return std::shared_ptr<MPI_Comm>(new MPI_Comm, [](MPI_Comm *old) {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized == 0 && *old != MPI_COMM_NULL)
      MPI_Comm_free(old);
    delete old;
  });
}

} // namespace

std::shared_ptr<MPI_Comm> split_by(MPI_Comm communicator, int number) {
  std::shared_ptr<MPI_Comm> part = place_for_communicator();
  MPI_Comm_split(communicator, number, 0, part.get());
  return part;
}

std::shared_ptr<MPI_Comm> split_off(MPI_Comm communicator, bool joins) {
  if (on_any_rank(communicator, !joins))
    return split_by(communicator, joins ? 0 : MPI_UNDEFINED);
  std::shared_ptr<MPI_Comm> part = place_for_communicator();
  MPI_Comm_dup(communicator, part.get());
  return part;
}

Share::Share(std::uint64_t count, std::uint64_t part, std::uint64_t parts) {
  const auto start_of = [&](std::uint64_t i) {
    return i < parts ? count / parts * i + std::min(i, count % parts) : count;
  };
  first = start_of(part);
  end = start_of(part + 1);
}

int as_int(std::uint64_t count, std::string_view what) {
  if (count > std::numeric_limits<int>::max())
    throw RunError(message("there are ", count, " ", what, ", and the limit is ",
                           std::numeric_limits<int>::max(), "; use more ranks"));
  return static_cast<int>(count);
}

std::uint64_t sum_before(MPI_Comm communicator, std::uint64_t count) {
  std::uint64_t sum = 0;
  if (communicator != MPI_COMM_SELF)
    MPI_Exscan(&count, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator);
  return rank_of(communicator) == 0 ? 0 : sum;
}

std::uint64_t count_over(MPI_Comm communicator, std::uint64_t count) {
  if (communicator != MPI_COMM_SELF)
    MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_UINT64_T, MPI_SUM, communicator);
  return count;
}

double sum_over(MPI_Comm communicator, double value) {
  return reduce(communicator, value, MPI_SUM);
}

double max_over(MPI_Comm communicator, double value) {
  return reduce(communicator, value, MPI_MAX);
}

double min_over(MPI_Comm communicator, double value) {
  return reduce(communicator, value, MPI_MIN);
}

bool on_any_rank(MPI_Comm communicator, bool condition) {
  return max_over(communicator, condition ? 1 : 0) > 0;
}

bool is_zero(MPI_Comm communicator, const std::vector<double> &own_entries) {
  return !on_any_rank(communicator, std::any_of(own_entries.begin(), own_entries.end(),
                                                [](double entry) { return entry != 0; }));
}

void sum_over(MPI_Comm communicator, double *values, std::size_t count) {
  for (std::size_t done = 0; done < count && communicator != MPI_COMM_SELF; done += longest_piece)
    MPI_Allreduce(MPI_IN_PLACE, values + done, std::min(longest_piece, count - done), MPI_DOUBLE,
                  MPI_SUM, communicator);
}

} // namespace splinewave::internal
