#include "base/mail.h"

#include <utility>

namespace splinewave::internal {

namespace {

constexpr int tag = 7301;
/// Longer texts go in pieces, of which the last is shorter than this.
constexpr std::size_t piece = 1U << 30U;

void begin_sending(MPI_Comm communicator, int rank, const std::string &bytes,
                   std::vector<MPI_Request> &requests) {
  for (std::size_t done = 0; done <= bytes.size(); done += piece)
    MPI_Isend(&bytes[done], std::min(piece, bytes.size() - done), MPI_BYTE, rank, tag, communicator,
              &requests.emplace_back());
}

/// Appends to the letter.
void receive(MPI_Comm communicator, int rank, Letter &letter) {
  for (int count = piece; count == piece;) {
    MPI_Status status;
    MPI_Probe(rank, tag, communicator, &status);
    MPI_Get_count(&status, MPI_BYTE, &count);
    letter.bytes.resize(letter.bytes.size() + count);
    MPI_Recv(&letter.bytes[letter.bytes.size() - count], count, MPI_BYTE, rank, tag, communicator,
             MPI_STATUS_IGNORE);
  }
}

struct Envelope {
  int sender;
  int receiver;
  std::string bytes;
};

/// Takes out those for which `leaves` holds.
template <typename Condition>
Letter bundle(std::vector<Envelope> &held, const Condition &leaves) {
  const auto first = std::partition(held.begin(), held.end(), std::not_fn(leaves));
  std::size_t size = 0;
  for (auto one = first; one != held.end(); ++one)
    size += 2 * sizeof(int) + sizeof(std::size_t) + one->bytes.size();
  Letter all;
  all.bytes.reserve(size);
  for (auto one = first; one != held.end(); ++one) {
    all << one->sender << one->receiver << one->bytes.size();
    all.bytes += one->bytes;
    std::string().swap(one->bytes);
  }
  held.erase(first, held.end());
  return all;
}

void unbundle(Letter &all, std::vector<Envelope> &held) {
  while (all.has_more()) {
    Envelope &one = held.emplace_back();
    const auto bytes = (all >> one.sender >> one.receiver).take<std::vector<char>>();
    one.bytes.assign(bytes.begin(), bytes.end());
  }
}

} // namespace

/// The multiplier is 2^64 over the golden ratio, which scatters any regular pattern of numbers.
Letter &Mail::to_home_of(std::uint64_t number) {
  return to(static_cast<int>((number * 0x9e3779b97f4a7c15 >> 32U) * size_of(communicator) >> 32U));
}

std::map<int, Letter> Mail::route() {
  const int rank = rank_of(communicator);
  std::vector<Envelope> held;
  for (auto &[receiver, letter] : std::exchange(letters, {}))
    held.push_back({rank, receiver, std::move(letter.bytes)});

  for (int first = 0, end = size_of(communicator); end - first > 1;) {
    const int half = (end - first + 1) / 2, middle = first + half;
    const bool lower = rank < middle;
    const int partner = lower ? rank + half : rank - half;
    Letter incoming;
    {
      const Letter outgoing =
          bundle(held, [&](const Envelope &one) { return (one.receiver < middle) != lower; });
      // Of an odd number, the last of the lower half has no partner, and writes to the last of all.
      std::vector<MPI_Request> requests;
      begin_sending(communicator, std::min(partner, end - 1), outgoing.bytes, requests);
      if (partner < end)
        receive(communicator, partner, incoming);
      if (rank == end - 1 && (end - first) % 2 == 1)
        receive(communicator, middle - 1, incoming);
      MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    }
    unbundle(incoming, held);
    (lower ? end : first) = middle;
  }

  std::map<int, Letter> received;
  for (Envelope &one : held)
    received[one.sender].bytes = std::move(one.bytes);
  return received;
}

Letter joined_over(MPI_Comm communicator, Letter own,
                   const std::function<Letter(Letter &, Letter &)> &join) {
  const int rank = rank_of(communicator), size = size_of(communicator);
  for (int step = 1; step < size && rank % step == 0; step *= 2)
    if (rank % (2 * step) != 0) {
      std::vector<MPI_Request> requests;
      begin_sending(communicator, rank - step, own.bytes, requests);
      MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    } else if (rank + step < size) {
      Letter higher;
      receive(communicator, rank + step, higher);
      own = join(own, higher);
    }
  own.bytes = text_of_rank(communicator, 0, std::move(own.bytes));
  return own;
}

} // namespace splinewave::internal
