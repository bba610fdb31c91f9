#pragma once

#include <splinewave/space/discretization.h>

#include <array>
#include <cstdint>

namespace splinewave::internal {

/// A name for an unknown that does not depend on the number of ranks. Checkpoints store it.
/// Lagrange: the least (CellId in binary, local index) among the cells that hold the unknown.
/// Spline: the low and high word of its lexicographic index, then zeros.
using UnknownKey = std::array<std::uint32_t, 5>;

/// One key for each entry of a LocalVector.
template <int dim>
std::vector<UnknownKey> unknown_keys(const Discretization<dim> &space);

} // namespace splinewave::internal
