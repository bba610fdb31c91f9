#pragma once

#include "base/message.h"

#include <array>
#include <cmath>
#include <iomanip>

namespace splinewave::internal {

/// A point in any dimension, filled up with zeros.
using Position = std::array<double, 3>;

/// "(0.5, 2)", rounded for messages. Map coordinates keep three decimals.
inline std::string position_text(const Position &position, unsigned int dimension) {
  std::string text = "(";
  for (unsigned int axis = 0; axis < dimension; ++axis)
    text += message(axis > 0 ? ", " : "",
                    std::setprecision(std::abs(position[axis]) < 1e4 ? 6 : 10), position[axis]);
  return text + ")";
}

} // namespace splinewave::internal
