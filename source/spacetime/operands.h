#pragma once

#include "spacetime/slab_state.h"

namespace splinewave::internal {

/// The spatial matrices in one list: these two, and then those of SpatialMatrices::terms.
constexpr std::size_t part_of_mass = 0, part_of_stiffness = 1, first_part_of_term = 2;

/**
 * The equations of a slab are the sum over the spatial matrices A of A W = int F phi' w dt, where W
 * is the time matrix times the change, plus what the slab's start adds. This sets `operand` to one
 * such W on the owned rows that its matrix reads, and leaves the other rows as they are.
 */
void find_operand(MultiVector &operand, std::size_t part, const SpatialMatrices &matrices,
                  const TimeMatrices &time, const SlabStart &start, const MultiVector &change);

} // namespace splinewave::internal
