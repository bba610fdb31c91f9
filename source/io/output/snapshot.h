#pragma once

#include <splinewave/spacetime/solution.h>

#include <string>

namespace splinewave::internal {

/// This rank's cells as a piece of a VTU file, with the value, the velocity and the medium at one
/// time. The text is empty on a rank without cells. Collective.
template <int dim>
std::string snapshot_piece(const Solution<dim> &solution, double time);

} // namespace splinewave::internal
