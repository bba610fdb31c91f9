#pragma once

#include "solvers/plan.h"

namespace splinewave::internal {

/// The given one, or that for a target error. A slab can err by some times its residual, and slabs
/// err alike, so their errors add up.
double tolerance_for(const SolverSettings &settings, unsigned int slabs);

/**
 * What the estimates of all preconditioners share: the problem, its possible slabs, and the costs
 * of the building blocks. doc/choosing.md gives the formulas.
 *
 * Times are seconds of one core, summed over the ranks, and only their ratios decide. The constants
 * here and in each folder's plans are rough fits to runs on the machine of doc/performance.md.
 * `splinewave-benchmark auto` checks them: it times the choice beside forced ones.
 */
class CostModel {
public:
  /// Reading and writing one number in memory.
  static constexpr double streamed_number = 0.45e-9;
  /// One multiply-add in a dense product.
  static constexpr double flop = 0.05e-9;
  /// Getting one byte from the system and touching it for the first time.
  static constexpr double fresh_byte = 0.3e-9;

  /// The values and indices of one entry of a sparse factor.
  static constexpr double factor_entry_bytes = 12;

  /// A possible length of the slabs.
  struct SlabShape {
    /// With the fields that follow from the length.
    Plan plan;
    double columns;
    double width;
    double length;
    /// How often the time matrices change.
    double setups;
  };

  /// Collective. The arguments must outlive this object.
  CostModel(const SpatialMatrices &matrices, const SplineSpace &time, const SystemData &data,
            const SolverSettings &settings, double memory_bytes);

  /// Adds what all preconditioners need besides their own `bytes`: the vectors of the slab, its
  /// residual, and GMRES if there is more than one iteration. GMRES first restarts after at most
  /// `first_restart` iterations.
  void add_slab_loop(Plan &plan, const SlabShape &slab, double iterations, double bytes,
                     unsigned int first_restart = longest_restart) const;

  /// Returns the bytes that so many factorisations need on several ranks beyond those on one, and
  /// notes the part on rank 0. That rank orders the whole graph, and each worker has lists of all
  /// rows.
  double spread_factor_bytes(Plan &plan, double count) const;

  const SpatialMatrices &matrices;
  const SplineSpace &time;
  const SystemData &data;
  /// With the formulation settled.
  const SolverSettings &settings;
  /// The longest comes first, so that it wins a tie.
  std::vector<SlabShape> slabs;
  /// In bytes, on all ranks together.
  double memory;
  /// Each repeats the work in time alone, such as a Schur form.
  double ranks;
  /// The spatial unknowns.
  double n;
  /// The decades that the residual has to fall.
  double digits;
  /// One product of all spatial matrices with a single vector.
  double product_seconds;
  double assembly_seconds;
  double assembly_bytes;
  /// Of one real sparse factorisation, and of one solve with it.
  double factor_entries;
  double factor_seconds;
  double solve_seconds;

  /// Of the levels of a V-cycle.
  double level_seconds() const;
  double level_bytes() const;

private:
  static constexpr unsigned int longest_restart = 60;

  void estimate_factorization();
};

} // namespace splinewave::internal
