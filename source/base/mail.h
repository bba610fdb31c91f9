#pragma once

#include "base/collective.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <type_traits>

namespace splinewave::internal {

/// Plain values and vectors of them, as bytes. They are read in the order in which they were put.
class Letter {
public:
  template <typename Plain>
  Letter &operator<<(const Plain &value) {
    return put(&value, 1);
  }
  template <typename Plain>
  Letter &operator<<(const std::vector<Plain> &values) {
    return (*this << values.size()).put(values.data(), values.size());
  }

  template <typename Plain>
  Letter &operator>>(Plain &value) {
    return get(&value, 1);
  }
  template <typename Plain>
  Letter &operator>>(std::vector<Plain> &values) {
    values.resize(take<std::size_t>());
    return get(values.data(), values.size());
  }
  template <typename Value>
  Value take() {
    Value value{};
    *this >> value;
    return value;
  }
  bool has_more() const { return position < bytes.size(); }

  std::string bytes;

private:
  template <typename Plain>
  Letter &put(const Plain *values, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    bytes.append(reinterpret_cast<const char *>(values), count * sizeof(Plain));
    return *this;
  }
  template <typename Plain>
  Letter &get(Plain *values, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    position += bytes.copy(reinterpret_cast<char *>(values), count * sizeof(Plain), position);
    return *this;
  }

  std::size_t position = 0;
};

/**
 * Letters of any length between any ranks, whose receivers need not expect them.
 *
 * It is the crystal router of Fox and others (Solving Problems on Concurrent Processors, 1988):
 *
 * 1. The ranks form a lower and an upper half, and each has a partner in the other.
 * 2. Each hands its partner all letters for that half, as one message.
 * 3. Both halves go on alone, until each is a single rank.
 *
 * So a rank sends log2(ranks) messages whoever it writes to, and a letter takes half as many steps.
 * That suits the set-up and the output. What repeats in a solver belongs in a Layout.
 */
class Mail {
public:
  explicit Mail(MPI_Comm communicator) : communicator(communicator) {}

  Letter &to(int rank) { return letters[rank]; }
  /// To the rank that keeps the directory's entry for a number. All have about as many entries.
  Letter &to_home_of(std::uint64_t number);

  /// Calls `read(letter, sender)` until each letter for this rank is used up, in the order of the
  /// senders. `read` may write the next letters into this object. Collective.
  template <typename Read>
  void deliver(const Read &read) {
    for (auto &[sender, letter] : route()) {
      while (letter.has_more())
        read(letter, sender);
      std::string().swap(letter.bytes);
    }
  }

private:
  std::map<int, Letter> route();

  MPI_Comm communicator;
  std::map<int, Letter> letters;
};

/// Joins the letters of all ranks two by two along a tree, and gives all the result. `join` adds
/// that of the next higher ranks to the first. Collective.
Letter joined_over(MPI_Comm communicator, Letter own,
                   const std::function<Letter(Letter &, Letter &)> &join);

/// The plain records of all ranks in their order, on all. `shorten` drops or joins some of them at
/// each stage of the way, so that no rank needs to hold them all. Collective.
template <typename Record, typename Shorten>
std::vector<Record> merged_over(MPI_Comm communicator, std::vector<Record> own,
                                const Shorten &shorten) {
  const auto packed = [&](std::vector<Record> &records) {
    shorten(records);
    return Letter() << records;
  };
  const auto join = [&](Letter &lower, Letter &higher) {
    auto records = lower.take<std::vector<Record>>();
    for (const Record &record : higher.take<std::vector<Record>>())
      records.push_back(record);
    return packed(records);
  };
  return joined_over(communicator, packed(own), join).template take<std::vector<Record>>();
}

template <typename Record>
std::vector<Record> gather_on_all(MPI_Comm communicator, std::vector<Record> own) {
  return merged_over(communicator, std::move(own), [](const std::vector<Record> &) {});
}

template <typename Record>
void sort_distinct(std::vector<Record> &records) {
  std::sort(records.begin(), records.end());
  records.erase(std::unique(records.begin(), records.end()), records.end());
}

/// Ascending, and each once.
template <typename Record>
std::vector<Record> union_over(MPI_Comm communicator, std::vector<Record> own) {
  return merged_over(communicator, std::move(own), sort_distinct<Record>);
}

} // namespace splinewave::internal
