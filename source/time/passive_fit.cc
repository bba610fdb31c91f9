#include "time/passive_fit.h"

#include "base/bounded_least_squares.h"

#include <boost/math/tools/minima.hpp>

namespace splinewave::internal {

namespace {

using Eigen::VectorXd;

constexpr unsigned int highest_order = 20;
constexpr std::size_t most_fitted_samples = 600;
constexpr double ample_error = 5e-4;
/// Poles lie within this factor of the samples' range.
constexpr double reach = 1e3;

/// What the constant, and the real and imaginary part of each residue, add to the value at i omega.
Eigen::RowVectorXcd basis_at(const Rational &function, double omega) {
  Eigen::RowVectorXcd row = Eigen::RowVectorXcd::Ones(1 + function.order());
  Eigen::Index j = 1;
  for (const Pole &pole : function.poles)
    for (unsigned int k = 0; k < pole.order(); ++k)
      row(j++) = Pole{pole.place, {1. - k, 1. * k}}.at({0, omega});
  return row;
}

void set_coefficients(Rational &function, const VectorXd &x) {
  function.constant = x(0);
  Eigen::Index j = 1;
  for (Pole &pole : function.poles) {
    pole.residue = {x(j), pole.order() == 2 ? x(j + 1) : 0};
    j += pole.order();
  }
}

class Fitter {
public:
  Fitter(const std::vector<double> &omegas, const std::vector<Complex> &values)
      : omegas(omegas), values(values), lowest(omegas[omegas[0] > 0 ? 0 : 1]),
        highest(omegas.back()) {
    const std::size_t count = std::min(omegas.size(), most_fitted_samples);
    for (std::size_t i = 0; i < count; ++i)
      fitted.push_back(i * (omegas.size() - 1) / (count - 1));
    ones = VectorXd::Zero(2 * count);
    ones.head(count).setOnes();
  }

  PassiveFit fit(unsigned int order) const {
    Rational function = first_poles(order);
    for (int round = 0; round < 15 && order > 0; ++round)
      move_poles(function);
    find_passive_residues(function);
    PassiveFit result = {function, 0, 0};
    for (std::size_t i = 0; i < omegas.size(); ++i) {
      const double error = std::abs(function.at({0, omegas[i]}) / values[i] - 1.);
      result.largest_error = std::max(result.largest_error, error);
      result.rms_error += error * error / omegas.size();
    }
    result.rms_error = std::sqrt(result.rms_error);
    return result;
  }

private:
  Rational first_poles(unsigned int order) const {
    Rational function;
    const unsigned int pairs = order / 2;
    for (unsigned int k = 0; k < pairs; ++k)
      function.poles.push_back(
          {Complex(-0.1, 1) * lowest * std::pow(highest / lowest, (k + 0.5) / pairs), 0});
    if (order % 2 == 1)
      function.poles.push_back({-std::sqrt(lowest * highest), 0});
    return function;
  }

  /// The basis at the samples, over their values if `relative`: first the real parts, then the
  /// rest.
  Dense basis(const Rational &function, bool relative) const {
    Dense rows(ones.size(), 1 + function.order());
    for (std::size_t i = 0; i < fitted.size(); ++i) {
      const Eigen::RowVectorXcd row =
          basis_at(function, omegas[fitted[i]]) / (relative ? values[fitted[i]] : 1.);
      rows.row(i) = row.real();
      rows.row(fitted.size() + i) = row.imag();
    }
    return rows;
  }

