#pragma once

#include "algebra/kernel/step.h"
#include "solvers/sweep/splitting.h"

namespace splinewave::internal {

/// The tables from which kernel::Step applies the explicit parts of the cells.
template <typename Number>
class CellBatches {
public:
  /// The matrices are multiplied by `unit`.
  CellBatches(const Splitting &splitting, double unit);

  /// With the tables and the number of places filled in.
  kernel::Step<Number> context() const;
  /// Copies a memory variable from the stored rows to the cells that keep it.
  void spread(unsigned int variable, const MultiVector &values, Number *memory) const;

  const kernel::StepKernel<Number> &kernel;
  /// Of each stored row.
  std::vector<unsigned int> places;
  /// As in CellOrder. No place is updated before it begins.
  std::array<std::size_t, 2> rim;
  std::size_t n_places;
  /// The length of an array with the stage behind its places.
  std::size_t array_size;
  std::size_t memory_size = 0;

private:
  /// For one kernel::Application: the share in each lane, or null.
  struct Lanes {
    kernel::Application application;
    std::vector<const CellShare *> shares;
  };

  /// Where a cell keeps a variable.
  struct Keeper {
    const TensorCells *cells;
    unsigned int cell;
    std::size_t first;
  };

  unsigned int add_places(const Splitting &splitting, const std::vector<unsigned int> &cells);
  std::vector<Lanes> group_shares(const Splitting &splitting,
                                  const std::vector<unsigned int> &cells) const;
  void add_application(const Splitting &splitting, const std::vector<unsigned int> &cells,
                       const Lanes &group, double unit);

  const TensorBasis *basis;
  kernel::LumpedShapes<Number> shapes = {};
  std::vector<kernel::CellBatch> batches;
  std::vector<unsigned int> node_places;
  std::vector<unsigned int> staged_places;
  std::vector<kernel::Application> applications;
  std::vector<Number> factors;
  /// For each memory variable.
  std::vector<std::vector<Keeper>> keepers;
};

} // namespace splinewave::internal
