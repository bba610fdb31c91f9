// Damping, the absorbing boundary and the absorbing layer.
#include "box_model.h"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <complex>
#include <cstdio>

using namespace acoustics;

namespace {

BoxModel pulse_in_a_square() {
  BoxModel model;
  model.lengths = {1, 1};
  model.cells = {8, 8};
  model.wave_speed = [](const Position &x) { return 1 + 0.5 * x[1]; };
  model.density = [](const Position &x) { return 2 - x[0]; };
  model.initial_value = [](const Position &x) {
    return std::exp(-std::pow(std::hypot(x[0] - 0.45, x[1] - 0.55) / 0.13, 2));
  };
  model.final_time = 1.5;
  model.time_elements = 90;
  return model;
}

// The method keeps the energy balance up to its error in time, for which 1e-5 leaves room.
void check_energy_falls(const BoxModel &model, double largest_share_left) {
  const Trace energy = simulate(model).energy;
  double least = energy.front();
  for (const double now : energy) {
    BOOST_TEST(now < least + 1e-5 * energy.front());
    least = std::min(least, now);
  }
  BOOST_TEST(energy.back() < largest_share_left * energy.front());
}

// The reflected share of the amplitude of a plane wave with frequency 1 and wavelength `speed`.
//
// Between rigid walls, the mode cos(k_y y) is a pair of plane waves at the angle asin(k_y / k) to
// the axis. At one frequency it is a exp(i k_x x) + b exp(-i k_x x), so two receivers give b / a
// whatever else echoes in the strip. The tone is long enough to stay clear of the cut-off.
double reflection(double degrees, double layer_in_wavelengths, bool matched = false,
                  double impedance = 1) {
  const double speed = 1.5, k = 2 * pi / speed;
  const double k_x = k * std::cos(degrees * pi / 180), k_y = k * std::sin(degrees * pi / 180);
  BoxModel model;
  model.lengths = {(1 + layer_in_wavelengths) * speed, degrees == 0 ? speed : pi / k_y};
  model.cells = {static_cast<unsigned int>(4 * (1 + layer_in_wavelengths)), 2};
  model.wave_speed = uniform(speed);
  model.density = uniform(2);
  if (impedance == 1)
    model.absorbing = {1};
  else
    model.walls.emplace(1, impedance);
  model.absorbing_layer = layer_in_wavelengths * speed;
  model.matched = matched;
  model.source_profile = [&](const Position &x) {
    return std::exp(-std::pow(x[0] / (0.12 * speed), 2)) * std::cos(k_y * x[1]);
  };
  model.signal = [](double t) {
    return std::exp(-std::pow((t - 28) / 8, 2)) * std::sin(2 * pi * t);
  };
  model.final_time = 80;
  model.time_elements = 480;
  model.elements_per_slab = 4;
  model.tolerance = 1e-6;
  model.receivers = {{0.75 * speed}, {speed}};
  const Record record = simulate(model);

  const std::complex<double> first = std::conj(record.at_frequency(1, 0));
  const std::complex<double> second = std::conj(record.at_frequency(1, 1));
  const std::complex<double> shift = std::polar(1., k_x * 0.25 * speed);
  const double share = std::abs((second - first * shift) / (second - first / shift));
  if (is_first_rank() && impedance == 1)
    std::printf("%s layer of %g wavelengths, %2g degrees: %7.4f %% reflected\n",
                matched ? "Matched" : "Damping", layer_in_wavelengths, degrees, 100 * share);
  return share;
}

double first_order_reflection(double degrees) {
  const double cosine = std::cos(degrees * pi / 180);
  return (1 - cosine) / (1 + cosine);
}

} // namespace

BOOST_AUTO_TEST_SUITE(absorption)

BOOST_AUTO_TEST_CASE(a_closed_box_keeps_its_energy) {
  const Trace energy = simulate(pulse_in_a_square()).energy;
  BOOST_TEST(relative_difference(energy, Trace(energy.size(), energy.front())) < 1e-5);
}

BOOST_AUTO_TEST_CASE(energy_only_falls) {
  BoxModel model = pulse_in_a_square();
  model.absorbing = {0, 1, 2, 3};
  check_energy_falls(model, 0.01);
  model.absorbing_layer = 0.25;
  check_energy_falls(model, 0.01);

  model = pulse_in_a_square();
  model.damping = [](const Position &x) { return x[0] > 0.5 ? 4 : 0; };
  check_energy_falls(model, 0.5);
}

