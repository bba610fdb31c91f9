#include "solvers/slab_iteration.h"

#include "base/assertion.h"
#include "base/collective.h"
#include "base/message.h"

#include <cmath>
#include <deque>

namespace splinewave::internal {

namespace {

/// No single correction gains more than this before round-off stops it.
constexpr double least_reduction = 1e-13;

/// The squares in a norm underflow for data such as the early tail of a wavelet. This is the power
/// of two that brings them near 1.
double magnification(const Layout &layout, const MultiVector &data) {
  double largest = 0;
  for (std::size_t i = 0; i < data.size(); ++i)
    largest = std::max(largest, std::abs(data.row()[i]));
  largest = max_over(layout.communicator(), largest);
  return largest > 0 ? std::ldexp(1., std::min(-std::ilogb(largest), 900)) : 1;
}

/// The state of one solve. After each step, `verdict` is that of the true residual.
class SlabIteration {
public:
  SlabIteration(SlabSystem &system, const SplineSpace &time, const SlabTask &task,
                MultiVector &residual)
      : system(system), time(time), load(task.load), change(task.change), residual(residual),
        lifted(task.lifted) {}

  /// Measures the right-hand side, and magnifies it if it is tiny.
  void start() {
    // A guess from separable data needs no residual in memory.
    initial = measure_start(!system.preconditioner->guesses() || has_general_data());
    if (!std::isfinite(initial.plain))
      throw InputError("Problem", message("the data are not finite between t = ", time.start(),
                                          " and ", time.end()));
    if (initial.plain <= 1e-60) {
      measure_start(true);
      factor = magnification(system.matrices.layout, residual);
      change.scale(factor);
      initial = measure_start(true);
    }
    verdict = system.check->first_verdict(initial);
  }

  bool goes_on() const {
    return verdict.excess > 1 && iterations < system.settings.max_iterations && !stalled;
  }

  void guess() {
    if (has_general_data())
      load.leave_general_load(residual, factor);
    system.preconditioner->guess(change, load, factor, has_general_data() ? &residual : nullptr);
    ++iterations;
    judge();
    // The samples of an adjoint source have rough ends. A guess leaves those, and a plain step
    // takes them, so they are no reason for a basis.
    if (system.matrix->in_time().direction == Direction::backward)
      last_gain = 0;
  }

  /// Whether the last step did so well that GMRES would add little to the next.
  bool gains_fast() const { return last_gain < 0.2; }

  /// A plain step mostly leaves GMRES nothing to do, and then no basis to allocate.
  static void apply_preconditioner(SlabSystem &system, const std::vector<SlabIteration *> &all) {
    std::vector<SlabPreconditioner::Pair> pairs;
    double reduction = 1;
    for (SlabIteration *one : all) {
      pairs.emplace_back(&one->change, &one->residual);
      reduction = std::min(reduction, one->verdict.reduction);
    }
    // The errors of the slabs add up like independent ones, and here a further digit is cheap.
    const double aim = reduction / std::sqrt(system.plan.slabs);
    const std::uint64_t solves =
        system.preconditioner->add_to_all(pairs, std::max(aim, least_reduction));
    for (SlabIteration *one : all) {
      one->spatial_solves += solves;
      ++one->iterations;
      one->judge();
    }
  }

  /// One restart cycle.
  void run_gmres() {
    const Gmres::Outcome outcome = system.gmres->correct(
        change, residual, 0.9 * std::max(verdict.reduction, least_reduction),
        std::min(system.restart_length, system.settings.max_iterations - iterations));
    iterations += outcome.iterations;
    spatial_solves += outcome.spatial_solves;
    const ResidualCheck::Verdict before = verdict;
    judge();
    stalled = outcome.converged && verdict.by_rows == before.by_rows &&
              verdict.excess > 0.7 * before.excess;
    if (!outcome.converged &&
        verdict.relative > std::pow(0.4, outcome.iterations) * before.relative)
      system.restart_length =
          std::min(2 * system.restart_length, system.plan.longest_restart_length);
  }

