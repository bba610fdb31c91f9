// The transposed scheme against the forward one: by dot products, and by Taylor remainders.

#include "space/sample_mesh.h"
#include "spacetime/kronecker_operator.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/test/unit_test.hpp>

#include <random>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using Table = std::vector<std::vector<double>>;

/// What a medium has besides its wave speed and density.
enum Extra : unsigned int {
  damping = 1,
  damping_layer = 2,
  matched = 4,
  wall = 8,
  loss = 16,
  projected = 32,
  pressure = 64,
  lumped = 128,
  splines = 256
};

struct Setting {
  MeshKind kind;
  unsigned int degree;
  unsigned int extras;
  Formulation formulation = Formulation::first_order;
};

std::ostream &operator<<(std::ostream &out, const Setting &setting) {
  return out << setting.kind << ", extras " << setting.extras << ", formulation "
             << int(setting.formulation);
}

const std::vector<Setting> all_settings = {
    {MeshKind::box, 3, 0, Formulation::second_order},
    {MeshKind::curved, 3, damping | pressure | projected, Formulation::second_order},
    {MeshKind::hanging, 2, damping_layer | lumped, Formulation::second_order},
    {MeshKind::simplex, 2, damping_layer | projected, Formulation::second_order},
    {MeshKind::box, 2, splines | damping},
    {MeshKind::periodic, 3, lumped},
    {MeshKind::simplex, 1, lumped | wall | loss},
    {MeshKind::distorted, 2, damping_layer | wall | loss | pressure},
    {MeshKind::box, 2, matched | wall | projected},
    {MeshKind::hanging, 3, matched | wall | loss | lumped | projected | pressure},
    {MeshKind::sheared, 2, matched | loss | lumped | damping}};

template <int dim>
double bump(const dealii::Point<dim> &x) {
  return std::sin(5 * x[0] + 1) * std::cos(4 * x[dim - 1] + x[0]);
}

/// A matched layer follows the fastest speed in it, so there the speed must not change.
template <int dim>
double speed_change(const dealii::Point<dim> &x, unsigned int extras) {
  const double inside = std::max(0., 0.6 - x[0]) * std::max(0., 0.6 - x[dim - 1]);
  return bump(x) * ((extras & matched) != 0 ? 10 * inside : 1);
}

/// The projection overshoots at its steep front, which brings in the limiter.
template <int dim>
typename Discretization<dim>::AdditionalData medium_of(const Setting &setting, double of_speed = 0,
                                                       double of_density = 0) {
  using Point = dealii::Point<dim>;
  const auto has = [&](Extra extra) { return (setting.extras & extra) != 0; };
  typename Discretization<dim>::AdditionalData data;
  data.wave_speed = [=](const Point &x) {
    return 1.7 + 0.8 * std::tanh(60 * (x[0] + 0.3 * x[dim - 1] - 0.47)) + 0.1 * x[0] +
           0.07 * x[dim - 1] + of_speed * speed_change(x, setting.extras);
  };
  data.density = [=](const Point &x) {
    return 2 + 0.5 * std::sin(3 * x[0] - x[dim - 1]) + of_density * bump(x);
  };
  if (has(damping))
    data.damping = [](const Point &x) { return 1 + x[0] * x[0]; };
  data.equation = has(pressure) ? Equation::pressure : Equation::displacement;
  data.mass = has(lumped) ? MassMatrix::lumped : MassMatrix::consistent;
  data.element = has(splines) ? Element::spline : Element::lagrange;
  data.medium_resolution = has(projected) ? 0.02 : 0;
  if (has(damping_layer) || has(matched)) {
    data.absorbing = {1, 2 * dim - 1};
    data.absorbing_layer = 1. / 3;
    data.layer = has(matched) ? Layer::matched : Layer::damping;
    data.layer_strength = 4;
  }
  if (has(wall))
    data.impedance.emplace(0, Impedance::from_absorption({0.5, 1, 2, 4}, {0.1, 0.3, 0.6, 0.4}));
  if (has(loss)) {
    data.quality_factor = [](const Point &x) { return 10 + 20 * x[0] * x[0]; };
    data.reference_frequency = 2;
  }
  return data;
}

TimeFunction seeded_signal(std::mt19937 &generator) {
  const double a = generator() / 1e9, b = generator() / 4e8;
  return [a, b](double t) { return std::sin(a + b * t) + t * t; };
}

template <int dim>
struct Experiment {
  using Point = dealii::Point<dim>;

