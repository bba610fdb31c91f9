// A waveform inversion: six shots on a ring recover a fast disc inside it. deal.II's SolverBFGS
// lowers the misfit of the traces, whose gradient comes from the transposed solve.
//
//   mpirun -n 2 example-inversion

#include <splinewave/splinewave.h>

#include <deal.II/base/logstream.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/optimization/solver_bfgs.h>

#include <iostream>

using namespace dealii;
using Traces = std::vector<std::vector<double>>;

constexpr unsigned int n_shots = 6, n_receivers = 24, n_samples = 141;
constexpr double final_time = 1.75;

/// The unknowns are the logarithm of the speed over `scale`, on a grid inside the ring. They are
/// interpolated linearly, and zero beyond the grid. The scale suits the first step of BFGS.
constexpr int side = 15;
constexpr double spacing = 0.05, scale = 0.1;

static Point<2> node(int i, int j) {
  return {spacing * (i - (side - 1) / 2.), spacing * (j - (side - 1) / 2.)};
}

/// Calls `use(unknown, weight)` for the nodes around a point.
template <typename Use>
static void for_each_weight(const Point<2> &x, const Use &use) {
  const Tensor<1, 2> steps = (x - node(0, 0)) / spacing;
  const int first = std::floor(steps[0]), second = std::floor(steps[1]);
  for (int i = std::max(first, 0); i < std::min(first + 2, side); ++i)
    for (int j = std::max(second, 0); j < std::min(second + 2, side); ++j)
      use(i * side + j, scale * (1 - std::abs(steps[0] - i)) * (1 - std::abs(steps[1] - j)));
}

static double speed_of(const Vector<double> &model, const Point<2> &x) {
  double logarithm = 0;
  for_each_weight(x, [&](int unknown, double weight) { logarithm += weight * model[unknown]; });
  return std::exp(logarithm);
}

static double true_speed(const Point<2> &x) {
  return 1.05 - 0.05 * std::tanh((x.distance({0.08, -0.05}) - 0.16) / 0.04);
}

static Point<2> on_ring(double turns) {
  return {0.5 * std::cos(2 * M_PI * turns), 0.5 * std::sin(2 * M_PI * turns)};
}

static double ricker(double t) {
  const double square = std::pow(M_PI * 3 * (t - 0.4), 2);
  return (1 - 2 * square) * std::exp(-square);
}

/// The shots in one medium. They share a solver.
class Survey {
public:
  Survey(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
         const splinewave::Coefficient<2> &speed)
      : space(mapping, dofs, AffineConstraints<double>(), medium(speed)), receivers(space, ring()),
        solver(space.spatial_operator(), splinewave::SplineSpace::uniform(final_time, 48, 5), {},
               settings()),
        gradient(space) {
    for (unsigned int i = 0; i < n_samples; ++i)
      times.push_back(final_time * i / (n_samples - 1));
  }

  splinewave::Solver shoot(unsigned int shot, Traces &traces) const {
    splinewave::WaveData<2> data;
    data.point_sources = {{on_ring(1. * shot / n_shots), ricker}};
    splinewave::Solver run = solver.another_run(discretize(space, data));
    for (auto next = times.begin(); !run.finished();) {
      const splinewave::Solution<2> slab(space, {run.advance()});
      const auto end = std::upper_bound(next, times.end(), slab.end());
      for (const std::vector<double> &row : receivers.sample(slab, {next, end}))
        traces.push_back(row);
      next = end;
    }
    return run;
  }

  /// Half the sum of the squared differences. Their derivative is the adjoint source.
  double add_misfit(unsigned int shot, const Traces &observed) {
    Traces differences;
    splinewave::Solver run = shoot(shot, differences);
    double misfit = 0;
    for (unsigned int i = 0; i < n_samples; ++i)
      for (unsigned int k = 0; k < n_receivers; ++k) {
        differences[i][k] -= observed[i][k];
        misfit += differences[i][k] * differences[i][k] / 2;
      }
    gradient.add(run, receivers, times, differences);
    return misfit;
  }

