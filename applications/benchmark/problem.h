#pragma once

#include "base/position.h"

#include <vector>

namespace splinewave::benchmark {

using internal::Position;

/// Receiver values as `traces[time][receiver]`.
using Traces = std::vector<std::vector<double>>;

/**
 * U_tt - Laplace U = F in the unit box, with U = 0 on the walls and no initial velocity.
 *
 * The Gaussian exp(-|x - c|^2 / width^2) is either the initial value, or the source F with a
 * centre c that circles the middle of the box. It must be negligible on the walls.
 *
 * A shot is U_tt / c^2 - Laplace U = wavelet(t) delta(x - centre) instead. The last coordinate is
 * the depth, and only the surface is a wall. The other sides have a matched layer that is `width`
 * thick, which is the wavelength of the peak frequency at the surface.
 *
 * A room has the same equation in air, inside the rigid walls of `room_size`. There `width` is the
 * period of the peak frequency.
 */
struct Problem {
  enum class Kind { pulse, moving_source, shot, room };

  static constexpr Position room_size = {4, 3, 2.5};
  static constexpr double speed_of_sound = 343;

  Kind kind;
  unsigned int dimension;
  double width;
  double final_time;

  Position centre(double t) const;
  double gaussian(const Position &x, const Position &centre) const;
  /// Ricker's.
  double wavelet(double t) const;
  /// Of a shot: three layers.
  static double speed_at(double depth) { return depth < 1. / 3 ? 1 : depth < 2. / 3 ? 1.5 : 2; }
  std::vector<Position> receivers() const;
  bool has_point_source() const { return kind == Kind::shot || kind == Kind::room; }
  unsigned int sample_intervals() const { return has_point_source() ? 200 : 50; }
  std::vector<double> sample_times() const;

  /// The exact traces, from the sine series or the image sources. Not for a shot.
  Traces exact_traces() const;
};

/// The largest difference from the exact traces over their largest value.
double relative_error(const Traces &traces, const Traces &exact);

/// Lagrange elements on the unit box, or in the room.
struct Mesh {
  enum class Shape {
    cartesian,
    sliver,   ///< with one more layer of cells in the middle, `sliver_ratio` times thinner
    deformed, ///< with the vertices moved, so that no cell is affine
    room,
    room_with_detail
  };

  unsigned int degree;
  /// In each direction. A room has its own.
  unsigned int cells;
  Shape shape = Shape::cartesian;
  double sliver_ratio = 1024;
};

} // namespace splinewave::benchmark
