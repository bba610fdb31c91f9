#pragma once

#include <functional>
#include <vector>

namespace splinewave {

/// The weight w(t) in the time integrals: exp(-t/T) as published, or 1.
enum class Weight { exponential, none };

/// How the second time derivative is discretised. doc/method.md has both systems.
enum class Formulation {
  automatic,    ///< second order, unless there is a matched layer, a wall, a Q or `sweep`
  second_order, ///< that of Ferrari and Perugia
  first_order   ///< that of Ferrari, Perugia and Zampa, in which the velocity is a spline too
};

using TimeFunction = std::function<double(double)>;

/**
 * B-splines of one degree and one regularity on an open knot vector.
 *
 * The functions sum to one. Only the first is nonzero at the start, and only the last at the end.
 * On each element, `degree() + 1` consecutive functions are nonzero.
 *
 * The wave solvers need degree >= 2 and regularity >= 1. The space itself also exists below
 * that, down to discontinuous polynomials at regularity -1.
 */
class SplineSpace {
public:
  /// Stands for the regularity `degree - 1`.
  static constexpr int maximal = -2;
  static constexpr unsigned int max_degree = 12;

  SplineSpace(std::vector<double> breakpoints, unsigned int degree, int regularity = maximal);

  /// Equal elements on (0, final_time).
  static SplineSpace uniform(double final_time, unsigned int n_elements, unsigned int degree,
                             int regularity = maximal);

  unsigned int degree() const { return polynomial_degree; }
  int regularity() const { return static_cast<int>(polynomial_degree - multiplicity); }
  unsigned int n_elements() const { return points.size() - 1; }
  /// The number of functions.
  unsigned int size() const { return first_function(n_elements() - 1) + degree() + 1; }
  const std::vector<double> &breakpoints() const { return points; }
  double start() const { return points.front(); }
  double end() const { return points.back(); }

  /// The element that holds `t`: the later one at a breakpoint. Throws outside the interval.
  unsigned int element_of(double t) const;

  /// The first function that is nonzero on an element.
  unsigned int first_function(unsigned int element) const { return element * multiplicity; }

  /// A derivative at `t` of the functions that are nonzero on an element.
  std::vector<double> evaluate(unsigned int element, double t, unsigned int derivative = 0) const;

  /// The averages of each function's inner knots, at which interpolation is well posed.
  std::vector<double> greville_points() const;

  /// The same kind of space on `count` elements from `first` on.
  SplineSpace restricted_to(unsigned int first, unsigned int count) const;

private:
  double knot(unsigned int index) const;

  std::vector<double> points;
  unsigned int polynomial_degree;
  unsigned int multiplicity;
};

/// A function in a SplineSpace.
struct Spline {
  SplineSpace space;
  std::vector<double> coefficients;

  double operator()(double t, unsigned int derivative = 0) const;
};

} // namespace splinewave
