#include "solvers/pencil.h"

#include "solvers/v_cycle.h"
#include "space/conjugate_gradients.h"

namespace splinewave::internal {

namespace {

class SolveFree : public Pencil {
public:
  explicit SolveFree(const Operator &space) : space(space), inverse(space.lumped_mass) {
    for (double &entry : inverse)
      entry = entry > 0 ? 1 / entry : 0;
  }

  std::pair<BandMatrix, BandMatrix> reinit(const TimeMatrices &time) override {
    return {time.inertia, time.stiffness};
  }

  void add_product(Block &dst, const Block &x) const override {
    space.add(dst, nullptr, nullptr, &x);
    space.layout.zero_fixed(dst);
  }

  void solve(Block &x, const Block &b, double /*reduction*/) override {
    double *const to = x.row();
    const double *const from = b.row();
#pragma omp simd
    for (std::size_t i = 0; i < inverse.size(); ++i)
      to[i] = inverse[i] * from[i];
  }

private:
  const Operator &space;
  std::vector<double> inverse;
};

class Shifted : public Pencil {
public:
  Shifted(const Operator &space, bool direct) : space(space), cycle(space, direct) {
    if (!direct)
      iteration.emplace(
          space.layout,
          [this](Block &dst, const Block &x) {
            this->space.add_shifted(dst, Shifts(shift), Shifts(), x);
          },
          [this](Block &x, const Block &b) { cycle.apply(x, b); });
  }

  std::pair<BandMatrix, BandMatrix> reinit(const TimeMatrices &time) override {
    // Any shift within a factor of a few works, so most slabs keep the factorisation.
    const double wanted = 3 / (time.step * time.step);
    if (shift < wanted / 3 || shift > wanted * 3) {
      shift = wanted;
      cycle.reinit(Modes(shift));
    }
    return {time.stiffness, time.inertia.plus(-shift, time.stiffness)};
  }

  void add_product(Block &dst, const Block &x) const override {
    space.add(dst, &x, nullptr, nullptr);
    space.layout.zero_fixed(dst);
  }

  void solve(Block &x, const Block &b, double reduction) override {
    if (!iteration)
      return cycle.apply(x, b);
    x.set_zero();
    // Falling short here is no error: the true residual of the slab decides.
    iteration->add_solution(x, b, std::max(reduction, 1e-14) * space.layout.norm(b), 500);
  }

private:
  const Operator &space;
  VCycle cycle;
  double shift = 0;
  std::optional<ConjugateGradients> iteration;
};

} // namespace

std::unique_ptr<Pencil> solve_free_pencil(const Operator &space) {
  return std::make_unique<SolveFree>(space);
}

std::unique_ptr<Pencil> shifted_pencil(const Operator &space, bool direct) {
  return std::make_unique<Shifted>(space, direct);
}

} // namespace splinewave::internal
