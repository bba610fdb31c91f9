#pragma once

#include <array>

namespace splinewave::internal {

/// A point in any dimension, filled up with zeros.
using Position = std::array<double, 3>;

} // namespace splinewave::internal
