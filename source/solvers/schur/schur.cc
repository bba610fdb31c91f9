#include "solvers/schur/schur.h"

#include "algebra/dense_mix.h"
#include "algebra/factorization.h"
#include "base/assertion.h"
#include "base/message.h"

namespace splinewave::internal {

namespace {

/**
 * The method of Bartels and Stewart (1972), with sparse factorisations in space.
 *
 * Take the real Schur form B^-1 A = Z T Z^T, and H_j = Z^T B^-1 D_j Z for the time matrix D_j of
 * each further term, whose spatial matrix is C_j. For Y = Z^T U, the system becomes
 *
 *     (T (x) M + I (x) K + sum of H_j (x) C_j) Y = Z^T B^-1 R.
 *
 * T is upper triangular but for 2 x 2 blocks, one for each pair of complex eigenvalues. A block is
 * a mode. From the last mode to the first:
 *
 * 1. combine the later modes by the mode's rows of T and H_j, and subtract M and C_j times that;
 * 2. solve with the block. Scaled, it multiplies like a complex number, so its two columns are the
 *    real and imaginary part of one complex symmetric problem, which MUMPS factorises.
 *
 * Without further terms this is exact. With them it drops what H_j has below the blocks.
 *
 * At first order, Z comes from the Schur form of S = B^-1 D instead. All time matrices are
 * functions of S, so all become triangular at once, and the solve is exact with any terms.
 *
 * In reversed order, the transposes of T and the H_j are upper triangular again, with the same
 * complex factors on their blocks. So the transposed system needs no new factorisation.
 */
class Schur : public SlabPreconditioner {
public:
  Schur(const SpatialMatrices &matrices, bool keep_factors)
      : matrices(matrices), keep_factors(keep_factors),
        triangles(std::make_shared<Triangles>(matrices)) {}

  void reinit(const TimeMatrices &time) override {
    const Dense b = to_dense(time.of_stiffness);
    const bool first_order = time.formulation == Formulation::first_order;
    exact = first_order || matrices.terms.empty();
    Dense t = divide(b, to_dense(first_order ? time.of_damping : time.of_mass));
    const Dense z = schur_vectors(t);
    const Dense forward = divide(b.transpose(), z).transpose();
    const auto transformed = [&](const BandMatrix &matrix) {
      return multiply(multiply(forward, false, to_dense(matrix), false), false, z, false);
    };
    in_modes = {t};
    if (first_order)
      in_modes.mass = multiply(t, false, t, false) + time.uniform_damping * t;
    for (const BandMatrix &matrix : time.of_terms)
      in_modes.terms.push_back(transformed(matrix));
    to_modes = forward;
    from_modes = z;
    find_modes(t);
    while (factors.size() > (keep_factors ? modes.size() : 1))
      factors.pop_back();
    while (factors.size() < (keep_factors ? modes.size() : 1))
      factors.emplace_back(triangles);
    factorized = reversed = false;
  }

  void transpose(const TimeMatrices & /*time*/) override {
    const Dense backward = from_modes.transpose().colwise().reverse();
    from_modes = to_modes.transpose().rowwise().reverse();
    to_modes = backward;
    in_modes.mass = in_modes.mass.transpose().reverse().eval();
    for (Dense &h : in_modes.terms)
      h = h.transpose().reverse().eval();
    std::reverse(modes.begin(), modes.end());
    for (Mode &mode : modes)
      mode.first = to_modes.rows() - mode.first - mode.size;
    reversed = !reversed;
  }

  std::uint64_t add(MultiVector &dst, MultiVector &residual, double reduction) override {
    return add_to_all({{&dst, &residual}}, reduction);
  }