  Experiment(const Setting &setting, unsigned int seed)
      : mesh(setting.kind, dim == 3 ? 3 : 6, setting.degree), generator(seed),
        time({0, 0.1, 0.25, 0.35, 0.5, 0.6, 0.75, 0.9}, 3 + seed % 3, seed % 2 == 0 ? 2 : 1) {
    const auto point = [&] {
      Point x;
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = 0.05 + generator() / 9e9;
      return x;
    };
    points = {point(), point(), point()};
    data.point_sources = {{point(), seeded_signal(generator)}, {point(), seeded_signal(generator)}};
    data.separable_sources = {{bump<dim>, seeded_signal(generator)}};
    // With both ends of the run, and the end of a slab.
    for (unsigned int i = 0; i <= 18; ++i) {
      times.push_back(i / 20.);
      weights.push_back({generator() / 2e9 - 1, generator() / 2e9 - 1, generator() / 2e9 - 1});
    }
    settings.preconditioner = Preconditioner::schur;
    settings.elements_per_slab = 2;
    settings.formulation = setting.formulation;
    settings.tolerance = 1e-12;
    settings.keeps_history = true;
  }

  /// J, the weighted sum of the traces. With a `gradient`, it goes back too.
  double evaluate(const Discretization<dim> &space, Gradient<dim> *gradient = nullptr) {
    const Receivers<dim> receivers(space, points);
    Solver run(space.spatial_operator(), time, discretize(space, data), settings);
    std::vector<Slab> slabs;
    while (!run.finished())
      slabs.push_back(run.advance());
    n_slabs = slabs.size();
    const Table traces = receivers.sample(Solution<dim>(space, std::move(slabs)), times);
    double sum = size = 0;
    for (std::size_t i = 0; i < times.size() * points.size(); ++i) {
      const double term = weights[i / 3][i % 3] * traces[i / 3][i % 3];
      sum += term;
      size += std::abs(term);
    }
    if (gradient != nullptr)
      by_signals = gradient->add(run, receivers, times, weights);
    return sum;
  }

  double derivative_by_signal(std::size_t number, const TimeFunction &change) const {
    const dealii::QGauss<1> rule(14);
    double sum = 0;
    for (unsigned int e = 0; e < time.n_elements(); ++e)
      for (unsigned int q = 0; q < rule.size(); ++q) {
        const double length = time.breakpoints()[e + 1] - time.breakpoints()[e];
        const double t = time.breakpoints()[e] + length * rule.point(q)[0];
        sum += length * rule.weight(q) * by_signals.at(number)(t) * change(t);
      }
    return sum;
  }

  /// J is linear in the signals.
  void check_dot_product(const Discretization<dim> &space) {
    Gradient<dim> gradient(space);
    const double forward = evaluate(space, &gradient);
    const double backward = derivative_by_signal(0, data.point_sources[0].signal) +
                            derivative_by_signal(1, data.point_sources[1].signal) +
                            derivative_by_signal(2, data.separable_sources[0].signal);
    BOOST_TEST(std::abs(forward - backward) < 1e-10 * size);
  }

  SampleMesh<dim> mesh;
  std::mt19937 generator;
  SplineSpace time;
  SolverSettings settings;
  WaveData<dim> data;
  std::vector<Point> points;
  std::vector<double> times;
  Table weights;
  std::vector<TimeFunction> by_signals;
  /// The sum of the sizes of J's terms.
  double size = 0;
  std::size_t n_slabs = 0;
};

