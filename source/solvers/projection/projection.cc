#include "solvers/projection/projection.h"

#include "base/collective.h"
#include "base/message.h"
#include "solvers/projection/lanczos.h"
#include "solvers/projection/low_rank.h"

namespace splinewave::internal {

namespace {

/**
 * A Galerkin projection in space, as for Sylvester equations with data of low rank (Saad 1990).
 *
 * Pencil writes the system as (E (x) P + F (x) Q) U = R. The steps are:
 *
 * 1. LowRankSplitter takes the largest product f (x) g out of R.
 * 2. Lanczos builds q_1, ..., q_m from g. In that basis P is the identity and Q is tridiagonal,
 *    with the eigenvalues theta_i and the eigenvectors S.
 * 3. The system then falls apart into one banded solve in time for each theta_i, and q_j has the
 *    time coefficients y_j = beta_0 sum_i S_ji S_1i (E + theta_i F)^-1 f.
 * 4. The residual is the single product F y_m (x) beta_m P q_(m+1). While its norm is above the
 *    share of the tolerance that this product may use, Lanczos goes on.
 * 5. The sum of y_j (x) q_j is added to U, and the next product follows.
 */
class Projection : public SlabPreconditioner {
public:
  Projection(const SpatialMatrices &matrices, const ProjectionChoices &choices)
      : matrices(matrices), choices(choices),
        pencil(choices.solve_free ? solve_free_pencil(matrices)
                                  : shifted_pencil(matrices, choices.direct)),
        lanczos(matrices.layout, *pencil, choices.basis_capacity) {}

  void reinit(const TimeMatrices &given) override {
    time = &given;
    in_time = pencil->reinit(given);
  }

  std::uint64_t add(MultiVector &dst, MultiVector &residual, double reduction) override {
    const std::uint64_t solves_before = lanczos.solves;
    LowRankSplitter splitter(matrices.layout, residual);
    // The errors of the products add up like independent ones.
    double budget = 0.93 * reduction * splitter.norm();
    const double negligible = 0.3 * reduction * splitter.norm();
    MultiVector profile = matrices.layout.vector();
    for (unsigned int done = 0; done < residual.columns() && splitter.norm() > negligible; ++done) {
      const std::vector<double> signal = splitter.next(profile);
      const bool last = splitter.norm() <= negligible;
      const double share = last ? 1 : 1 / std::sqrt(done + 3.);
      const double error = add_product(dst, profile, signal, share * budget);
      budget = std::sqrt(std::max(budget * budget - error * error, 0.1 * budget * budget));
    }
    return choices.solve_free ? 0 : lanczos.solves - solves_before;
  }

  bool is_solver() const override { return true; }

private:
  /// Beyond this, the eigenvectors would take too much memory, and GMRES has to start another run.
  static constexpr std::size_t most_steps = 6000;

  /// Returns the norm of the residual that it leaves.
  double add_product(MultiVector &dst, const MultiVector &profile,
                     const std::vector<double> &signal, double target) {
    const double size = matrices.layout.norm(profile);
    if (size <= target)
      return size;
    lanczos.start(profile, 0.01 * target / size);
    std::size_t next_check = 4;
    double error = size;
    std::size_t checked_at = 0;
    while (true) {
      lanczos.step();
      const std::size_t m = lanczos.steps();
      const bool end = lanczos.exhausted() || m == most_steps ||
                       (m == lanczos.most_stored() && !lanczos_repeats(matrices, choices));
      if (m < next_check && !end)
        continue;
      const double before = error;
      error = solve_in_time(signal, 1e-3 * target / size);
      progress(message("Lanczos step ", m, ", residual ", error / size));
      if (error <= target || end)
        break;
      next_check = m + steps_to_next_check(m, std::log(before / error) / (m - checked_at),
                                           std::log(error / target));
      checked_at = m;
    }
    lanczos.add_combination(dst, multiply(responses, false, eigenvectors, true));
    return error;
  }

  /// A check costs m banded solves on every rank. This balances that against steps that were not
  /// needed.
  std::size_t steps_to_next_check(std::size_t m, double rate, double distance) const {
    const BandMatrix &band = time->of_stiffness;
    const double check =
        m *
        (check_band * band.size() * (20 + band.bandwidth() * band.bandwidth()) + check_pair * m);
    const double in_steps = check / choices.seconds_per_step;
    const double longest =
        std::clamp(std::sqrt(2 * m * in_steps), 2., std::max(m / 5., std::min(1. * m, 32.)));
    const double predicted = rate > 0 ? distance / rate + 1 : longest;
    return std::ceil(std::clamp(predicted, std::min(in_steps, longest), longest));
  }

  /// Returns the norm of the residual. Ritz vectors with a `negligible` share of g are left out.
  double solve_in_time(const std::vector<double> &signal, double negligible) {
    const auto &[e, f] = in_time;
    const Eigen::Index m = lanczos.steps();
    std::vector<double> ritz;
    eigenvectors = lanczos.ritz_vectors(ritz);
    responses.setZero(signal.size(), m);
    for (Eigen::Index i = 0; i < m; ++i)
      if (std::abs(eigenvectors(0, i)) > negligible) {
        std::vector<double> y = signal;
        time->solve(e.a + ritz[i] * f.a, e.b + ritz[i] * f.b, y);
        responses.col(i) =
            lanczos.beta[0] * eigenvectors(0, i) * Eigen::Map<Eigen::VectorXd>(y.data(), y.size());
      }
    const Eigen::VectorXd last = responses * eigenvectors.row(m - 1).transpose();
    const auto times = [&](const BandMatrix &matrix) -> Eigen::VectorXd {
      return Eigen::Map<const Eigen::VectorXd>(
          (matrix * std::vector<double>(last.begin(), last.end())).data(), last.size());
    };
    const double norm = (f.a * times(time->of_mass) + f.b * times(time->of_stiffness)).norm();
    // Ranks on unlike processors must still agree on when to stop.
    return max_over(matrices.layout.communicator(), norm * lanczos.remainder());
  }

  const SpatialMatrices &matrices;
  ProjectionChoices choices;
  std::unique_ptr<Pencil> pencil;
  Lanczos lanczos;
  const TimeMatrices *time = nullptr;
  std::array<Pencil::InTime, 2> in_time = {};
  Dense eigenvectors;
  /// beta_0 S_1i (E + theta_i F)^-1 f, one column for each Ritz value.
  Dense responses;
};

} // namespace

std::unique_ptr<SlabPreconditioner> make_projection(const SpatialMatrices &matrices,
                                                    const Plan &plan) {
  return std::make_unique<Projection>(matrices, std::any_cast<ProjectionChoices>(plan.choices));
}

} // namespace splinewave::internal
