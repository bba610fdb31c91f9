#pragma once

#include "spacetime/right_hand_side.h"

#include <cstdint>
#include <functional>
#include <string>

namespace splinewave::internal {

using Progress = std::function<void(const std::string &)>;

/// An approximate inverse of the Kronecker operator. It holds what is prepared for a slab, and
/// nothing of a run. All calls are collective.
class SlabPreconditioner {
public:
  virtual ~SlabPreconditioner() = default;

  /// Prepares for a slab with other time matrices, and keeps what depends on space alone.
  /// `time` must last until the next such call.
  virtual void reinit(const TimeMatrices &time) = 0;

  /// The same for the transpose of the last ones, with the same factors or levels.
  virtual void transpose(const TimeMatrices &time) { reinit(time); }

  /// Adds the inverse of `residual` to `dst`, and returns the number of spatial solves that took.
  /// It need not reduce the residual by more than `reduction`. It may overwrite the residual only
  /// if is_solver().
  virtual std::uint64_t add(MultiVector &dst, MultiVector &residual, double reduction) = 0;

  /// A `dst` and a `residual`.
  using Pair = std::pair<MultiVector *, MultiVector *>;
  /// add() for several runs, and the solves for each. A plan that asks for it has a faster way.
  virtual std::uint64_t add_to_all(const std::vector<Pair> &pairs, double reduction) {
    std::uint64_t solves = 0;
    for (const auto &[dst, residual] : pairs)
      solves = std::max(solves, add(*dst, *residual, reduction));
    return solves;
  }

  /// Whether one application is meant to reach the tolerance.
  virtual bool is_solver() const = 0;

  /// Whether it has a better first step than add(), from the data behind the right-hand side.
  virtual bool guesses() const { return false; }
  /// Sets the free rows of `dst` to that step for `factor` times the data. `rest` is null, or the
  /// residual that is left of the general load and the lifting alone.
  virtual void guess(MultiVector & /*dst*/, const RightHandSide & /*load*/, double /*factor*/,
                     const MultiVector * /*rest*/) {}

  Progress progress = [](const std::string &) {};
};

} // namespace splinewave::internal
