#pragma once

#include "problem.h"
#include "stepping.h"

#include <memory>

// What deal.II's FEEvaluation does as it is installed. Its degree is a template argument, so only
// the degrees that the benchmarks use are compiled; any other is a RunError.
namespace splinewave::benchmark {

struct StockSystem : LumpedSystem {
  /// The nonzero entries of the cell matrices of K.
  virtual std::vector<MatrixEntry> stiffness_entries() const = 0;
};

/// The pulse with Gauss-Lobatto quadrature on the nodes.
std::unique_ptr<StockSystem> stock_system(const Problem &problem, const Mesh &mesh);

/// Applies M + K with Gauss quadrature to each of `vectors` vectors, in 3D.
std::function<void()> stock_product(const Mesh &mesh, unsigned int vectors);

} // namespace splinewave::benchmark