  void finish(SolverReport &report) {
    if (factor != 1)
      change.scale(1 / factor);
    if (!(verdict.excess <= 1))
      fail();
    ++report.slabs;
    report.iterations = std::max(report.iterations, iterations);
    report.spatial_solves += spatial_solves;
    report.residual = std::max(report.residual, verdict.relative);
  }

private:
  bool has_general_data() const { return lifted || load.has_general_load(); }

  ResidualCheck::Norms measure_start(bool store) {
    ResidualCheck::Meter meter(*system.check);
    if (lifted)
      system.matrix->vmult(residual, change);
    if (store)
      load.subtract(residual, factor, lifted ? 1 : 0, std::ref(meter));
    else
      load.observe(factor, std::ref(meter));
    return meter.norms();
  }

  void judge() {
    ResidualCheck::Meter meter(*system.check, &change);
    system.matrix->vmult(residual, change);
    load.subtract(residual, factor, 1, std::ref(meter));
    const double before = verdict.relative;
    verdict = system.check->judge(initial, meter.norms());
    last_gain = verdict.relative / before;
  }

  [[noreturn]] void fail() const {
    const double tolerance = system.plan.tolerance;
    const char *const advice =
        stalled ? "round-off allows no less, so raise Solver/Tolerance"
        : system.plan.preconditioner == Preconditioner::schur
            ? "raise Solver/Maximum iterations or Solver/Tolerance, or lower Time/Elements per slab"
            : "raise Solver/Maximum iterations or Solver/Tolerance, lower Time/Elements per slab, "
              "or set Solver/Preconditioner to schur";
    const bool uneven = verdict.relative <= tolerance;
    const std::string text = message(
        "the slab from t = ", time.start(), " to ", time.end(), " has the relative residual ",
        uneven ? verdict.excess * tolerance : verdict.relative,
        uneven ? " away from its thinnest cells and elements," : "", " after ", iterations,
        " iterations with ", to_string(system.plan.preconditioner), ", above the tolerance ",
        tolerance, "; ", advice);
    if (stalled)
      throw RunError(text);
    throw NotConverged(text);
  }

  SlabSystem &system;
  const SplineSpace &time;
  const RightHandSide &load;
  MultiVector &change;
  MultiVector &residual;
  bool lifted;
  /// What the right-hand side and `change` are multiplied by.
  double factor = 1;
  ResidualCheck::Norms initial = {};
  ResidualCheck::Verdict verdict = {};
  double last_gain = 1;
  unsigned int iterations = 0;
  std::uint64_t spatial_solves = 0;
  /// GMRES believes that it converged, and the true residual did not follow.
  bool stalled = false;
};

} // namespace

void solve_slab(SlabSystem &system, const SplineSpace &time, const std::vector<SlabTask> &tasks) {
  std::deque<MultiVector> residuals;
  std::deque<SlabIteration> iterations;
  std::vector<SlabIteration *> together;
  for (const SlabTask &task : tasks) {
    SPLINEWAVE_ASSERT(system.matrix && system.matrix->in_time().size() == task.change.columns());
    SlabIteration &iteration = iterations.emplace_back(
        system, time, task,
        iterations.empty() ? system.residual : residuals.emplace_back(system.matrix->vector()));
    iteration.start();
    if (iteration.goes_on() && system.preconditioner->guesses()) {
      iteration.guess();
      while (iteration.goes_on() && iteration.gains_fast())
        SlabIteration::apply_preconditioner(system, {&iteration});
    } else if (iteration.goes_on() && system.preconditioner->is_solver())
      together.push_back(&iteration);
    else if (!iteration.goes_on() && !task.lifted)
      task.change.set_zero();
  }
  if (!together.empty())
    SlabIteration::apply_preconditioner(system, together);
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    while (iterations[i].goes_on())
      iterations[i].run_gmres();
    iterations[i].finish(tasks[i].report);
  }
}

} // namespace splinewave::internal
