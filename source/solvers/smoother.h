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

  /// Improves x by the usual number of steps times `rounds`. `defect` is work space.
  void smooth(Block &x, const Block &b, Block &defect, unsigned int rounds, bool from_zero) const;
  /// defect = A x - b.
  void find_defect(Block &defect, const Block &x, const Block &b) const;

private:
  /// x += weights times the approximate inverse of `source`, or x is set to that.
  void relax(Block &x, const Block &source, const std::vector<double> &weights, bool add) const;

  const Operator &matrices;
  const Modes &modes;
  std::unique_ptr<const Part> inverses;
  std::vector<double> top;
};

} // namespace splinewave::internal
