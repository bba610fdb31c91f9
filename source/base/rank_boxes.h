#pragma once

#include "base/box_tree.h"
#include "base/mail.h"

namespace splinewave::internal {

/// The box around those of all ranks. Collective.
inline Box box_over(MPI_Comm communicator, const Box &own) {
  return merged_over(communicator, std::vector{own}, [](std::vector<Box> &boxes) {
    for (; boxes.size() > 1; boxes.pop_back())
      extend(boxes[0], boxes.back());
  })[0];
}

/// Tells which ranks may have something at a place, from one box for each.
class RankBoxes {
public:
  /// A rank with nothing passes `no_box`. Collective.
  RankBoxes(MPI_Comm communicator, const Box &own) : tree({}) {
    struct Entry {
      int rank;
      Box box;
    };
    std::vector<Entry> entries;
    if (own.low[0] <= own.high[0])
      entries.push_back({rank_of(communicator), own});
    std::vector<Box> boxes;
    for (const Entry &entry : gather_on_all(communicator, entries)) {
      ranks.push_back(entry.rank);
      boxes.push_back(entry.box);
    }
    tree = BoxTree(boxes);
  }

  std::vector<int> touching(const Box &box) const {
    std::vector<int> found;
    for (const unsigned int i : tree.touching(box))
      found.push_back(ranks[i]);
    return found;
  }

private:
  std::vector<int> ranks;
  BoxTree tree;
};

} // namespace splinewave::internal