BOOST_AUTO_TEST_CASE(a_damped_mode_follows_the_damped_oscillator) {
  const double sigma = 1.2, frequency = std::sqrt(4 * pi * pi - sigma * sigma / 4);
  BoxModel model;
  model.lengths = {1};
  model.cells = {8};
  model.wave_speed = uniform(2);
  model.density = uniform(3);
  model.damping = uniform(sigma);
  model.initial_velocity = [](const Position &x) { return std::cos(pi * x[0]); };
  model.final_time = 2;
  model.time_elements = 40;
  model.receivers = {{0}};
  const Record record = simulate(model);
  const auto exact = [&](double t) {
    return std::exp(-sigma * t / 2) * std::sin(frequency * t) / frequency;
  };
  BOOST_TEST(relative_difference(record.traces[0], sample(exact, record)) < 1e-5);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(reflections)

BOOST_AUTO_TEST_CASE(the_boundary_reflects_as_a_first_order_condition_does) {
  for (const double degrees : {0, 30, 60})
    BOOST_TEST(std::abs(reflection(degrees, 0) - first_order_reflection(degrees)) < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_wall_reflects_as_its_impedance_says) {
  for (const double impedance : {0.5, 2.})
    for (const double degrees : {0, 30, 60}) {
      const double normal = impedance * std::cos(degrees * pi / 180);
      BOOST_TEST(std::abs(reflection(degrees, 0, false, impedance) -
                          std::abs(normal - 1) / (normal + 1)) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_layer_of_two_wavelengths_reflects_under_one_percent_up_to_30_degrees) {
  BOOST_TEST(reflection(0, 2) < 0.01);
  BOOST_TEST(reflection(30, 2) < 0.01);
  BOOST_TEST(reflection(60, 2) < 0.1);
}

BOOST_AUTO_TEST_CASE(a_matched_layer_of_one_wavelength_reflects_under_a_thousandth) {
  for (const double degrees : {0, 30, 60})
    BOOST_TEST(reflection(degrees, 1, true) < 1e-3);
}

BOOST_AUTO_TEST_CASE(the_field_decays_over_200_crossing_times_of_a_matched_layer) {
  for (const unsigned int dim : {1, 2, 3})
    for (const bool lumped : {true, false}) {
      if (dim == 3 && !lumped)
        continue;
      BoxModel model;
      model.lengths.assign(dim, 1);
      model.cells.assign(dim, dim == 3 ? 4 : 8);
      model.wave_speed = [](const Position &x) { return x[0] + 0.3 * x[1] < 0.6 ? 1 : 1.6; };
      model.density = [](const Position &x) { return 2 - x[0]; };
      // The side x = 0 is rigid.
      for (unsigned int face = 1; face < 2 * dim; ++face)
        model.absorbing.insert(face);
      model.absorbing_layer = dim == 3 ? 0.25 : 0.375;
      model.matched = true;
      model.lumped = lumped;
      model.signal = [](double t) { return ricker(0.8 * t); };
      model.source_location = {0.3, 0.5, 0.45};
      model.final_time = 200;
      model.time_elements = 1400;
      model.elements_per_slab = 20;
      model.tolerance = 1e-4;
      const Trace energy = simulate(model).energy;
      const auto most = [&](double from, double to) {
        return *std::max_element(energy.begin() + from * energy.size(),
                                 energy.begin() + to * energy.size());
      };
      BOOST_TEST_INFO_SCOPE(dim << "D, lumped " << lumped);
      BOOST_TEST_MESSAGE(most(0.05, 0.1) / most(0, 1) << " " << most(0.45, 0.5) / most(0, 1) << " "
                                                      << most(0.9, 1) / most(0, 1));
      BOOST_TEST(most(0.1, 1) < 1e-6 * most(0, 1));
      BOOST_TEST(most(0.9, 1) < std::max(most(0.4, 0.5), 1e-20 * most(0, 1)));
    }
}

BOOST_AUTO_TEST_CASE(a_thicker_layer_reflects_less) {
  for (const double degrees : {0, 30, 60}) {
    const double thin = reflection(degrees, 1);
    BOOST_TEST(reflection(degrees, 4) < thin / 10);
  }
}

BOOST_AUTO_TEST_SUITE_END()