  /// If z' = A z + b u are the variables of the poles and d goes as 1 + c z, the zeros of d are the
  /// eigenvalues of A - b c.
  void move_poles(Rational &function) const {
    const Eigen::Index n = function.order();
    Dense of_poles = basis(function, false).rightCols(n);
    const Eigen::RowVectorXd means = of_poles.topRows(fitted.size()).colwise().mean();
    of_poles.topRows(fitted.size()).rowwise() -= means;
    Dense both(ones.size(), 1 + 2 * n);
    both << basis(function, true), -of_poles;
    VectorXd c = damped_least_squares(both, ones).tail(n);
    const double constant = 1 - means.dot(c);
    c /= std::copysign(std::max(std::abs(constant), 1e-8), constant);
    VectorXd b = VectorXd::Zero(n);
    Dense a = Dense::Zero(n, n);
    Eigen::Index j = 0;
    for (const Pole &pole : function.poles) {
      b(j) = 1;
      a(j, j) = pole.place.real();
      if (pole.order() == 2) {
        a(j + 1, j + 1) = pole.place.real();
        a(j + 1, j) = pole.place.imag();
        a(j, j + 1) = -pole.place.imag();
        c(j + 1) = -c(j + 1);
      }
      j += pole.order();
    }
    function.poles.clear();
    Dense vectors;
    for (const Complex zero : eigenvalues(a - b * c.transpose(), vectors))
      if (zero.imag() >= 0) {
        const double size = std::clamp(std::abs(zero), lowest / reach, highest * reach);
        const double angle = std::min(std::atan2(zero.imag(), std::abs(zero.real())), 1.5707);
        function.poles.push_back({{-size * std::cos(angle), size * std::sin(angle)}, 0});
      }
  }

  /// Ascending. A pole's share of the real part changes evenly with the angle at which it is seen.
  std::vector<double> grid_for(const Rational &function) const {
    std::vector<double> grid = {0};
    const double first = lowest / (100 * reach);
    for (int i = 0; grid.back() < 100 * reach * highest; ++i)
      grid.push_back(first * std::pow(1.1, i));
    for (const Pole &pole : function.poles)
      for (int i = -30; i <= 30 && pole.order() == 2; ++i)
        grid.push_back(std::abs(pole.place.imag() + pole.place.real() * std::sinh(i / 4.)));
    std::sort(grid.begin(), grid.end());
    return grid;
  }

  void find_passive_residues(Rational &function) const {
    const Dense relative = basis(function, true);
    const std::vector<double> grid = grid_for(function);
    const auto real_part = [&](double omega) { return function.at({0, omega}).real(); };
    std::vector<double> bounded = grid;
    double least = -1;
    for (int round = 0; round < 4 && least < 0; ++round) {
      // The last row is that of an infinite frequency.
      Dense bounds = Dense::Zero(bounded.size() + 1, relative.cols());
      bounds(bounded.size(), 0) = 1;
      for (std::size_t i = 0; i < bounded.size(); ++i)
        bounds.row(i) = basis_at(function, bounded[i]).real();
      set_coefficients(function, least_squares_within(relative, ones, bounds));

      least = std::min({function.constant, real_part(0), real_part(grid.back())});
      for (std::size_t i = 1; i + 1 < grid.size(); ++i)
        if (real_part(grid[i]) < real_part(grid[i - 1]) &&
            real_part(grid[i]) <= real_part(grid[i + 1])) {
          const auto place = [&](double x) { return (1 - x) * grid[i - 1] + x * grid[i + 1]; };
          const auto [x, value] = boost::math::tools::brent_find_minima(
              [&](double at) { return real_part(place(at)); }, 0., 1., 24);
          least = std::min(least, value);
          if (value < 0)
            bounded.push_back(place(x));
        }
    }
    function.constant += std::max(0., -least);
  }

  const std::vector<double> &omegas;
  const std::vector<Complex> &values;
  double lowest;
  double highest;
  /// The samples that take part.
  std::vector<std::size_t> fitted;
  /// The samples over themselves.
  VectorXd ones;
};

} // namespace

PassiveFit fit_passive(const std::vector<double> &omegas, const std::vector<Complex> &values) {
  const Fitter fitter(omegas, values);
  std::vector<PassiveFit> fits;
  double least = HUGE_VAL;
  for (unsigned int order = 0; order <= highest_order && order < omegas.size(); ++order) {
    fits.push_back(fitter.fit(order));
    if (fits.back().largest_error < ample_error)
      return fits.back();
    least = std::min(least, fits.back().rms_error);
  }
  return *std::find_if(fits.begin(), fits.end(),
                       [&](const PassiveFit &fit) { return fit.rms_error <= 1.2 * least; });
}

} // namespace splinewave::internal
