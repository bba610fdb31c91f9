#include "solvers/pencil.h"

#include "solvers/v_cycle.h"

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
  Shifted(const Operator &space, bool direct)
      : space(space), direct(direct), cycle(space, direct) {}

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
    if (direct)
      cycle.apply(x, b);
    else
      conjugate_gradients(x, b, std::max(reduction, 1e-14));
  }

private:
  /// Falling short here is no error: the true residual of the slab decides.
  void conjugate_gradients(Block &x, const Block &b, double reduction) {
    const Layout &layout = space.layout;
    if (residual.columns() == 0)
      for (Block *block : {&residual, &direction, &work})
        *block = layout.block();
    x.set_zero();
    residual.assign(b);
    const double target = reduction * layout.norm(b);
    double previous = 0;
    for (int step = 0; step < 500 && layout.norm(residual) > target; ++step) {
      cycle.apply(work, residual);
      const double current = layout.dot(work, residual);
      direction.assign(1, work, step > 0 ? current / previous : 0, direction);
      previous = current;
      work.set_zero();
      space.add_shifted(work, Shifts(shift), Shifts(), direction);
      layout.zero_fixed(work);
      const double length = current / layout.dot(work, direction);
      x.add(length, direction);
      residual.add(-length, work);
    }
  }

  const Operator &space;
  bool direct;
  VCycle cycle;
  double shift = 0;
  Block residual;
  Block direction;
  Block work;
};

} // namespace

std::unique_ptr<Pencil> solve_free_pencil(const Operator &space) {
  return std::make_unique<SolveFree>(space);
}

std::unique_ptr<Pencil> shifted_pencil(const Operator &space, bool direct) {
  return std::make_unique<Shifted>(space, direct);
}

} // namespace splinewave::internal
