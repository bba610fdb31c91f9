#pragma once

#include "algebra/point_rows.h"
#include "spacetime/slab_data.h"

// A time derivative of a slab at points. The values of one time follow each other.
namespace splinewave::internal {

/// This rank's terms of the sums, for the points of its rows.
std::vector<double> own_terms(const PointWeights &weights, const SlabData &slab,
                              const std::vector<double> &times, unsigned int derivative);

/// The values at all points, cut into a Share for each of the first `holders` ranks. A rank sends
/// only its own terms, and gets only its share. Collective.
std::vector<double> share_of_traces(const PointWeights &weights, const SlabData &slab,
                                    const std::vector<double> &times, unsigned int derivative,
                                    int holders);

} // namespace splinewave::internal
