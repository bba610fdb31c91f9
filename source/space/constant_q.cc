#include "space/constant_q.h"

#include <splinewave/error.h>

#include "base/bounded_least_squares.h"
#include "base/message.h"

#include <utility>

namespace splinewave::internal {

namespace {

constexpr unsigned int n_samples = 60;
constexpr unsigned int table_steps = 32;
/// The outer rates lie this factor beyond the band.
constexpr double margin = 2.2;

double exponent_of(double quality) {
  return std::atan(1 / quality) / M_PI;
}

const double table_step = exponent_of(ConstantQ::least_quality) / table_steps;

/// From -1 to 1.
double evenly(unsigned int i, std::size_t count) {
  return 2. * i / (count - 1) - 1;
}

} // namespace

ConstantQ::ConstantQ(Equation equation, double reference, double lowest, double highest,
                     std::vector<Law> &all_laws)
    : of_mass(equation == Equation::pressure), centre(2 * M_PI * std::sqrt(lowest * highest)),
      spread(std::sqrt(highest / lowest)), above_reference(centre / (2 * M_PI * reference)),
      first_term(all_laws.size()) {
  if (!(reference > 0 && std::isfinite(reference)))
    throw InputError("Problem/Reference frequency",
                     "a Quality factor needs the positive frequency at which Wave speed holds");
  if (!(lowest > 0 && highest > lowest && highest <= 1e6 * lowest && std::isfinite(centre)))
    throw InputError(
        "Problem/Frequency band",
        message(lowest, " to ", highest, " is no band of positive frequencies within six decades"));
  rates.resize(std::max(3., std::ceil(1.3 + 1.7 * std::log10(highest / lowest))));
  for (unsigned int l = 0; l < rates.size(); ++l) {
    rates[l] = centre * std::pow(margin * spread, evenly(l, rates.size()));
    // The partial fractions of two equal rates are infinite.
    for (const Law &law : all_laws)
      if (std::abs(law.rate - rates[l]) < 0.01 * law.rate)
        rates[l] = 1.01 * law.rate;
  }
  for (const double rate : rates)
    all_laws.push_back({-1, rate});
  for (const double rate : rates)
    all_laws.push_back({1, 0, {0, {{-rate, 1}}}});
  laws = all_laws;
  for (unsigned int i = 0; i <= table_steps + 1; ++i)
    table.push_back(fit(std::max(1e-5, i * table_step)));
}

/// With z = s / centre, z^(-2 g) is x_0 + sum of x_l r / (s + r), and z^(2 g) is the same with s in
/// the numerators. Returns x less the (1, 0, ...) of no loss, over g.
std::vector<double> ConstantQ::fit(double exponent) const {
  Dense basis(2 * n_samples, 1 + rates.size());
  Eigen::VectorXd ones = Eigen::VectorXd::Zero(2 * n_samples);
  for (unsigned int i = 0; i < n_samples; ++i) {
    const Complex s(0, centre * std::pow(spread, evenly(i, n_samples)));
    const Complex inverse = std::pow(s / centre, (of_mass ? 2 : -2) * exponent);
    for (std::size_t l = 0; l <= rates.size(); ++l) {
      const Complex entry =
          l == 0 ? inverse : inverse * (of_mass ? rates[l - 1] : s) / (s + rates[l - 1]);
      basis(i, l) = entry.real();
      basis(n_samples + i, l) = entry.imag();
    }
    ones(i) = 1;
  }
  Eigen::VectorXd x = nonnegative_least_squares(basis, ones);
  x(0) -= 1;
  x /= exponent;
  return {x.begin(), x.end()};
}

void ConstantQ::reinit(double quality) {
  if (std::exchange(present_quality, quality) == quality)
    return;
  const double exponent = exponent_of(quality);
  const auto below = static_cast<std::size_t>(exponent / table_step);
  const double share = exponent / table_step - below;
  factors.resize(1 + rates.size());
  for (std::size_t l = 0; l < factors.size(); ++l)
    factors[l] = exponent * ((1 - share) * table[below][l] + share * table[below + 1][l]);
  factors[0] += 1;
  for (std::size_t l = 1; l < factors.size() && !of_mass; ++l)
    factors[0] += factors[l];
  for (std::size_t l = 1; l < factors.size(); ++l)
    factors[l] /= of_mass ? factors[0] : -factors[0];
  const double modulus =
      std::pow(std::cos(M_PI * exponent / 2) * std::pow(above_reference, exponent), 2);
  factors[0] *= of_mass ? 1 / modulus : modulus;
}

void ConstantQ::relax(double sigma, std::vector<MatchedLayer::Fraction> &fractions) const {
  const std::size_t of_layer = fractions.size();
  for (unsigned int l = 0; l < rates.size() && std::isfinite(present_quality); ++l) {
    const double r = rates[l];
    const double w = factors[1 + l];
    const unsigned int relaxation = first_term + l;
    if (of_mass) {
      fractions.push_back({MatchedLayer::term_of_power(1), MatchedLayer::of_mass, w * r});
      fractions.push_back({relaxation + static_cast<unsigned int>(rates.size()),
                           MatchedLayer::of_mass, w * r * (sigma - r)});
    } else
      fractions.push_back({relaxation, MatchedLayer::of_stiffness, w * r});

    for (std::size_t i = 0; i < of_layer; ++i) {
      const auto [term, axis, of_law] = fractions[i];
      if ((axis == MatchedLayer::of_mass) != of_mass)
        continue;
      const Law &law = laws[term];
      const double factor = w * of_law * r / (r - law.rate);
      if (law.power < 0)
        fractions.push_back({term, axis, factor});
      if (law.power == -2)
        fractions.push_back({MatchedLayer::term_of_power(-1), axis, -factor / r});
      fractions.push_back({relaxation, axis, factor * r * std::pow(-r, law.power)});
    }
  }
}

double ConstantQ::error_at(double quality) {
  reinit(quality);
  double error = 0;
  for (unsigned int i = 0; i < n_samples && std::isfinite(quality); ++i) {
    const Complex s(0, centre * std::pow(spread, evenly(i, n_samples)));
    Complex sum = 1;
    for (std::size_t l = 0; l < rates.size(); ++l)
      sum += factors[1 + l] * rates[l] / (s + rates[l]);
    error = std::max(error, std::abs(std::abs(sum.real() / sum.imag()) / quality - 1));
  }
  return error;
}

} // namespace splinewave::internal
