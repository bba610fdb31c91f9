#include "time/time_tools.h"

#include <boost/test/unit_test.hpp>

using namespace splinewave;
using namespace splinewave::testing;

BOOST_AUTO_TEST_SUITE(model_problem)

BOOST_AUTO_TEST_CASE(splines_are_reproduced) {
  Random random(5);
  for (int trial = 0; trial < 60; ++trial) {
    const SplineSpace space = random_space(random);
    const Spline u = random_spline(random, space);
    const double mu = std::pow(10., uniform(random, -2, 8));
    const ModelProblem problem(space, mu, trial % 2 ? Weight::none : Weight::exponential);
    const Spline computed =
        problem.solve([&](double t) { return u(t, 2) + mu * u(t); }, u(0), u(0, 1));
    BOOST_TEST(error_norms(computed, u).h2 < 1e-8 * norms(space, u).h2);
  }
}

BOOST_AUTO_TEST_CASE(norms_of_a_parabola) {
  const TimeNorms found = norms(SplineSpace({0, 1, 3}, 2), [](double t, unsigned int derivative) {
    return derivative == 0 ? t * t : derivative == 1 ? 2 * t : 2;
  });
  BOOST_CHECK_CLOSE_FRACTION(found.l2, std::sqrt(243. / 5), 1e-13);
  BOOST_CHECK_CLOSE_FRACTION(found.h1, 6., 1e-13);
  BOOST_CHECK_CLOSE_FRACTION(found.second_derivative, std::sqrt(12.), 1e-13);
  BOOST_CHECK_CLOSE_FRACTION(found.h2, std::sqrt(12.) + 2, 1e-13);
}

// The published errors come from a coarser quadrature, which moves them by up to 1%.
BOOST_AUTO_TEST_CASE(published_values_of_figures_1_and_2) {
  struct Published {
    unsigned int degree;
    int regularity;
    unsigned int elements;
    double h2, h1, l2;
  };
  const SmoothFunction u = damped_wave(0);
  for (const Published &row : {Published{2, 1, 8, 0.362322894, 0.207666245, 0.0189670025},
                               {3, 1, 64, 0.0153661788, 0.00100182098, 6.84021147e-06},
                               {6, 1, 16, 1.03803185e-06, 7.4996771e-08, 6.90874e-10},
                               {3, 2, 64, 0.00047858925, 3.5503081e-05, 2.78092041e-07},
                               {5, 4, 32, 6.934227e-06, 9.59632278e-07, 1.8748336e-08}}) {
    const SplineSpace space = SplineSpace::uniform(5, row.elements, row.degree, row.regularity);
    const TimeNorms error = error_norms(
        ModelProblem(space, 1e5).solve([&](double t) { return u(t, 2) + 1e5 * u(t, 0); }), u);
    const TimeNorms size = norms(space, u);
    const auto plotted_h2 = [](const TimeNorms &of) { return of.second_derivative / 5 + of.h1; };
    BOOST_CHECK_CLOSE_FRACTION(plotted_h2(error) / plotted_h2(size), row.h2, 0.01);
    BOOST_CHECK_CLOSE_FRACTION(error.h1 / size.h1, row.h1, 0.01);
    BOOST_CHECK_CLOSE_FRACTION(error.l2 / size.l2, row.l2, 0.01);
  }
}

BOOST_AUTO_TEST_CASE(bad_input_is_refused) {
  const SplineSpace space = SplineSpace::uniform(1, 4, 3);
  BOOST_CHECK_EXCEPTION(ModelProblem(space, -1), InputError, names("mu"));
  BOOST_CHECK_EXCEPTION(ModelProblem(space, NAN), InputError, names("mu"));
  BOOST_CHECK_EXCEPTION(ModelProblem(SplineSpace({0, 1}, 1), 1), InputError, names("Time/Degree"));
  BOOST_CHECK_EXCEPTION(ModelProblem(SplineSpace({0, 1}, 3, 0), 1), InputError,
                        names("Time/Regularity"));
  const ModelProblem problem(space, 1);
  BOOST_CHECK_EXCEPTION(problem.solve({}), InputError, names("function"));
  BOOST_CHECK_EXCEPTION(problem.solve([](double t) { return std::sqrt(t - 0.5); }), InputError,
                        names("function"));
  BOOST_CHECK_EXCEPTION(problem.solve([](double t) { return t; }, INFINITY), InputError,
                        names("initial data"));
}

BOOST_AUTO_TEST_SUITE_END()
