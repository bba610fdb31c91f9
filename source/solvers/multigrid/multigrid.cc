#include "solvers/multigrid/multigrid.h"

#include "algebra/dense_mix.h"
#include "solvers/multigrid/v_cycle.h"

namespace splinewave::internal {

namespace {

/**
 * Fast diagonalisation in time (Lynch, Rice and Thomas 1964), with multigrid in space.
 *
 * On a short slab, B^-1 A = V Lambda V^-1 has well-conditioned eigenvectors. The steps are:
 *
 * 1. multiply each row of the residual by (B V)^-1, which gives one column for each mode;
 * 2. give all modes one V-cycle together, for lambda M + K + the further terms, whose laws are
 *    taken at s = sqrt(lambda);
 * 3. multiply each row by V.
 *
 * A conjugate pair is one complex mode in two columns. A real mode leaves its second column empty.
 */
class Multigrid : public SlabPreconditioner {
public:
  Multigrid(const SpatialMatrices &matrices, bool direct)
      : layout(matrices.layout), cycle(matrices, direct) {}

  void reinit(const TimeMatrices &time) override {
    const Dense b = to_dense(time.of_stiffness);
    const Eigen::Index n = b.rows();
    Dense vectors;
    const auto values = eigenvalues(divide(b, to_dense(time.of_mass)), vectors);
    std::vector<std::complex<double>> shifts;
    Dense spread = Dense::Zero(2 * n, n);
    for (Eigen::Index i = 0; i < n; ++i) {
      // The factors of an eigenvector's real and imaginary part see the conjugate.
      if (values[i].imag() >= 0)
        shifts.push_back(std::conj(values[i]));
      spread(2 * shifts.size() - (values[i].imag() >= 0 ? 2 : 1), i) = 1;
    }
    spread.conservativeResize(2 * shifts.size(), n);
    const Dense forward = divide(multiply(b, false, vectors, false), Dense::Identity(n, n));
    to_modes = multiply(spread, false, forward, false);
    from_modes = multiply(vectors, false, spread, true);
    cycle.reinit({shifts});
    loads = layout.vector(spread.rows());
    modes = layout.vector(spread.rows());
  }

  /// The transpose of a product with a complex number is that with its conjugate.
  void transpose(const TimeMatrices & /*time*/) override {
    std::swap(to_modes, from_modes);
    to_modes.transposeInPlace();
    from_modes.transposeInPlace();
    for (Eigen::Index i = 1; i < to_modes.rows(); i += 2) {
      to_modes.row(i) *= -1;
      from_modes.col(i) *= -1;
    }
  }

  std::uint64_t add(MultiVector &dst, MultiVector &residual, double /*reduction*/) override {
    loads.mix(residual, for_mixing(to_modes));
    cycle.apply(modes, loads);
    dst.mix(modes, for_mixing(from_modes), true);
    return modes.columns() / 2;
  }

  bool is_solver() const override { return false; }

private:
  const Layout &layout;
  VCycle cycle;
  Dense to_modes;
  Dense from_modes;
  MultiVector loads;
  MultiVector modes;
};

} // namespace

std::unique_ptr<SlabPreconditioner> make_multigrid(const SpatialMatrices &matrices,
                                                   const Plan &plan) {
  return std::make_unique<Multigrid>(matrices,
                                     std::any_cast<MultigridChoices>(plan.choices).direct);
}

} // namespace splinewave::internal
