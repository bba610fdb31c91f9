#pragma once

#include "algebra/spatial_matrices.h"
#include "spacetime/slab_state.h"

namespace splinewave::internal {

/**
 * The poles of walls and of a Q in a leapfrog step. Their matrices are diagonal, so each row has
 * its own variables z' = p z + v, where v = (u_next - u_last) / (2 step) is the centred velocity.
 *
 * They take the trapezoidal rule, which keeps a passive law passive for any step. With h for the
 * state half a step before the present,
 *
 *     z = (h + (step / 2) v) / (1 - p step / 2),    and the next state is 2 z - h.
 *
 * The force is the diagonal times Re(R z). What it takes of v is a damping, which
 * damping_at_step() includes. What it takes of h is known a step ahead, and is subtracted here.
 */
template <typename Number>
class LocalPoles {
public:
  /// `places` has the place of each row, and forces are multiplied by `unit`.
  LocalPoles(const SpatialMatrices &matrices, const std::vector<unsigned int> &places, double unit);

  void set_step(double step) { tau = step; }
  void clear_memory();
  void set_memory(const SlabStart &state, double factor);

  /// Takes the first values and their increments, and subtracts the forces of the first step.
  void begin(const Number *value, const Number *increment, Number *momentum);
  /// Takes the values that a step has given, and subtracts the forces of the next.
  void advance(const Number *value, Number *momentum);

private:
  struct Variable {
    Pole pole;
    /// In the Memory.
    unsigned int number;
    std::vector<Number> diagonal;
    std::vector<Number> real;
    std::vector<Number> imaginary;
  };

  /// The terms that have the same rows.
  struct Group {
    const std::vector<unsigned int> *rows;
    std::vector<unsigned int> places;
    std::vector<Number> value;
    std::vector<Number> last_value;
    std::vector<Variable> variables = {};
  };

  /// Without values, the states stay.
  void pass(Group &group, const Number *value, Number *momentum) const;

  std::vector<Group> groups;
  double tau = 0;
};

/// The diagonal on the owned rows by which a step of this length multiplies the centred velocity.
std::vector<double> damping_at_step(const SpatialMatrices &matrices, double step);

} // namespace splinewave::internal
