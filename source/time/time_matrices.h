#pragma once

#include "time/law.h"
#include "time/time_forms.h"

namespace splinewave::internal {

/// Backward stands for the transposed system.
enum class Direction { forward, backward };

/**
 * What each law of the equation becomes on one slab, without the row and column of the initial
 * value. The unknown U is the change from the initial value u_0. A, D and B are those of TimeForms,
 * and b_i = int phi_i' w dt.
 *
 * In the second-order formulation (Ferrari and Perugia), s^2 is A, s is D and 1 is B.
 *
 * In the first-order one (Ferrari, Perugia and Zampa, arXiv 2506.05886), the velocity is a spline
 * too. Then S = B^-1 D is the time derivative, o = B^-1 b is the constant 1, and
 *
 *     V = v_0 + S U - o v_0.
 *
 * Every law g(s) becomes B g(S), which is dense except for s and 1. A memory variable with
 * x' + rate x = y is a spline as well. With X and Y for the change plus o times the initial value,
 *
 *     (S + rate) (X - o x_0) = Y - rate o x_0.
 *
 * That eliminates it, and only its value at the end of the slab is kept. The variable of a pole has
 * the rate -p and Y = S U.
 *
 * The transposed system is the same scheme in reversed time, since (B g(S))^T = B^T g(B^-T D). Its
 * unknown stands for the sum of Lambda_i phi_i' w. With e for the last unit vector,
 *
 *     forward     B      o = B^-1 b    enters by D o    ends as e . U
 *     backward    B^T    o = D^-1 e    enters by e      ends as (D B^-1 b) . Lambda
 *
 * So the state of a backward run is a value, a velocity and memory variables too, and any
 * preconditioner serves it. At second order, the slopes at the two ends change places instead: the
 * `velocity` of such a run is the multiplier at the end of a slab, and its value stays zero.
 */
struct TimeMatrices {
  /// The law of the mass is s^2 + uniform_damping s. Laws with memory need the first order.
  TimeMatrices(const TimeForms &forms, Formulation formulation, double uniform_damping,
               const std::vector<Law> &laws, Direction direction = Direction::forward);

  unsigned int size() const { return of_stiffness.size(); }
  /// Solves (a of_mass + b of_stiffness) x = y in place, as a banded system in both formulations.
  void solve(double a, double b, std::vector<double> &y) const;

  /// What the first-order scheme makes of exp(s t): the change E with (D - s B) E = s b.
  std::vector<Complex> change_of_exponential(Complex s) const;

  /// A value at the end of the slab, as weights of the coefficients of U and of initial values.
  struct EndValue {
    std::vector<double> of_change;
    std::vector<double> of_initial;
  };

  /// How a further term meets the ends of the slab. Its initial values are u_0, and then those of
  /// its memory variables.
  struct Ends {
    /// What each of them adds to the equations, times the term's spatial matrix.
    std::vector<std::vector<double>> loads;
    std::vector<EndValue> memory;
  };

  Formulation formulation;
  Direction direction;
  double uniform_damping;
  BandMatrix of_stiffness;
  /// D.
  BandMatrix of_damping;
  BandMatrix of_mass;
  /// One for each of the further laws.
  std::vector<BandMatrix> of_terms;
  std::vector<Ends> ends;
  /// b, which multiplies K u_0 in the equations.
  std::vector<double> constant_load;
  /// What multiplies M v_0 on their right-hand side: phi'(start), or D o.
  std::vector<double> impulse;
  /// o, at first order.
  std::vector<double> constant;
  /// The weights of U in the change of the value over the slab.
  std::vector<double> value;
  /// Its one initial value is v_0.
  EndValue velocity;
  /// The products of the test functions, whose inverse gives the norm of a load in L^2.
  BandMatrix gram;
  /// About what a force of 1 adds to an equation.
  double load_unit = 1;
  unsigned int n_elements;
  /// The degree less the regularity.
  unsigned int coefficients_per_element;
  /// The mean length of an element, and the least.
  double step;
  double shortest_step;

private:
  void transpose(const TimeForms &forms);
  void use_first_order();
  void add_memory(const Law &law);
  double at_end(const std::vector<double> &change) const;
  void add_poles(const Rational &factor);
};

} // namespace splinewave::internal
