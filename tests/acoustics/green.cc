// Point sources against the Green's functions of m U_tt - k div grad U = f(t) delta(x).
#include "box_model.h"

#include <boost/test/unit_test.hpp>

#include <cmath>

using namespace acoustics;

namespace {

constexpr double speed = 2, density = 3;

double wavelet(double t) {
  return std::exp(-std::pow((t - 0.4) / 0.1, 2));
}

// The source sits in a corner between rigid faces, whose mirror images multiply it by 2^dim. The
// run ends before the echo of a far face arrives.
BoxModel corner_source(unsigned int dim, unsigned int cells) {
  BoxModel model;
  model.lengths.assign(dim, 1);
  model.cells.assign(dim, cells);
  model.wave_speed = uniform(speed);
  model.density = uniform(density);
  model.signal = wavelet;
  model.final_time = 0.85;
  model.time_elements = 24;
  return model;
}

// The integral of f(t - (r / c) cosh s) over s > 0. Its integrand is even and smooth, which makes
// the midpoint rule converge exponentially.
double cylindrical_wave(double r, double t) {
  const double step = 0.01;
  double sum = 0;
  for (int i = 0; i < 500; ++i)
    sum += step * wavelet(t - r / speed * std::cosh((i + 0.5) * step));
  return sum;
}

} // namespace

BOOST_AUTO_TEST_SUITE(green)

BOOST_AUTO_TEST_CASE(in_two_dimensions_in_both_forms) {
  for (const bool pressure_form : {false, true}) {
    BoxModel model = corner_source(2, 10);
    model.pressure_form = pressure_form;
    model.receivers = {{0.43, 0.27}, {0.35, 0}};
    const Record record = simulate(model);

    const double k = pressure_form ? 1 / density : density * speed * speed;
    for (std::size_t i = 0; i < model.receivers.size(); ++i) {
      const double r = std::hypot(model.receivers[i][0], model.receivers[i][1]);
      const auto exact = [&](double t) { return 4 * cylindrical_wave(r, t) / (2 * pi * k); };
      BOOST_TEST(relative_difference(record.traces[i], sample(exact, record)) < 1e-3);
    }
  }
}

BOOST_AUTO_TEST_CASE(in_three_dimensions) {
  BoxModel model = corner_source(3, 5);
  model.receivers = {{0.42, 0.33, 0.25}};
  model.tolerance = 1e-5;
  const Record record = simulate(model);

  const double k = density * speed * speed, r = std::hypot(0.42, 0.33, 0.25);
  const auto exact = [&](double t) { return 8 * wavelet(t - r / speed) / (4 * pi * k * r); };
  BOOST_TEST(relative_difference(record.traces[0], sample(exact, record)) < 1e-2);
}

BOOST_AUTO_TEST_SUITE_END()
