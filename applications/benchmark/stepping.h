#pragma once

#include "problem.h"

#include <functional>
#include <utility>

namespace splinewave::benchmark {

/// The value at a receiver, as unknowns and their weights.
using Probe = std::vector<std::pair<unsigned int, double>>;

struct MatrixEntry {
  unsigned int row;
  unsigned int column;
  double value;
};

/// M U'' + K U = 0 with a diagonal M and no initial velocity, on one rank.
struct LumpedSystem {
  virtual ~LumpedSystem() = default;

  /// Sets output = K input. The rows on the walls may hold anything finite.
  virtual void apply_stiffness() = 0;

  std::size_t size() const { return inverse_mass.size(); }

  /// Zero on the walls.
  std::vector<double> inverse_mass;
  std::vector<Probe> probes;
  /// Arrays in the kernel's own storage. `input` starts as the initial value, zero on the walls.
  double *input = nullptr;
  double *output = nullptr;
};

/**
 * Takes one step of U^(n+1) - 2 U^n + U^(n-1) = D^n and returns U^(n+1).
 *
 * The first step passes `share` 1/2, which starts the scheme from rest; all others pass 1.
 */
using Stepper = std::function<const double *(double share)>;

/// M D = -step^2 K U: the scheme of deal.II's step-48. The system must outlive every stepper.
Stepper leapfrog(LumpedSystem &system, double step);

/**
 * (M + step^2 K / 4) D = -step^2 K U: the scheme of deal.II's step-23, with the velocity
 * eliminated. Conjugate gradients reduce the residual by `tolerance`. M is the preconditioner,
 * which is nearly exact while accuracy keeps the step below the CFL limit.
 */
Stepper crank_nicolson_iterative(LumpedSystem &system, double step, double tolerance);

/// The same scheme with one sparse Cholesky factorisation, for steps far above the CFL limit.
Stepper crank_nicolson_direct(LumpedSystem &system, double step,
                              const std::vector<MatrixEntry> &stiffness);

/// Takes `steps` steps, and samples the receivers at the start and every `steps_per_sample`.
Traces march(const LumpedSystem &system, const Stepper &stepper, unsigned int steps,
             unsigned int steps_per_sample);

} // namespace splinewave::benchmark
