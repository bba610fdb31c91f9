#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "base/mail.h"
#include "io/text/checksum.h"

#include <splinewave/error.h>

#include <random>

using namespace splinewave::internal;

namespace {

/// Every rank can work out what any other sends.
std::vector<unsigned int> content(int seed, int from, int to) {
  std::mt19937 random(10000 * seed + 100 * from + to);
  std::vector<unsigned int> values(random() % 3 == 0 ? 0 : random() % 3000);
  std::generate(values.begin(), values.end(), std::ref(random));
  return values;
}

} // namespace

BOOST_AUTO_TEST_CASE(random_letters_arrive_whole_and_in_the_order_of_their_senders) {
  const int rank = rank_of(MPI_COMM_WORLD), ranks = size_of(MPI_COMM_WORLD);
  for (int seed = 0; seed < 10; ++seed) {
    Mail mail(MPI_COMM_WORLD);
    std::vector<std::pair<int, unsigned int>> expected, received;
    for (int other = 0; other < ranks; ++other) {
      for (const unsigned int value : content(seed, rank, other))
        mail.to(other) << value;
      for (const unsigned int value : content(seed, other, rank))
        expected.emplace_back(other, value);
    }
    mail.deliver([&](Letter &letter, int from) {
      received.emplace_back(from, letter.take<unsigned int>());
    });
    BOOST_TEST((received == expected));
  }
}

BOOST_AUTO_TEST_CASE(the_checksums_of_pieces_join_to_that_of_the_whole) {
  std::string whole, own;
  for (int rank = 0; rank < size_of(MPI_COMM_WORLD); ++rank)
    for (const unsigned int value : content(4, rank, 1)) {
      whole += static_cast<char>(value);
      own.append(rank == rank_of(MPI_COMM_WORLD) ? 1 : 0, whole.back());
    }
  Crc32 narrow;
  narrow.process_bytes(whole.data(), whole.size());
  BOOST_TEST(Checksum<Crc32>::of(own).joined(MPI_COMM_WORLD).value == narrow.checksum());
  BOOST_TEST(hexadecimal(Checksum<Crc64>::of(own).joined(MPI_COMM_WORLD).value) ==
             TextChecksum().add(whole).text());
}

BOOST_AUTO_TEST_CASE(counts_past_two_to_the_31_are_exact_or_refused_by_name) {
  constexpr std::uint64_t large = (std::uint64_t{1} << 54) + 1;
  const std::uint64_t rank = rank_of(MPI_COMM_WORLD), ranks = size_of(MPI_COMM_WORLD);
  BOOST_TEST(count_over(MPI_COMM_WORLD, large) == ranks * large);
  BOOST_TEST(sum_before(MPI_COMM_WORLD, large) == rank * large);
  const Share own(large, MPI_COMM_WORLD);
  BOOST_TEST(sum_before(MPI_COMM_WORLD, own.end - own.first) == own.first);
  BOOST_TEST(count_over(MPI_COMM_WORLD, own.end - own.first) == large);
  BOOST_CHECK_EXCEPTION(
      as_int(std::uint64_t{1} << 31, "rows"), splinewave::RunError, [](auto &error) {
        return std::string(error.what()).find("2147483648 rows") != std::string::npos;
      });
}