  /// The chain rule from the speed at the solver's points to the unknowns.
  void derivatives(const Vector<double> &model, Vector<double> &sums) const {
    sums = 0;
    gradient.for_each_sample([&](const auto &sample) {
      const double by_logarithm = sample.by_wave_speed * speed_of(model, sample.point);
      for_each_weight(sample.point,
                      [&](int unknown, double weight) { sums[unknown] += weight * by_logarithm; });
    });
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), side * side, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  }

private:
  static splinewave::Discretization<2>::AdditionalData
  medium(const splinewave::Coefficient<2> &speed) {
    splinewave::Discretization<2>::AdditionalData data;
    data.wave_speed = speed;
    data.mass = splinewave::MassMatrix::lumped;
    data.absorbing = {0};
    data.absorbing_layer = 0.24;
    data.layer = splinewave::Layer::matched;
    return data;
  }

  static splinewave::SolverSettings settings() {
    splinewave::SolverSettings chosen;
    chosen.tolerance = 1e-2;
    chosen.runs = n_shots;
    chosen.keeps_history = true;
    return chosen;
  }

  static std::vector<Point<2>> ring() {
    std::vector<Point<2>> points(n_receivers);
    for (unsigned int k = 0; k < n_receivers; ++k)
      points[k] = on_ring((k + 0.5) / n_receivers);
    return points;
  }

  splinewave::Discretization<2> space;
  splinewave::Receivers<2> receivers;
  splinewave::Solver solver;
  splinewave::Gradient<2> gradient;
  std::vector<double> times;
};

/// The root-mean-square error of the speed at the nodes, over that of the first guess.
static double relative_error(const Vector<double> &model) {
  double error = 0, at_first = 0;
  for (int i = 0; i < side * side; ++i) {
    const Point<2> x = node(i / side, i % side);
    error += std::pow(speed_of(model, x) - true_speed(x), 2);
    at_first += std::pow(1 - true_speed(x), 2);
  }
  return std::sqrt(error / at_first);
}

static void draw(const Vector<double> &model) {
  for (int j = side - 1; j >= 0; --j) {
    for (const bool found : {false, true}) {
      for (int i = 0; i < side; ++i) {
        const double speed = found ? speed_of(model, node(i, j)) : true_speed(node(i, j));
        std::cout << ' ' << ".-+*#"[std::clamp<long>(std::lround(40 * (speed - 1)), 0, 4)];
      }
      std::cout << (found ? "\n" : "    ");
    }
  }
}

/// Returns whether it has found the disc.
static bool invert() {
  const bool prints = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(mesh, 20, -0.8, 0.8);
  const MappingQ<2> mapping(1);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_Q<2>(4));

  std::vector<Traces> observed(n_shots);
  const Survey truth(mapping, dofs, true_speed);
  for (unsigned int shot = 0; shot < n_shots; ++shot)
    truth.shoot(shot, observed[shot]);

  double first_misfit = 0;
  const auto evaluate = [&](const Vector<double> &model, Vector<double> &derivatives) {
    Survey survey(mapping, dofs, [&](const Point<2> &x) { return speed_of(model, x); });
    double misfit = 0;
    for (unsigned int shot = 0; shot < n_shots; ++shot)
      misfit += survey.add_misfit(shot, observed[shot]);
    survey.derivatives(model, derivatives);
    first_misfit = first_misfit > 0 ? first_misfit : misfit;
    derivatives /= first_misfit;
    if (prints)
      std::cout << "misfit " << misfit / first_misfit << ", error of the speed "
                << relative_error(model) << '\n';
    return misfit / first_misfit;
  };
  Vector<double> model(side * side);
  IterationNumberControl steps(20, 0);
  SolverBFGS<Vector<double>>(steps).solve(evaluate, model);
  if (prints)
    draw(model);
  return relative_error(model) < 0.25;
}

int main(int argc, char **argv) {
  try {
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    return invert() ? 0 : 1;
  } catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
