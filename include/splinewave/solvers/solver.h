#pragma once

#include <splinewave/spacetime/slab.h>
#include <splinewave/spacetime/system_data.h>

#include <limits>
#include <string>

namespace splinewave {

namespace internal {
struct Run;
}

enum class Preconditioner {
  automatic,  ///< the one with the least estimated time that fits into memory
  schur,      ///< sparse factorisations: any data, small and medium meshes
  projection, ///< Lanczos in space: long slabs on large meshes, with uniform damping or none
  multigrid,  ///< complex-shifted V-cycles: any data and any size, in short slabs
  sweep       ///< leapfrog sweeps: any data and any size, with a lumped mass, at first order
};

/// The name in a parameter file: "auto", "schur", "projection", "multigrid" or "sweep".
std::string to_string(Preconditioner preconditioner);

/// All values, `automatic` first.
const std::vector<Preconditioner> &known_preconditioners();

struct SolverSettings {
  /// Values of `elements_per_slab`.
  static constexpr unsigned int automatic = 0;
  static constexpr unsigned int all = std::numeric_limits<unsigned int>::max();

  Preconditioner preconditioner = Preconditioner::automatic;
  /// The last slab takes what is left. A single slab is the published method.
  unsigned int elements_per_slab = automatic;
  /// A bound on the automatic choice, for callers who want to act often between slabs.
  unsigned int max_elements_per_slab = all;
  Weight weight = Weight::exponential;
  /// On the true relative residual of each slab.
  double tolerance = 1e-6;
  /// GMRES iterations on one slab.
  unsigned int max_iterations = 200;
  /// For the solver on all ranks together. 0 stands for what the machines have free.
  double memory_limit_mb = 0;
  /// Gauss points an element beyond degree + 1, for a load that is not separable.
  unsigned int extra_quadrature_points = 0;
  /// Told on every rank of what the user should know, such as data that do not fit together.
  std::function<void(const std::string &)> notice = {};
  /// Told on every rank, often, what a slab is busy with.
  std::function<void(const std::string &)> progress = {};
  Formulation formulation = Formulation::automatic;
  /// If positive, the relative error that solving may add to the whole run. The plan then takes the
  /// tolerance that suits its preconditioner, in place of the one above.
  double target_error = 0;
  /// If positive, a slab joins up to 32 of the given time elements into one, as long as all such
  /// slabs add no more than about this relative error. It needs the maximal regularity.
  double time_tolerance = 0;
  /// How many runs are to share this solver through Solver::another_run(), which the plan weighs.
  unsigned int runs = 1;
  /// Whether a run keeps what a Gradient needs to go back through it.
  bool keeps_history = false;
  /// For that, on all ranks together. Slabs that do not fit are solved again. 0 stands for a third
  /// of the plan's memory, and at least 64 MB.
  double history_mb = 0;
};

/// What a Solver is going to do.
struct SolverPlan {
  Preconditioner preconditioner = Preconditioner::automatic;
  /// The variant in a few words, such as "solve-free Lanczos".
  std::string variant;
  unsigned int elements_per_slab = 0;
  unsigned int slabs = 0;
  /// The unknown time coefficients of all slabs.
  std::uint64_t time_dofs = 0;
  /// An estimate of what the solver allocates on all ranks together.
  double memory_mb = 0;
  /// Never `automatic`.
  Formulation formulation = Formulation::second_order;
  /// On the true relative residual of each slab.
  double tolerance = 0;
  /// A rough estimate of the processor time, summed over the ranks.
  double seconds = 0;
};

/// What a Solver has done so far.
struct SolverReport {
  unsigned int slabs = 0;
  /// The most applications of the preconditioner on one slab.
  unsigned int iterations = 0;
  /// Solves with a spatial matrix, or V-cycles for one mode, in all.
  std::uint64_t spatial_solves = 0;
  /// The largest true relative residual of a slab.
  double residual = 0;
};

/// All that a run needs to go on from the end of a slab.
struct SolverState {
  /// The number of time elements that are done.
  unsigned int elements = 0;
  LocalVector value;
  LocalVector velocity;
  SolverReport report;
  /// The variables of a matched layer, of walls and of a Q, on SpatialOperator::memory_unknowns().
  std::vector<std::vector<double>> memory = {};

  /// What SolverSettings::time_tolerance keeps track of.
  struct Adaptation {
    /// How many of the given elements one of the next slab joins.
    unsigned int stride = 1;
    /// The largest norm of the field so far.
    double peak = 0;
    /// By how many the elements that were solved are fewer than the given ones that are done.
    unsigned int saved_elements = 0;
  };
  Adaptation adaptation = {};
};

/**
 * Solves M U'' + C U' + K U = F slab by slab. Its memory does not grow with the final time.
 *
 *     Solver solver(matrices, time, data);
 *     while (!solver.finished()) {
 *       const Slab slab = solver.advance();
 *       use(slab.at(slab.time().end()));
 *     }
 *
 * The constructor checks the input and plans, and throws an InputError if no plan fits into
 * memory. The large allocations wait for advance(). Both are collective.
 */
class Solver {
public:
  Solver(SpatialOperator matrices, SplineSpace time, SystemData data, SolverSettings settings = {});
  Solver(Solver &&) noexcept;
  Solver &operator=(Solver &&) noexcept;
  ~Solver();

  const SolverPlan &plan() const;
  const SolverState &state() const;
  const SolverReport &report() const { return state().report; }
  bool finished() const;

  /// Solves the next slab. Throws a RunError if its true residual misses the tolerance.
  Slab advance();

  /// Goes on from the state of an earlier run with the same elements per slab.
  void resume(SolverState state);

  /// A run of other data from the start, such as the next shot of a survey. It shares the plan, the
  /// operator and the factors, and the two may take turns. Collective.
  Solver another_run(SystemData data) const;
  /// How many runs are worth advancing together, as far as the memory allows.
  unsigned int runs_at_a_time() const;
  /// advance() for runs that share a solver. Factorisations take all their right-hand sides at
  /// once.
  static std::vector<Slab> advance_together(std::vector<Solver> &runs);

  /// @cond internal
  internal::Run &implementation() const { return *run; }
  /// @endcond

private:
  explicit Solver(std::unique_ptr<internal::Run> run);

  std::unique_ptr<internal::Run> run;
};

} // namespace splinewave
