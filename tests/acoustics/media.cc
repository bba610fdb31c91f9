// Waves in media that jump: plane interfaces, and a random medium.
#include "box_model.h"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <random>

using namespace acoustics;

namespace {

double pulse(double x) {
  return std::exp(-std::pow((x - 1) / 0.2, 2));
}

// A pulse runs from x = 1 towards x = 2, where speed and density 1 give way to the given ones.
void check_interface(double speed, double density, bool pressure_form, unsigned int dim = 1) {
  BOOST_TEST_INFO_SCOPE("speed " << speed << ", density " << density << ", pressure form "
                                 << pressure_form << ", dimension " << dim);
  BoxModel model;
  model.lengths = {5, 0.2};
  model.cells = {100, 1};
  model.lengths.resize(dim);
  model.cells.resize(dim);
  model.wave_speed = [=](const Position &x) { return x[0] < 2 ? 1 : speed; };
  model.density = [=](const Position &x) { return x[0] < 2 ? 1 : density; };
  model.pressure_form = pressure_form;
  model.initial_value = [](const Position &x) { return pulse(x[0]); };
  model.initial_velocity = [](const Position &x) { return 2 * (x[0] - 1) / 0.04 * pulse(x[0]); };
  model.final_time = 2;
  model.time_elements = 80;
  model.receivers = {{1.63}, {2.22}};
  const Record record = simulate(model);

  // U and k U_x are continuous, so the amplitudes follow from sqrt(m k) on both sides.
  const double impedance = pressure_form ? 1 / (density * speed) : density * speed;
  const double reflection = (1 - impedance) / (1 + impedance);
  const auto before = [&](double t) { return pulse(1.63 - t) + reflection * pulse(4 - 1.63 - t); };
  const auto behind = [&](double t) { return (1 + reflection) * pulse(2 + 0.22 / speed - t); };
  BOOST_TEST(relative_difference(record.traces[0], sample(before, record)) < 1e-4);
  BOOST_TEST(relative_difference(record.traces[1], sample(behind, record)) < 1e-4);
}

// One value between the bounds on each of 6 x 6 blocks of the unit square.
Profile random_blocks(std::mt19937 &generator, double least, double most) {
  std::array<double, 36> values;
  for (double &value : values)
    value = least + (most - least) * double(generator()) / double(std::mt19937::max());
  return [values](const Position &x) {
    return values[6 * std::min(int(6 * x[0]), 5) + std::min(int(6 * x[1]), 5)];
  };
}

BoxModel random_medium(unsigned int seed) {
  std::mt19937 generator(seed);
  BoxModel model;
  model.lengths = {1, 1};
  model.cells = {6, 6};
  model.wave_speed = random_blocks(generator, 0.7, 2);
  model.density = random_blocks(generator, 1, 5);
  model.signal = [](double t) { return std::exp(-std::pow((t - 0.6) / 0.15, 2)); };
  model.final_time = 2;
  model.time_elements = 60;
  model.tolerance = 1e-10;
  return model;
}

// How much a trace changes when source and receiver trade places.
double asymmetry(BoxModel model) {
  const Position here = {0.23, 0.31}, there = {0.78, 0.59};
  model.source_location = here;
  model.receivers = {there};
  const Record forth = simulate(model);
  model.source_location = there;
  model.receivers = {here};
  return relative_difference(simulate(model).traces[0], forth.traces[0]);
}

} // namespace

BOOST_AUTO_TEST_SUITE(media)

BOOST_AUTO_TEST_CASE(an_interface_reflects_and_transmits_by_its_impedances) {
  for (const bool pressure_form : {false, true}) {
    check_interface(2, 1.5, pressure_form);
    check_interface(0.8, 0.5, pressure_form, 2);
  }
}

BOOST_AUTO_TEST_CASE(equal_impedances_reflect_nothing) {
  check_interface(2, 0.5, false);
}

BOOST_AUTO_TEST_CASE(a_density_contrast_of_1000_keeps_the_weak_wave_accurate) {
  for (const bool pressure_form : {false, true}) {
    check_interface(1, 1e3, pressure_form);
    check_interface(1, 1e-3, pressure_form, 2);
  }
}

// Without loss, the modes of space decouple and reciprocity holds for the discrete solution too.
BOOST_AUTO_TEST_CASE(a_random_medium_is_reciprocal) {
  for (const unsigned int seed : {1, 2}) {
    BoxModel model = random_medium(seed);
    model.pressure_form = seed == 2;
    BOOST_TEST(asymmetry(model) < 1e-7);
  }
}

// With loss it holds up to the error in time.
BOOST_AUTO_TEST_CASE(a_lossy_random_medium_is_reciprocal) {
  std::mt19937 generator(3);
  BoxModel model = random_medium(4);
  model.damping = random_blocks(generator, 0, 2);
  model.absorbing = {1, 2};
  BOOST_TEST(asymmetry(model) < 1e-4);
}

BOOST_AUTO_TEST_SUITE_END()
