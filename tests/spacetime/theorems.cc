// The stability bound and the orders that Ferrari and Perugia prove for the wave equation.

#include "space/sample_mesh.h"
#include "time/time_tools.h"

#include <boost/test/unit_test.hpp>

using namespace splinewave;
using namespace splinewave::testing;
using dealii::Point;

namespace {

/// The product of sin(pi x_k).
template <int dim>
double sines(const Point<dim> &x) {
  double product = 1;
  for (unsigned int k = 0; k < dim; ++k)
    product *= std::sin(M_PI * x[k]);
  return product;
}

/// The product of x_k (1 - x_k), which quadratic elements hold.
template <int dim>
double bubble(const Point<dim> &x) {
  double product = 1;
  for (unsigned int k = 0; k < dim; ++k)
    product *= x[k] * (1 - x[k]);
  return product;
}

template <int dim>
double negated_laplacian_of_bubble(const Point<dim> &x) {
  double sum = 0;
  for (unsigned int skipped = 0; skipped < dim; ++skipped) {
    double product = 2;
    for (unsigned int k = 0; k < dim; ++k)
      product *= k == skipped ? 1 : x[k] * (1 - x[k]);
    sum += product;
  }
  return sum;
}

/// The errors for the solution profile(x) amplitude(t), which starts at rest.
template <int dim>
Norms errors(const SampleMesh<dim> &box, const SplineSpace &time, const Field<dim> &profile,
             const Field<dim> &negated_laplacian, const SmoothFunction &amplitude) {
  WaveData<dim> data;
  data.separable_sources = {{profile, [&](double t) { return amplitude(t, 2); }},
                            {negated_laplacian, [&](double t) { return amplitude(t, 0); }}};
  double last_time = NAN;
  double last_amplitude = 0;
  ErrorNorms<dim> norms({[&](const Point<dim> &x, double t) {
    if (std::exchange(last_time, t) != t)
      last_amplitude = amplitude(t, 0);
    return profile(x) * last_amplitude;
  }});
  norms.add(solve(box.space(), time, data, one_slab));
  return norms.error();
}

void check_orders(const Norms &coarse, const Norms &fine, double refinement, double l2,
                  double time_derivative, double gradient) {
  const auto order = [&](double Norms::*norm) {
    return std::log(coarse.*norm / fine.*norm) / std::log(refinement);
  };
  BOOST_CHECK_SMALL(order(&Norms::l2) - l2, 0.2);
  BOOST_CHECK_SMALL(order(&Norms::time_derivative) - time_derivative, 0.2);
  BOOST_CHECK_SMALL(order(&Norms::gradient) - gradient, 0.2);
}

template <int dim>
void check_orders_in_time() {
  const SampleMesh<dim> box(MeshKind::box, 2, 2);
  for (const auto &[degree, regularity] : {std::pair{2, 1}, {3, 1}, {3, 2}, {4, 1}}) {
    BOOST_TEST_INFO_SCOPE(dim << "D, degree " << degree << ", regularity " << regularity);
    const auto on = [&box, p = degree, r = regularity](unsigned int elements) {
      return errors<dim>(box, SplineSpace::uniform(1, elements, p, r), bubble<dim>,
                         negated_laplacian_of_bubble<dim>, damped_wave(4));
    };
    const int order = degree - ((degree - regularity) % 2 == 0 ? 1 : 0);
    check_orders(on(16), on(32), 2, order + 1, order, order + 1);
  }
}

template <int dim>
void check_orders_in_space(unsigned int degree, unsigned int coarse, unsigned int fine,
                           MeshKind kind = MeshKind::box) {
  BOOST_TEST_INFO_SCOPE(dim << "D, degree " << degree << " on " << coarse << " cells a side");
  const SplineSpace time({0, 1}, 3);
  const auto on = [&](unsigned int subdivisions) {
    return errors<dim>(
        SampleMesh<dim>(kind, subdivisions, degree), time, sines<dim>,
        [](const Point<dim> &x) { return dim * M_PI * M_PI * sines(x); },
        Spline{time, {0, 0, 0, 1}});
  };
  check_orders(on(coarse), on(fine), 1. * fine / coarse, degree + 1, degree + 1, degree);
}

/// The source is a random polynomial in time on each cell and time element. Its norm is therefore
/// known, and the solver integrates it exactly.
template <int dim>
void check_stability(Random &random, unsigned int subdivisions, double step_ratio) {
  const unsigned int elements = 2 + random() % 8;
  const unsigned int degree = 2 + random() % 4;
  const double final_time = step_ratio * elements / subdivisions;
  const SplineSpace time =
      SplineSpace::uniform(final_time, elements, degree, 1 + random() % (degree - 1));
  const SplineSpace broken(time.breakpoints(), degree, -1);
  const unsigned int n_cells = dealii::Utilities::fixed_power<dim>(subdivisions);
  std::vector<Spline> signals;
  double squared_source_norm = 0;
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    signals.push_back(random_spline(random, broken));
    squared_source_norm += std::pow(norms(broken, signals.back()).l2, 2) / n_cells;
  }
  WaveData<dim> data;
  data.source = [&](const Point<dim> &x, double t) {
    unsigned int cell = 0;
    for (unsigned int k = 0; k < dim; ++k)
      cell = cell * subdivisions + std::min<unsigned int>(x[k] * subdivisions, subdivisions - 1);
    return signals[cell](t);
  };
  typename Discretization<dim>::AdditionalData medium;
  medium.wave_speed = [](const Point<dim> &x) { return x[0] < 0.5 ? 1 : 3; };
  const SampleMesh<dim> box(MeshKind::box, subdivisions, 1 + random() % 2);
  ErrorNorms<dim> size;
  size.add(solve(box.space(medium), time, data, one_slab));
  BOOST_TEST_INFO_SCOPE(dim << "D, h_t / h_x = " << step_ratio);
  BOOST_TEST(size.error().energy > 0);
  BOOST_TEST(size.error().energy <= 2 * M_E * final_time * std::sqrt(squared_source_norm));
}

} // namespace

BOOST_AUTO_TEST_SUITE(theorems)

BOOST_AUTO_TEST_CASE(orders_in_time_of_theorem_5_5) {
  check_orders_in_time<1>();
  check_orders_in_time<2>();
  check_orders_in_time<3>();
}

BOOST_AUTO_TEST_CASE(orders_in_space_of_theorem_5_5) {
  for (const unsigned int degree : {1, 2, 3, 4}) {
    check_orders_in_space<1>(degree, 8, 16);
    check_orders_in_space<2>(degree, 4, 8);
  }
  check_orders_in_space<2>(2, 8, 12, MeshKind::simplex);
  check_orders_in_space<3>(1, 4, 8);
  check_orders_in_space<3>(2, 4, 6);
}

BOOST_AUTO_TEST_CASE(bound_of_proposition_5_1_at_any_step_ratio) {
  Random random(11);
  for (const double step_ratio : {0.01, 0.1, 1., 10., 100., 1000.}) {
    for (int trial = 0; trial < 3; ++trial)
      check_stability<1>(random, 32, step_ratio);
    check_stability<2>(random, 6, step_ratio);
    check_stability<3>(random, 2, step_ratio);
  }
}

BOOST_AUTO_TEST_SUITE_END()
