#pragma once

#include "base/position.h"

#include <algorithm>
#include <memory>
#include <vector>

namespace splinewave::internal {

struct Box {
  Position low;
  Position high;
};

/// Holds nothing, and becomes the first box that extend() adds.
constexpr Box no_box = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

inline void extend(Box &box, const Box &other) {
  for (unsigned int axis = 0; axis < 3; ++axis) {
    box.low[axis] = std::min(box.low[axis], other.low[axis]);
    box.high[axis] = std::max(box.high[axis], other.high[axis]);
  }
}

inline bool holds(const Box &box, const Position &x) {
  for (unsigned int axis = 0; axis < 3; ++axis)
    if (!(x[axis] >= box.low[axis] && x[axis] <= box.high[axis]))
      return false;
  return true;
}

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
