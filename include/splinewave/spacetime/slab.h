#pragma once

#include <splinewave/space/spatial_operator.h>
#include <splinewave/time/spline_space.h>

namespace splinewave {

namespace internal {
struct SlabData;
}

/// The computed unknowns as a spline in time, on one slab. Copies are cheap and share their data.
class Slab {
public:
  const SplineSpace &time() const;

  /// The value (derivative 0), velocity (1) or acceleration (2) at a time in the slab.
  LocalVector at(double t, unsigned int derivative = 0) const;

  /// (U'^T M U' + U^T K U) / 2 at times in the slab. Collective.
  std::vector<double> energy(const std::vector<double> &times) const;

  /// @cond internal
  explicit Slab(std::shared_ptr<const internal::SlabData> implementation);
  const internal::SlabData &implementation() const { return *data; }
  /// @endcond

private:
  std::shared_ptr<const internal::SlabData> data;
};

} // namespace splinewave
