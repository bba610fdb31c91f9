// Walls with an impedance, and a constant Q.
#include "box_model.h"

#include <splinewave/error.h>

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <random>

using namespace acoustics;
using splinewave::Impedance;
using splinewave::Preconditioner;
using Complex = std::complex<double>;
using OfFrequency = std::function<Complex(double)>;

namespace {

Impedance tabulated(const OfFrequency &impedance) {
  std::vector<double> frequencies;
  std::vector<Complex> values;
  for (int i = 0; i <= 80; ++i)
    values.push_back(impedance(frequencies.emplace_back(0.05 * std::pow(1.08, i))));
  return {frequencies, values};
}

/// Up to three resonators side by side.
OfFrequency random_wall(std::mt19937 &random) {
  const auto draw = [&](double least, double most) {
    return least * std::pow(most / least, random() / 4294967296.);
  };
  std::vector<std::array<double, 3>> branches(1 + random() % 3);
  for (auto &branch : branches)
    branch = {draw(0.3, 10), draw(0.3, 5), draw(0.3, 5)};
  return [branches](double frequency) {
    Complex admittance = 0;
    for (const auto &[resistance, mass, resonance] : branches)
      admittance +=
          1. / Complex(resistance, mass * (frequency - resonance * resonance / frequency));
    return 1. / admittance;
  };
}

/// The mean of Paris, by the midpoint rule.
double diffuse_share(Complex impedance) {
  double sum = 0;
  for (int i = 0; i < 20000; ++i) {
    const double cosine = (i + 0.5) / 20000;
    sum += (1 - std::norm((impedance * cosine - 1.) / (impedance * cosine + 1.))) * cosine / 10000;
  }
  return sum;
}

/// A shot over a wall, in a medium whose loss varies, with a matched layer on the other sides.
BoxModel shot_over_a_wall(bool pressure_form, double extra_length) {
  std::mt19937 random(5);
  BoxModel model;
  model.lengths = {3 + extra_length, 2 + extra_length};
  model.cells = {static_cast<unsigned int>(4 * model.lengths[0]),
                 static_cast<unsigned int>(4 * model.lengths[1])};
  model.pressure_form = pressure_form;
  model.quality_factor = [](const Position &x) {
    return x[1] < 0.5 ? 15 : x[1] < 0.75 ? HUGE_VAL : 60;
  };
  model.walls.emplace(2, tabulated(random_wall(random)));
  model.absorbing = {1, 3};
  model.absorbing_layer = 1;
  model.matched = model.lumped = true;
  model.signal = ricker;
  model.source_location = {0.5, 0.4};
  model.receivers = {{1.8, 0.1}, {1.2, 0.9}};
  model.final_time = 6;
  model.time_elements = 72;
  model.tolerance = 1e-7;
  return model;
}

} // namespace

BOOST_AUTO_TEST_SUITE(walls_and_rocks)

BOOST_AUTO_TEST_CASE(a_fit_is_passive_and_holds_between_its_samples) {
  std::mt19937 random(20261224);
  for (int trial = 0; trial < 20; ++trial) {
    const OfFrequency exact = random_wall(random);
    const Impedance wall = tabulated(exact);
    BOOST_TEST(wall.fit_error() < 1e-3);
    for (int i = 0; i < 40; ++i)
      BOOST_TEST(std::abs(wall(0.11 + 0.47 * i) / exact(0.11 + 0.47 * i) - 1.) < 2e-3);
    // A porous layer has no rational impedance, and these samples have noise.
    const double depth = 0.1 + 0.05 * trial;
    const Impedance layer = tabulated([&](double frequency) {
      const Complex slowness = std::sqrt(1. + Complex(0, -8 / frequency));
      return slowness / std::tanh(Complex(0, depth * frequency) * slowness) *
             (0.99 + 0.02 * random() / 4294967296.);
    });
    BOOST_TEST(layer.fit_error() < 0.03);
    for (int i = -600; i <= 600; ++i)
      BOOST_TEST((1. / layer(std::pow(10, i / 100.))).real() > -1e-9);
  }
}

BOOST_AUTO_TEST_CASE(data_that_no_wall_has_are_refused) {
  using splinewave::InputError;
  BOOST_CHECK_THROW(Impedance(-2), InputError);
  BOOST_CHECK_THROW(tabulated([](double f) { return Complex(1 - f / 10, f); }), InputError);
  BOOST_CHECK_THROW(tabulated([](double f) { return Complex(1, 1 / f - f); }), InputError);
  BOOST_CHECK_THROW(Impedance({2, 1}, {1., 1.}), InputError);
  BOOST_CHECK_THROW(Impedance::from_absorption({1, 2}, {0.5, 1.2}), InputError);
}

