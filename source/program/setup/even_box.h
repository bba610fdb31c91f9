#pragma once

#include "program/setup/survey.h"

namespace splinewave::internal {

/**
 * A generated box of equal cells with one wave speed. Halving its cells can give 2^dim times too
 * many, and cannot change their shape. So each axis gets a multiple of its cells instead, which
 * keeps the planes that the user gave.
 */
class EvenBox {
public:
  /// Nothing for any other mesh, or if its cells or their materials matter to another entry.
  static std::optional<EvenBox> of(const Parameters &parameters);

  Survey::Forecast forecast(double crossing_time) const;
  /// The generator and its arguments. Refinement to the crossing time does the rest.
  std::vector<std::string> choices(double crossing_time) const;

private:
  /// The coarse cells along each axis, and into how many each is then halved.
  std::pair<Position, double> counts(double crossing_time) const;

  unsigned int dimension = 0;
  Position lower = {};
  Position upper = {};
  Position given = {};
  bool colorize = false;
  double speed = 0;
};

} // namespace splinewave::internal
