#pragma once

#include "base/box_tree.h"
#include "time/law.h"

namespace splinewave::internal {

/// How far `x` lies inside a side of a box. Side 2 d is the lower one on axis d, 2 d + 1 the upper.
inline double distance_from_side(const Box &box, unsigned int side, const Position &x) {
  const unsigned int d = side / 2;
  return side % 2 == 0 ? x[d] - box.low[d] : box.high[d] - x[d];
}

/// "x = 0", for messages.
std::string side_text(const Box &box, unsigned int side);

/**
 * A perfectly matched layer along sides of the mesh's bounding box, after Grote and Sim.
 *
 * With s for the time derivative, axis d is stretched by g_d = 1 + sigma_d(x_d) / s. A wave enters
 * without reflection, and decays. With G = g_x g_y g_z, the weak form is
 *
 *     (s^2 + sigma s) m G u v + sum over d of k (G / g_d^2) d_d u d_d v.
 *
 * The factor of the mass is (s + sigma)(s + sigma_x)(s + sigma_y)(s + sigma_z) / s^2, a sum of
 * powers of s. That of an axis with the rate r, where the other two have a and b, is
 *
 *     (s + a)(s + b) / (s (s + r)) = 1 + (a b / r) / s - ((r - a)(r - b) / r) / (s + r),
 *
 * or 1 + (a + b) / s + a b / s^2 if r = 0. Each r is a law of its own, so r comes from a short list
 * of levels.
 *
 * At the share t of the way through a layer of the thickness L, the profile is
 * sigma_d = 1.25 A (c / L) t^1.5, where c is the fastest speed in that side's layer. With the
 * strength A, a wave that returns at the angle a keeps exp(-A cos a) of what the boundary reflects.
 *
 *  - If planes of cell faces cross all layers, sigma_d is the mean of the profile between each two.
 *    A cell is then an ordinary one of complex length. Means that are close share a level.
 *  - Otherwise sigma_d is the profile itself, and 1 / (s + sigma_d) is interpolated
 *    between the two nearest levels, which keeps it a convex mixture of passive laws. The error of
 *    that reflects, so there are more levels, and they are densest where the wave is still strong.
 */
class MatchedLayer {
public:
  /// The distances from an absorbing side between which a cell lies, or cells that overlap there.
  struct Span {
    unsigned int side;
    double from;
    double to;
    double widest_cell;
    /// The fastest of all cells, and of those that start inside the layer.
    double speed;
    double speed_inside;
  };
  /// Refuses a cell that is thicker than the layer.
  static Span span_of_cell(const Box &bounds, unsigned int side, const Box &cell, double speed,
                           double thickness);
  /// Sorts the spans, and makes one of those that overlap.
  static void join(std::vector<Span> &spans);

  /// What a point adds to laws()[term]: the factor times m u v, or times k d_d u d_d v.
  struct Fraction {
    unsigned int term;
    /// The d, or one of the two below.
    unsigned int axis;
    double factor;
  };
  static constexpr unsigned int of_mass = 3;
  /// For k grad u . grad v.
  static constexpr unsigned int of_stiffness = 4;

  /// The term with the law s^power.
  static constexpr unsigned int term_of_power(int power) { return 1 - power; }

  /// Cells that start beyond this many thicknesses from a side need no Span.
  static constexpr double reach = 1.2;

  /// `spans` are those of all ranks, joined. A basis without `kinks` gets the smooth profile.
  MatchedLayer(const Box &bounds, unsigned int dimension, double thickness, double strength,
               const std::vector<Span> &spans, bool kinks);

  /// s, 1, 1/s, 1/s^2, and then one for each level above zero.
  std::vector<Law> laws() const;
  /// The least over the sides.
  double thickness() const;
  double cells_across() const;
  bool reaches(const Position &x, double radius) const;

  /// The sigma_d at the point `x` of the cell around `centre`.
  Position stretching(const Position &x, const Position &centre) const;

  /// Appends the fractions that are not zero at the point `x` of the cell around `centre`, where
  /// the medium has the damping `sigma`. The leading s^2 and 1 are left out, and so is the law s:
  /// its factor is sigma plus the value returned.
  double expand(const Position &x, const Position &centre, double sigma,
                std::vector<Fraction> &fractions) const;

private:
  /// Cells between two planes that no cell crosses.
  struct Step {
    double from;
    double to;
    double widest_cell;
    double speed;
    unsigned int level = 0;
  };
  struct Side {
    unsigned int number;
    double thickness;
    double speed;
    std::vector<Step> steps;
  };
  /// A rate, which lies the `share` of the way from `level` to the next.
  struct Rate {
    double sigma = 0;
    unsigned int level = 0;
    double share = 0;
  };

  /// Drops the steps beyond the thickness. Returns whether the rest serve as the layer.
  static bool keep_whole_steps(Side &side);
  void check_interior() const;
  void share_levels();
  void spread_levels();
  Rate rate(const Side &side, double distance) const;
  std::array<Rate, 3> rates_at(const Position &x, const Position &centre) const;

  Box bounds;
  unsigned int dimension;
  bool stepped;
  /// The integral of the profile over the speed, and its peak over c / L.
  double layer_integral;
  double layer_peak;
  std::vector<Side> sides;
  /// Ascending from zero.
  std::vector<double> levels = {0};
};

} // namespace splinewave::internal
