#pragma once

#include "base/position.h"

#include <memory>
#include <vector>

namespace splinewave::internal {

struct Box {
  Position low;
  Position high;
};

inline Box widened(Box box, double margin) {
  for (unsigned int axis = 0; axis < 3; ++axis) {
    box.low[axis] -= margin;
    box.high[axis] += margin;
  }
  return box;
}

/// Finds boxes by where they are. Results are positions in the list that it was built from.
class BoxTree {
public:
  explicit BoxTree(const std::vector<Box> &boxes);

  std::vector<unsigned int> touching(const Box &box) const;
  std::vector<unsigned int> nearest(const Position &x, unsigned int count) const;

private:
  struct Tree;
  std::shared_ptr<const Tree> tree;
};

} // namespace splinewave::internal
