#pragma once

#include <splinewave/time/spline_space.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace splinewave::paper {

/// One point of a table or a figure.
struct Case {
  unsigned int degree = 0;
  int regularity = 0;
  double final_time = 0;
  std::optional<double> mu;
  unsigned int time_elements = 0;
  std::optional<unsigned int> space_elements;
  Weight weight = Weight::exponential;

  SplineSpace time() const {
    return SplineSpace::uniform(final_time, time_elements, degree, regularity);
  }
  /// The count that grows along a curve.
  unsigned int refined_elements() const { return space_elements.value_or(time_elements); }
};

/// Named quantities. All errors are relative.
using Values = std::vector<std::pair<std::string, double>>;

/// Table 1.
Values h1_coercivity(const Case &point);
/// Remark 3.3.
Values h2_coercivity(const Case &point);
/// Figures 1 and 2: the model problem with the solution t^2 exp(-t).
Values model_errors(const Case &point);
/// Figure 3: the projection Q_h of t^2 exp(-t) sin^2(t).
Values projection_error(const Case &point);
/// Figures 4 to 6: the wave sin(pi x) sin^2(5 pi t / 4), on splines in space and time.
Values wave_errors(const Case &point);

/// The L2, H1 and H2 errors of the model problem with the solution t^2 exp(-t) cos(8 t), which
/// keeps high degrees above round-off until their order shows.
Values oscillation_errors(const Case &point);
/// The same errors for the solution t^2, which is in every space: pure round-off.
Values round_off_errors(const Case &point);

} // namespace splinewave::paper
