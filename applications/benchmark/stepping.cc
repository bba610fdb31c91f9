#include "stepping.h"

#include <splinewave/error.h>

#include <Eigen/SparseCholesky>

#include <memory>

namespace splinewave::benchmark {
namespace {

using Array = Eigen::ArrayXd;
using View = Eigen::Map<Array>;

/// Conjugate gradients in the M inner product on (1 + step^2 M^-1 K / 4) D = -step^2 M^-1 K U.
class IterativeCrankNicolson {
public:
  IterativeCrankNicolson(LumpedSystem &system, double step, double tolerance)
      : system(system), factor(step * step / 4), tolerance(tolerance),
        inverse_mass(system.inverse_mass.data(), system.size()),
        direction(system.input, system.size()), product(system.output, system.size()),
        mass((inverse_mass > 0).select(inverse_mass.inverse(), 0)), value(direction),
        increment(Array::Zero(system.size())), stiffness_increment(increment) {
    system.apply_stiffness();
    stiffness_value = inverse_mass * product;
  }

  /// M^-1 K U is carried along with U, so the right-hand side needs no product of its own.
  const double *operator()(double share) {
    residual = (-4 * factor * share) * stiffness_value;
    direction = residual;
    double square = (mass * residual.square()).sum();
    const double goal = tolerance * tolerance * square;
    for (unsigned int iteration = 0; !(square <= goal); ++iteration) {
      if (iteration == max_iterations)
        throw RunError("Crank-Nicolson: conjugate gradients did not converge");
      const double next = iterate(square);
      if (next > goal)
        direction = residual + (next / square) * direction;
      square = next;
    }
    value += increment;
    stiffness_value += stiffness_increment;
    return value.data();
  }

private:
  static constexpr unsigned int max_iterations = 1000;

  double iterate(double square) {
    system.apply_stiffness();
    const double length = square / (direction * (mass * direction + factor * product)).sum();
    double next = 0;
#pragma omp simd reduction(+ : next)
    for (Eigen::Index i = 0; i < value.size(); ++i) {
      const double move = length * direction[i];
      const double stiffness_move = length * inverse_mass[i] * product[i];
      increment[i] += move;
      stiffness_increment[i] += stiffness_move;
      residual[i] -= move + factor * stiffness_move;
      next += mass[i] * residual[i] * residual[i];
    }
    return next;
  }

  LumpedSystem &system;
  double factor;
  double tolerance;
  View inverse_mass, direction, product;
  Array mass, value, increment, stiffness_increment, stiffness_value, residual;
};

/// With S = M + step^2 K / 4, D = 4 (S^-1 M U - U): a step is one substitution and no product.
class DirectCrankNicolson {
public:
  DirectCrankNicolson(LumpedSystem &system, double step, const std::vector<MatrixEntry> &stiffness)
      : factors(std::make_shared<Factors>()), value(View(system.input, system.size())),
        increment(Eigen::VectorXd::Zero(system.size())), mass(system.size()) {
    const std::vector<double> &inverse_mass = system.inverse_mass;
    std::vector<Eigen::Triplet<double>> entries;
    for (unsigned int i = 0; i < system.size(); ++i) {
      mass[i] = inverse_mass[i] > 0 ? 1 / inverse_mass[i] : 1;
      entries.emplace_back(i, i, mass[i]);
    }
    for (const MatrixEntry &entry : stiffness)
      if (inverse_mass[entry.row] > 0 && inverse_mass[entry.column] > 0)
        entries.emplace_back(entry.row, entry.column, step * step / 4 * entry.value);
    Eigen::SparseMatrix<double> matrix(mass.size(), mass.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    if (factors->compute(matrix).info() != Eigen::Success)
      throw RunError("Crank-Nicolson: the factorisation failed");
  }

  const double *operator()(double share) {
    increment += 4 * share * (factors->solve(mass.cwiseProduct(value)) - value);
    value += increment;
    return value.data();
  }

private:
  using Factors = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;
  std::shared_ptr<Factors> factors;
  Eigen::VectorXd value, increment, mass;
};

std::vector<double> sample(const std::vector<Probe> &probes, const double *value) {
  std::vector<double> result(probes.size());
  for (std::size_t r = 0; r < probes.size(); ++r)
    for (const auto &[unknown, weight] : probes[r])
      result[r] += weight * value[unknown];
  return result;
}

} // namespace

Stepper leapfrog(LumpedSystem &system, double step) {
  return [&system, step, increments = std::vector<double>(system.size())](double share) mutable {
    system.apply_stiffness();
    const double factor = share * step * step;
    const double *inverse_mass = system.inverse_mass.data();
    const double *product = system.output;
    double *increment = increments.data();
    double *value = system.input;
    const std::size_t size = system.size();
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) {
      increment[i] -= factor * inverse_mass[i] * product[i];
      value[i] += increment[i];
    }
    return value;
  };
}

Stepper crank_nicolson_iterative(LumpedSystem &system, double step, double tolerance) {
  return IterativeCrankNicolson(system, step, tolerance);
}

Stepper crank_nicolson_direct(LumpedSystem &system, double step,
                              const std::vector<MatrixEntry> &stiffness) {
  return DirectCrankNicolson(system, step, stiffness);
}

Traces march(const LumpedSystem &system, const Stepper &stepper, unsigned int steps,
             unsigned int steps_per_sample) {
  Traces traces = {sample(system.probes, system.input)};
  for (unsigned int n = 1; n <= steps; ++n) {
    const double *value = stepper(n == 1 ? 0.5 : 1);
    if (n % steps_per_sample == 0)
      traces.push_back(sample(system.probes, value));
  }
  return traces;
}

} // namespace splinewave::benchmark