BOOST_AUTO_TEST_CASE(a_wall_absorbs_the_shares_that_it_was_given) {
  const std::vector<double> bands = {125, 250, 500, 1000, 2000, 4000};
  for (const std::vector<double> &shares :
       {std::vector{0.02, 0.06, 0.14, 0.37, 0.6, 0.65},
        std::vector{0.35, 0.25, 0.18, 0.12, 0.07, 0.04}, std::vector(6, 0.3)}) {
    const Impedance wall = Impedance::from_absorption(bands, shares);
    BOOST_TEST(wall.fit_error() < 0.02);
    for (std::size_t i = 0; i < bands.size(); ++i)
      BOOST_TEST(std::abs(diffuse_share(wall(bands[i])) - shares[i]) < wall.fit_error() + 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(an_echo_has_the_reflection_factor_of_the_wall) {
  std::mt19937 random(7);
  for (const Preconditioner solver : {Preconditioner::schur, Preconditioner::sweep}) {
    const OfFrequency exact = random_wall(random);
    BoxModel model;
    model.lengths = {2};
    model.cells = {16};
    model.density = uniform(3);
    model.lumped = solver == Preconditioner::sweep;
    model.preconditioner = solver;
    model.absorbing = {0};
    model.walls.emplace(1, tabulated(exact));
    model.signal = ricker;
    model.final_time = 40;
    model.time_elements = 600;
    model.receivers = {{2}};
    const Record record = simulate(model);
    model.walls.clear();
    const Record rigid = simulate(model);
    for (const double f : {0.4, 1., 2.})
      BOOST_TEST(std::abs(record.at_frequency(f, 0) / rigid.at_frequency(f, 0) -
                          exact(f) / (exact(f) + 1.)) < 2e-3);
  }
}

// A wall with a mass or a spring gives back some of what it took, but never more.
BOOST_AUTO_TEST_CASE(random_passive_walls_add_no_energy) {
  std::mt19937 random(13);
  for (int trial = 0; trial < 6; ++trial) {
    const bool stores_energy = trial >= 2;
    BoxModel model;
    model.lengths = {1, 1};
    model.cells = {6, 6};
    model.lumped = trial % 2 == 0;
    for (unsigned int face = 0; face < 4; ++face) {
      const OfFrequency wall = random_wall(random);
      model.walls.emplace(face, stores_energy ? tabulated(wall) : Impedance(std::abs(wall(1))));
    }
    model.initial_velocity = [](const Position &x) {
      return std::exp(-std::pow(std::hypot(x[0] - 0.45, x[1] - 0.55) / 0.17, 2));
    };
    model.final_time = 8;
    model.time_elements = 320;
    const Trace energy = simulate(model).energy;
    double bound = energy.front();
    for (const double now : energy) {
      BOOST_TEST(now < bound + 1e-5 * energy.front());
      bound = stores_energy ? bound : std::min(bound, now);
    }
    BOOST_TEST(energy.back() < 0.8 * energy.front());
  }
}

// Two receivers give the wave number k, and the modulus goes as 1 / k^2.
BOOST_AUTO_TEST_CASE(the_measured_q_is_constant_over_a_decade) {
  for (const bool pressure_form : {false, true})
    for (const double quality : {10, 100}) {
      BoxModel model;
      model.lengths = {22};
      model.cells = {176};
      model.density = uniform(2);
      model.pressure_form = pressure_form;
      model.quality_factor = uniform(quality);
      model.signal = ricker;
      model.receivers = {{1}, {3}};
      model.final_time = 36;
      model.time_elements = 720;
      model.elements_per_slab = 20;
      const Record record = simulate(model);
      for (const double f : {0.25, 0.4, 0.6, 1., 1.6, 2.5}) {
        const double omega = 2 * pi * f;
        const Complex ratio = record.at_frequency(f, 1) / record.at_frequency(f, 0);
        const Complex k = omega + Complex(0, 0.5) * std::log(ratio * std::polar(1., 2 * omega));
        BOOST_TEST_INFO_SCOPE("pressure " << pressure_form << ", Q " << quality << ", f " << f);
        BOOST_TEST(std::abs(-(k * k).real() / (k * k).imag() / quality - 1) < 0.03);
        // Kjartansson's phase speed.
        BOOST_TEST(std::abs(omega / k.real() - std::pow(f, std::atan(1 / quality) / pi)) <
                   0.02 / quality);
      }
    }
}

BOOST_AUTO_TEST_CASE(a_matched_layer_continues_walls_and_loss) {
  for (const bool pressure_form : {false, true}) {
    const Record small = simulate(shot_over_a_wall(pressure_form, 0));
    const Record large = simulate(shot_over_a_wall(pressure_form, 2));
    for (const unsigned int receiver : {0, 1})
      BOOST_TEST(relative_difference(small.traces[receiver], large.traces[receiver]) < 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(all_solvers_agree_on_walls_and_loss) {
  for (const bool pressure_form : {false, true}) {
    BoxModel model = shot_over_a_wall(pressure_form, 0);
    model.elements_per_slab = 4;
    model.preconditioner = Preconditioner::schur;
    const Trace expected = simulate(model).traces[0];
    for (const Preconditioner solver : {Preconditioner::sweep, Preconditioner::multigrid}) {
      model.preconditioner = solver;
      BOOST_TEST(relative_difference(simulate(model).traces[0], expected) < 1e-5);
    }
    // A single sweep a slab has the poles and their memory too.
    model.preconditioner = Preconditioner::sweep;
    model.elements_per_slab = 18;
    model.tolerance = 3e-2;
    BOOST_TEST(relative_difference(simulate(model).traces[0], expected) < 5e-3);
  }
}

BOOST_AUTO_TEST_SUITE_END()
