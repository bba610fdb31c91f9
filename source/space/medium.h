#pragma once

#include <splinewave/error.h>

#include "base/message.h"
#include "space/cell_geometry.h"
#include "space/constant_q.h"

namespace splinewave::internal {

constexpr Range no_values = {std::numeric_limits<double>::infinity(),
                             -std::numeric_limits<double>::infinity()};

inline void widen(Range &range, double value) {
  range = {std::min(range.least, value), std::max(range.most, value)};
}

/// The coefficients of m U_tt + m sigma U_t - div(k grad U) = F at one point, checked.
struct Medium {
  template <int dim, typename Data>
  Medium(const Data &data, const dealii::Point<dim> &x, dealii::types::material_id material)
      : speed(data.wave_speed(x, material)), density(data.density(x, material)),
        sigma(data.damping(x, material)), quality(data.quality_factor(x, material)) {
    const auto require = [&](bool holds, double value, const char *entry, const char *wanted) {
      if (!holds || !std::isfinite(value))
        throw InputError(entry,
                         message("it is ", value, " at ", position_text(position_of<dim>(x), dim),
                                 ", and must be finite and ", wanted));
    };
    require(speed > 0, speed, "Problem/Wave speed", "positive");
    require(density > 0, density, "Problem/Density", "positive");
    require(sigma >= 0, sigma, "Problem/Damping", "not negative");
    if (!(quality >= ConstantQ::least_quality))
      require(false, quality, "Problem/Quality factor", "at least 2");
    m = data.equation == Equation::displacement ? density : 1 / (density * speed * speed);
    k = m * speed * speed;
  }

  /// Those by the speed and by the density, from those by m and k.
  std::pair<double, double> derivatives(Equation equation, double by_m, double by_k) const {
    if (equation == Equation::displacement)
      return {2 * k * by_k / speed, (m * by_m + k * by_k) / density};
    return {-2 * m * by_m / speed, -(m * by_m + k * by_k) / density};
  }

  double speed;
  double density;
  double sigma;
  double quality;
  double m;
  double k;
};

} // namespace splinewave::internal