  std::uint64_t add_to_all(const std::vector<Pair> &pairs, double /*reduction*/) override {
    std::vector<MultiVector> ys;
    for (const auto &[dst, residual] : pairs) {
      SPLINEWAVE_ASSERT(residual->columns() == in_modes.mass.rows());
      ys.emplace_back(matrices.layout.vector(residual->columns()))
          .mix(*residual, for_mixing(to_modes));
    }
    MultiVector later = matrices.layout.vector(2);
    MultiVector known = matrices.layout.vector(2);
    const std::size_t n = known.rows();
    std::vector<Complex> values(n * ys.size());
    for (std::size_t m = modes.size(); m-- > 0;) {
      progress(message("spatial solve ", modes.size() - m, " of ", modes.size()));
      const Mode &mode = modes[m];
      for (std::size_t run = 0; run < ys.size(); ++run) {
        const MultiVector &y = ys[run];
        find_known(known, later, y, mode);
        for (std::size_t i = 0; i < n; ++i)
          values[run * n + i] = {y(i, mode.first) - known(i, 0),
                                 mode.size == 2 ? (y(i, mode.first + 1) - known(i, 1)) / mode.scale
                                                : 0.};
      }
      Factorization<Complex> &factor = factors[!keep_factors ? 0
                                               : reversed    ? modes.size() - 1 - m
                                                             : m];
      if (!factorized)
        factor.factorize(mode.factors);
      factor.solve(values.data(), ys.size());
      for (std::size_t run = 0; run < ys.size(); ++run)
        for (std::size_t i = 0; i < n; ++i) {
          ys[run](i, mode.first) = values[run * n + i].real();
          if (mode.size == 2)
            ys[run](i, mode.first + 1) = values[run * n + i].imag() * mode.scale;
        }
    }
    factorized = keep_factors;
    for (std::size_t run = 0; run < ys.size(); ++run)
      pairs[run].first->mix(ys[run], for_mixing(from_modes), true);
    return modes.size();
  }

  bool is_solver() const override { return exact; }

private:
  /// A block of T. Dividing its second unknown by `scale` makes it a product with complex factors.
  struct Mode {
    Eigen::Index first;
    Eigen::Index size;
    double scale;
    Combination<Complex> factors;
  };

  void find_modes(const Dense &t) {
    modes.clear();
    for (Eigen::Index i = 0; i < t.rows(); i += modes.back().size) {
      const bool pair = i + 1 < t.rows() && t(i + 1, i) != 0;
      const double scale = pair ? -std::sqrt(-t(i + 1, i) * t(i, i + 1)) / t(i, i + 1) : 1;
      const auto nearest_complex = [&](const Dense &a) -> Complex {
        if (!pair)
          return a(i, i);
        return {(a(i, i) + a(i + 1, i + 1)) / 2, (a(i + 1, i) / scale - a(i, i + 1) * scale) / 2};
      };
      modes.push_back({i, pair ? 2 : 1, scale, {nearest_complex(in_modes.mass)}});
      for (const Dense &h : in_modes.terms)
        modes.back().factors.terms.push_back(nearest_complex(h));
    }
  }

  /// Sets these `rows` of `later`, or all.
  static void combine_later_modes(MultiVector &later, const MultiVector &y, const Dense &matrix,
                                  const Mode &mode, const std::vector<unsigned int> *rows) {
    const Eigen::Index first = mode.first + mode.size;
    Dense weights = Dense::Zero(2, matrix.cols() - first);
    weights.topRows(mode.size) = matrix.block(mode.first, first, mode.size, weights.cols());
    kernel::select(2).mix({.out = later.row(),
                           .out_stride = 2,
                           .width = 2,
                           .in = y.row() + first,
                           .row_step = y.width(),
                           .matrix = weights.data(),
                           .depth = static_cast<std::size_t>(weights.cols()),
                           .n_rows = rows != nullptr ? rows->size() : y.rows(),
                           .in_rows = rows != nullptr ? rows->data() : nullptr,
                           .out_rows = rows != nullptr ? rows->data() : nullptr});
  }

  /// What the later modes of `y` add to the equations of this one. `later` is for work.
  void find_known(MultiVector &known, MultiVector &later, const MultiVector &y,
                  const Mode &mode) const {
    known.set_zero();
    combine_later_modes(later, y, in_modes.mass, mode, nullptr);
    matrices.add(known, &later, nullptr);
    for (std::size_t j = 0; j < matrices.terms.size(); ++j) {
      combine_later_modes(later, y, in_modes.terms[j], mode, &matrices.supports()[j].owned);
      matrices.add(known, matrices.terms[j], later);
    }
    matrices.layout.zero_fixed(known);
  }

  const SpatialMatrices &matrices;
  bool keep_factors;
  std::shared_ptr<Triangles> triangles;
  /// T and the H_j.
  Combination<Dense> in_modes;
  Dense to_modes;
  Dense from_modes;
  std::vector<Mode> modes;
  std::vector<Factorization<Complex>> factors;
  bool factorized = false;
  /// Whether `modes` has the opposite order of `factors`.
  bool reversed = false;
  bool exact = false;
};

} // namespace

std::unique_ptr<SlabPreconditioner> make_schur(const SpatialMatrices &matrices, const Plan &plan) {
  return std::make_unique<Schur>(matrices, std::any_cast<SchurChoices>(plan.choices).keep_factors);
}

} // namespace splinewave::internal
