#pragma once

#include "space/sparse_rows.h"

#include <functional>
#include <memory>

namespace splinewave::internal {

/// One rank's share of a mass and a stiffness matrix, on the stored rows of a Layout. A part of the
/// damping matrix has only a mass.
class Part {
public:
  virtual ~Part() = default;

  virtual void apply(const kernel::Product &product) const = 0;

  /// apply(), with calls of prepare(end) before it touches any owned row below `end`. A caller can
  /// then fill those rows at the last moment, so that they are still in the cache.
  virtual void apply_in_order(const kernel::Product &product, std::size_t n_owned,
                              const std::function<void(std::size_t)> &prepare) const {
    prepare(n_owned);
    apply(product);
  }

  virtual void add_diagonals(double *mass, double *stiffness) const = 0;
  virtual void add_entries(Entries &mass, Entries &stiffness) const = 0;
  /// A rough time for one product with a single vector.
  virtual double nanoseconds() const = 0;
};

using Parts = std::vector<std::unique_ptr<const Part>>;

/// Either matrix may have no rows.
std::unique_ptr<const Part> sparse_part(SparseRows mass, SparseRows stiffness);

/// A diagonal mass on the first rows.
std::unique_ptr<const Part> diagonal_part(std::vector<double> mass);

} // namespace splinewave::internal