/// Along the changes of medium_of().
template <int dim>
std::array<double, 2> slopes_of(const Gradient<dim> &gradient, const Setting &setting) {
  std::array<double, 2> slopes = {};
  gradient.for_each_sample([&](const auto &sample) {
    slopes[0] += sample.by_wave_speed * speed_change(sample.point, setting.extras);
    slopes[1] += sample.by_density * bump(sample.point);
  });
  MPI_Allreduce(MPI_IN_PLACE, slopes.data(), 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return slopes;
}

/// A tenth of the step leaves a hundredth of the remainder, and only a tenth if the slope is wrong.
void check_remainders(const std::function<double(double)> &at, double value, double slope) {
  const auto remainder = [&](double step) { return std::abs(at(step) - value - step * slope); };
  const double ratio = remainder(1e-4) / remainder(1e-5);
  BOOST_TEST(ratio > 90);
  BOOST_TEST(ratio < 110);
}

template <int dim>
void check_medium(const Setting &setting, unsigned int seed) {
  BOOST_TEST_INFO_SCOPE(setting << ", dimension " << dim);
  Experiment<dim> one(setting, seed);
  one.data.initial_value =
      one.data.initial_velocity = [](const dealii::Point<dim> &x) { return 0.1 * bump(x); };
  one.data.dirichlet_value = [](const dealii::Point<dim> &x, double t) {
    return 0.1 * bump(x) * std::exp(t);
  };
  const auto space = one.mesh.space(medium_of<dim>(setting));
  Gradient<dim> gradient(space);
  const double value = one.evaluate(space, &gradient);
  const auto slopes = slopes_of(gradient, setting);
  check_remainders(
      [&](double step) { return one.evaluate(one.mesh.space(medium_of<dim>(setting, step, 0))); },
      value, slopes[0]);
  check_remainders(
      [&](double step) { return one.evaluate(one.mesh.space(medium_of<dim>(setting, 0, step))); },
      value, slopes[1]);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_transposed_operator_has_the_same_dot_products) {
  std::mt19937 generator(16);
  for (const Setting &setting : all_settings) {
    BOOST_TEST_INFO_SCOPE(setting);
    const SampleMesh<2> mesh(setting.kind, 6, setting.degree);
    const SpatialOperator matrices = mesh.space(medium_of<2>(setting)).spatial_operator();
    const internal::Layout &layout = matrices.implementation().layout;
    internal::KroneckerOperator matrix(matrices.implementation(),
                                       {SplineSpace({0, 0.2, 0.3, 0.7}, 4, 2), Weight::exponential},
                                       setting.formulation);
    internal::MultiVector x = matrix.vector(), y = matrix.vector(), product = matrix.vector();
    for (internal::MultiVector *vector : {&x, &y}) {
      for (std::size_t row = 0; row < x.rows(); ++row)
        std::generate_n(vector->row(row), x.columns(), [&] { return generator() / 2e9 - 1; });
      layout.zero_fixed(*vector);
    }
    matrix.vmult(product, x);
    const double forward = layout.dot(y, product);
    matrix.transpose();
    matrix.vmult(product, y);
    BOOST_TEST(layout.dot(x, product) == forward, boost::test_tools::tolerance(1e-10));
  }
}

BOOST_AUTO_TEST_CASE(the_transposed_solve_has_the_same_dot_products_with_each_preconditioner) {
  unsigned int seed = 0;
  std::set<Preconditioner> tried;
  for (const Setting &setting : all_settings) {
    Experiment<2> one(setting, ++seed);
    const auto space = one.mesh.space(medium_of<2>(setting));
    for (const Preconditioner preconditioner : known_preconditioners()) {
      BOOST_TEST_INFO_SCOPE(setting << ", " << to_string(preconditioner));
      one.settings.preconditioner = preconditioner;
      const auto plan = [&] { Solver(space.spatial_operator(), one.time, {}, one.settings); };
      if (preconditioner == Preconditioner::automatic || refusal(plan) == "Solver/Preconditioner" ||
          refusal(plan) == "Time/Formulation")
        continue;
      one.check_dot_product(space);
      tried.insert(preconditioner);
    }
  }
  BOOST_TEST(tried.size() == 4U);
}

BOOST_AUTO_TEST_CASE(remainders_by_the_wave_speed_and_the_density_are_of_second_order) {
  unsigned int seed = 100;
  for (const Setting &setting : all_settings)
    check_medium<2>(setting, ++seed);
  check_medium<1>({MeshKind::box, 4, damping_layer | projected, Formulation::second_order}, 1);
  check_medium<1>({MeshKind::box, 4, matched | wall | lumped}, 2);
  check_medium<3>({MeshKind::box, 2, matched | wall | lumped | projected}, 3);
  check_medium<3>({MeshKind::distorted, 2, damping_layer | pressure, Formulation::second_order}, 6);
}

BOOST_AUTO_TEST_CASE(remainders_of_a_misfit_by_a_signal_are_of_second_order) {
  for (const Setting &setting : {all_settings[1], all_settings[9]}) {
    Experiment<2> one(setting, 7);
    const auto space = one.mesh.space(medium_of<2>(setting));
    Gradient<2> gradient(space);
    const double value = one.evaluate(space, &gradient);
    const TimeFunction given = one.data.point_sources[1].signal,
                       change = seeded_signal(one.generator);
    const auto half_square = [&](double step) {
      one.data.point_sources[1].signal = [&](double t) {
        return given(t) + 100 * step * change(t);
      };
      return std::pow(one.evaluate(space), 2) / 2;
    };
    check_remainders(half_square, value * value / 2,
                     100 * value * one.derivative_by_signal(1, change));
  }
}

BOOST_AUTO_TEST_CASE(the_gradient_is_the_same_in_any_memory_and_on_adapted_elements) {
  const Setting setting = {MeshKind::box, 2, matched | lumped | damping};
  for (const double time_tolerance : {0., 0.05}) {
    Experiment<2> one(setting, 8);
    one.time = SplineSpace::uniform(0.9, 46, 4);
    one.settings.time_tolerance = time_tolerance;
    const auto space = one.mesh.space(medium_of<2>(setting));
    std::vector<std::array<double, 2>> slopes;
    for (const double megabytes : {100., 0.2, 0.05, 1e-6}) {
      BOOST_TEST_INFO_SCOPE(time_tolerance << ", " << megabytes);
      one.settings.history_mb = megabytes;
      Gradient<2> gradient(space);
      one.evaluate(space, &gradient);
      slopes.push_back(slopes_of(gradient, setting));
      for (const int k : {0, 1})
        BOOST_TEST(slopes.back()[k] == slopes[0][k], boost::test_tools::tolerance(1e-9));
    }
    BOOST_TEST((one.n_slabs < 23) == (time_tolerance > 0));
    one.check_dot_product(space);
  }
}

BOOST_AUTO_TEST_CASE(shots_that_share_a_solver_equal_single_runs) {
  const Setting setting = {MeshKind::hanging, 2, lumped};
  for (const Preconditioner preconditioner : known_preconditioners()) {
    BOOST_TEST_INFO_SCOPE(to_string(preconditioner));
    Experiment<2> one(setting, 4);
    const auto space = one.mesh.space(medium_of<2>(setting));
    one.settings.preconditioner = preconditioner;
    one.settings.keeps_history = false;
    SolverSettings shared = one.settings;
    shared.runs = 5;
    const Solver solver(space.spatial_operator(), one.time, {}, shared);
    BOOST_TEST((solver.runs_at_a_time() > 1) ==
               (solver.plan().preconditioner == Preconditioner::schur));
    // One is silent, and one has Dirichlet values.
    std::vector<WaveData<2>> shots(5);
    for (const unsigned int k : {0, 2, 3, 4})
      shots[k].point_sources = {{{0.1 + 0.2 * k, 0.4}, seeded_signal(one.generator)}};
    shots[3].dirichlet_value = [](const dealii::Point<2> &x, double t) { return t * t * bump(x); };
    std::vector<Solver> runs;
    runs.reserve(shots.size());
    for (const WaveData<2> &shot : shots)
      runs.push_back(solver.another_run(discretize(space, shot)));
    while (!runs[0].finished())
      BOOST_TEST(Solver::advance_together(runs).size() == 5U);
    BOOST_TEST(runs[1].state().value == LocalVector(runs[1].state().value.size(), 0.));
    for (const unsigned int k : {0, 2, 3, 4})
      BOOST_TEST(relative_difference(runs[k].state().value,
                                     final_value(space, one.time, shots[k], one.settings)) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(a_gradient_refuses_what_it_cannot_go_back_through) {
  Experiment<2> one(all_settings[0], 1);
  const auto space = one.mesh.space(), other = one.mesh.space();
  const Receivers<2> receivers(space, one.points);
  Gradient<2> gradient(space);
  Solver run(space.spatial_operator(), one.time, discretize(space, one.data), one.settings);
  const auto add = [&] { gradient.add(run, receivers, one.times, one.weights); };
  BOOST_TEST(refusal(add) == "Gradient::add");
  while (!run.finished())
    run.advance();
  BOOST_TEST(refusal([&] { Gradient<2>(other).add(run, receivers, one.times, one.weights); }) ==
             "Gradient::add");
  BOOST_TEST(refusal([&] {
               gradient.add(run, receivers, {0.2, 0.1}, Table(2, {0, 0, 0}));
             }) == "Gradient::add");
  for (const Table &wrong : {Table{}, Table{{1, 2}}, Table{{1, NAN, 3}}})
    BOOST_TEST(refusal([&] { gradient.add(run, receivers, {0.1}, wrong); }) == "adjoint_source");
  add();
  BOOST_TEST(refusal(add) == "Gradient::add");
}
