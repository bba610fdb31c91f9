#pragma once

#include "space/operator.h"

namespace splinewave::internal {

/// The matrices mass M + damping C + K of several modes: one real one, or a complex one for each
/// pair of columns.
struct Modes {
  explicit Modes(double shift);
  /// The damping factor of a mode is the root of its shift.
  explicit Modes(const std::vector<std::complex<double>> &shifts);

  std::vector<std::complex<double>> shifts;
  unsigned int columns;
  Shifts mass;
  Shifts damping;

  double least_modulus;
};

/// Steps with Chebyshev weights, for all modes at once: by cell_inverses() where there are any, and
/// else by the diagonal. Calls are collective.
class Smoother {
public:
  /// Estimates the spectrum of each mode. Both arguments must outlive this object.
  Smoother(const Operator &matrices, const Modes &modes);

  /// Improves x by the usual number of steps times `rounds`. `defect` holds -b on return, and on
  /// entry unless `from_zero`.
  void smooth(Block &x, const Block &b, Block &defect, unsigned int rounds, bool from_zero) const;

private:
  void relax(Block &x, const Block &b, Block &defect, std::vector<double> weights,
             bool from_zero) const;

  const Operator &matrices;
  const Modes &modes;
  std::unique_ptr<const Part> inverses;
  std::vector<double> top;
};

} // namespace splinewave::internal
