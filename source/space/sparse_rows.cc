#include "space/sparse_rows.h"

#include <algorithm>
#include <numeric>

namespace splinewave::internal {

SparseRows compress(const Entries &entries, std::size_t n_rows) {
  std::vector<std::size_t> ends(n_rows + 1, 0);
  for (const Entry &entry : entries)
    ++ends[entry.i + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::pair<unsigned int, double>> sorted(entries.size());
  for (const Entry &entry : entries)
    sorted[ends[entry.i]++] = {entry.j, entry.number};

  SparseRows matrix;
  auto next = sorted.begin();
  for (std::size_t row = 0; row < n_rows; ++row) {
    const auto end = sorted.begin() + ends[row];
    std::sort(next, end);
    for (; next != end; ++next)
      if (matrix.column.size() > matrix.start.back() && matrix.column.back() == next->first)
        matrix.value.back() += next->second;
      else
        matrix.add(next->first, next->second);
    matrix.end_row();
  }
  return matrix;
}

void make_room(Entries &entries, std::size_t count, std::size_t n_rows) {
  if (entries.size() + count <= entries.capacity())
    return;
  const SparseRows matrix = compress(entries, n_rows);
  entries = Entries();
  entries.reserve(2 * matrix.value.size() + count + n_rows);
  for (unsigned int i = 0; i < n_rows; ++i)
    matrix.for_row(i, [&](unsigned int j, double value) { entries.push_back({i, j, value}); });
}

} // namespace splinewave::internal
