#pragma once

#include "items.h"

#include <array>

namespace splinewave::paper {

/// The orders of convergence between the two finest meshes whose errors are clear of round-off.
struct ObservedOrders {
  /// The finer of the two.
  Case point;
  /// In L2, H1 and H2. They are NaN if there are no two such meshes.
  std::array<double, 3> orders;

  /// In H1: the degree if degree - regularity is odd, and one less if not.
  unsigned int conjectured() const;
  /// Whether the order in H1 rounds to the conjectured one.
  bool agrees() const;
};

ObservedOrders observe_orders(const Series &series);

/// The order between two meshes.
double order_between(const Case &coarse, double coarse_error, const Case &fine, double fine_error);

} // namespace splinewave::paper
