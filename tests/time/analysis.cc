#include <splinewave/time/analysis.h>

#include "time/time_tools.h"

#include <boost/test/unit_test.hpp>

using namespace splinewave;
using namespace splinewave::testing;

namespace {

const double e = std::exp(1.);

/// The function of Figure 3: t^2 exp(-t) sin^2(t).
double figure_3_function(double t, unsigned int derivative) {
  return (damped_wave(0)(t, derivative) - damped_wave(2)(t, derivative)) / 2;
}

Spline random_spline_from_zero(Random &random) {
  Spline u = random_spline(random, random_space(random));
  u.coefficients[0] = 0;
  return u;
}

} // namespace

BOOST_AUTO_TEST_SUITE(analysis)

BOOST_AUTO_TEST_CASE(weight_operator_of_the_identity) {
  const SplineSpace space({1, 1.5, 3}, 2);
  const SmoothFunction image = apply_weight_operator(space, Spline{space, space.greville_points()});
  for (const double t : {1., 1.2, 1.5, 2.9, 3.}) {
    const double weight = std::exp((1 - t) / 2);
    BOOST_CHECK_SMALL(image(t, 0) - 2 * (1 - weight), 1e-14);
    BOOST_CHECK_SMALL(image(t, 1) - weight, 1e-14);
    BOOST_CHECK_SMALL(image(t, 2) + weight / 2, 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(identities_of_proposition_2_4) {
  Random random(6);
  for (int trial = 0; trial < 20; ++trial) {
    const Spline u = random_spline_from_zero(random);
    const SplineSpace &space = u.space;
    const double T = space.end();
    const SmoothFunction image = apply_weight_operator(space, u);
    const auto against_image = [&](unsigned int derivative) {
      return integral(space, [&](double t) { return u(t, derivative) * image(t, 1); });
    };
    const TimeNorms size = norms(space, u);
    const double weighted_square =
        integral(space, [&](double t) { return std::exp(-t / T) * u(t) * u(t); });

    // Items 2 to 8, in order.
    BOOST_CHECK_CLOSE_FRACTION(
        image(T, 0), integral(space, [&](double t) { return std::exp(-t / T) * u(t, 1); }), 1e-10);
    BOOST_TEST(error_norms(u, apply_inverse_weight_operator(space, image)).l2 < 1e-12 * size.l2);
    BOOST_CHECK_CLOSE_FRACTION(against_image(2) + std::pow(u(0, 1), 2),
                               against_image(1) / (2 * T) + std::pow(u(T, 1), 2) / (2 * e) +
                                   std::pow(u(0, 1), 2) / 2,
                               1e-10);
    BOOST_CHECK_CLOSE_FRACTION(against_image(0), weighted_square / (2 * T) + u(T) * u(T) / (2 * e),
                               1e-10);
    for (const double ratio :
         {against_image(1) / (size.h1 * size.h1), weighted_square / (size.l2 * size.l2),
          norms(space, image).h1 / size.h1})
      BOOST_TEST((ratio >= 1 / e && ratio <= 1), ratio << " is not between 1/e and 1");
  }
}

BOOST_AUTO_TEST_CASE(published_values_of_table_1) {
  const auto constant = [](double T, unsigned int elements, unsigned int degree, double mu) {
    return h1_coercivity_constant({SplineSpace::uniform(T, elements, degree), mu});
  };
  BOOST_CHECK_SMALL(constant(1, 8, 2, 10) - 0.237, 5e-4);
  BOOST_CHECK_SMALL(constant(1, 8, 3, 1e5) - 29.05, 5e-3);
  BOOST_CHECK_SMALL(constant(3, 64, 2, 1e5) - 1.645, 5e-4);
  BOOST_CHECK_SMALL(constant(3, 1024, 3, 10) - 0.061, 5e-4);
}

BOOST_AUTO_TEST_CASE(coercivity_holds_on_any_knots_and_for_any_mu) {
  Random random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const SplineSpace space = random_space(random, 100);
    for (const double mu : {0., 1., 1e4, 1e8, 1e12})
      BOOST_TEST(h1_coercivity_constant({space, mu}) >= 1 / (2 * e * space.end()));
  }
}

BOOST_AUTO_TEST_CASE(h2_constant_is_the_least_quotient) {
  const SplineSpace space({0, 2}, 2);
  const double mu = 3;
  double least = INFINITY;
  for (int step = 0; step < 2000; ++step) {
    const Spline u{space, {0, std::cos(M_PI * step / 2000), std::sin(M_PI * step / 2000)}};
    const double form = std::pow(u(0, 1), 2) + integral(space, [&](double t) {
                          return (u(t, 2) + mu * u(t)) * u(t, 1) * std::exp(-t / 2);
                        });
    least = std::min(least, form / std::pow(norms(space, u).h2, 2));
  }
  BOOST_CHECK_CLOSE_FRACTION(h2_coercivity_constant({space, mu}), least, 1e-5);
}

BOOST_AUTO_TEST_CASE(h2_constant_falls_like_h_squared) {
  for (const unsigned int degree : {2, 3, 4}) {
    const auto constant = [&](unsigned int elements) {
      return h2_coercivity_constant({SplineSpace::uniform(1, elements, degree), 10});
    };
    BOOST_CHECK_SMALL(std::log2(constant(128) / constant(256)) - 2, 0.1);
  }
}

BOOST_AUTO_TEST_CASE(projections_meet_their_definitions) {
  const SmoothFunction u = [](double t, unsigned int k) { return std::cos(t + 1 + k * M_PI / 2); };
  const std::vector<double> breakpoints = {0, 0.4, 1.5, 2};
  for (const Weight weight : {Weight::exponential, Weight::none}) {
    const auto defect = [&](const Spline &projected, unsigned int trial, const Spline &v,
                            unsigned int test) {
      return integral(v.space, [&](double t) {
        return (projected(t, trial) - u(t, trial)) * v(t, test) *
               (weight == Weight::none ? 1 : std::exp(-t / 2));
      });
    };
    for (const int regularity : {1, 2, 3}) {
      const SplineSpace space(breakpoints, 4, regularity);
      const Spline q = velocity_projection(space, u, weight);
      const Spline pi = acceleration_projection(space, u, weight);
      BOOST_CHECK_SMALL(std::abs(q(0) - u(0, 0)) + std::abs(pi(0) - u(0, 0)), 1e-14);
      BOOST_CHECK_SMALL(q(2, 1) - u(2, 1), 1e-12);
      for (unsigned int i = 0; i < space.size(); ++i) {
        const Spline v = basis_function(space, i);
        BOOST_CHECK_SMALL(defect(q, 1, v, 2), 1e-11);
        BOOST_CHECK_SMALL(defect(pi, 2, v, 1) + (pi(0, 1) - u(0, 1)) * v(0, 1), 1e-11);
      }
    }
    const Spline p = value_projection(
        {breakpoints, 3, 0}, [&](double t) { return u(t, 0); }, weight);
    const SplineSpace broken(breakpoints, 2, -1);
    BOOST_CHECK_SMALL(p(0) - u(0, 0), 1e-14);
    for (unsigned int i = 0; i < broken.size(); ++i)
      BOOST_CHECK_SMALL(defect(p, 0, basis_function(broken, i), 0), 1e-13);
  }
  BOOST_CHECK_EXCEPTION(value_projection({breakpoints, 3}, [](double t) { return t; }), InputError,
                        names("Time/Regularity"));
}

BOOST_AUTO_TEST_CASE(published_values_of_figure_3_and_the_bound_41) {
  for (const auto &[degree, regularity, published] :
       {std::tuple{2, 1, 0.00587858678}, {4, 2, 5.69476905e-05}, {6, 3, 9.296036e-09}}) {
    const SplineSpace space = SplineSpace::uniform(5, 32, degree, regularity);
    const auto &u = figure_3_function;
    const double error = error_norms(velocity_projection(space, u), u).h1;
    BOOST_CHECK_CLOSE_FRACTION(error / norms(space, u).h1, published, 0.01);
    BOOST_TEST(error_norms(acceleration_projection(space, u), u).h1 <= (1 + 2 * e) * error);
  }
}

BOOST_AUTO_TEST_CASE(odd_and_even_orders_of_propositions_3_15_and_3_16) {
  for (unsigned int degree = 1; degree <= 5; ++degree) {
    const auto errors = [&](unsigned int elements) {
      const SplineSpace space = SplineSpace::uniform(5, elements, degree, 0);
      const TimeFunction u = [](double t) { return figure_3_function(t, 0); };
      const Spline projected = value_projection(space, u);
      double at_breakpoints = 0;
      for (const double t : space.breakpoints())
        at_breakpoints = std::max(at_breakpoints, std::abs(projected(t) - u(t)));
      return std::pair(at_breakpoints, error_norms(projected, figure_3_function).l2);
    };
    const double order = degree + degree % 2;
    BOOST_CHECK_SMALL(std::log2(errors(80).first / errors(160).first) - order, 0.15);
    BOOST_CHECK_SMALL(std::log2(errors(80).second / errors(160).second) - order, 0.15);
  }
}

BOOST_AUTO_TEST_SUITE_END()
