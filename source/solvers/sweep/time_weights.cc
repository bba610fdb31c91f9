#include "solvers/sweep/time_weights.h"

#include <numeric>

namespace splinewave::internal {

namespace {

/// The length of an element that has one coefficient.
double resolution(const TimeMatrices &time) {
  return time.step / time.coefficients_per_element;
}

Eigen::VectorXcd change_of_exponential(const TimeMatrices &time, Complex s) {
  const std::vector<Complex> change = time.change_of_exponential(s);
  return Eigen::Map<const Eigen::VectorXcd>(change.data(), change.size());
}

Eigen::VectorXd constant_of(const TimeMatrices &time) {
  return Eigen::Map<const Eigen::VectorXd>(time.constant.data(), time.size());
}

/// The frequency, in radians for each resolution(), from which the slab's scheme ends a wave a
/// radian off. The splines cannot hold more than pi.
double edge_of_band(const TimeMatrices &time) {
  constexpr double most = 2.7;
  const double length = time.n_elements * time.step;
  double x = 0.5;
  for (; x < most; x += 0.04) {
    const Complex s = {0, x / resolution(time)};
    const Complex end = std::inner_product(time.value.begin(), time.value.end(),
                                           time.change_of_exponential(s).begin(), Complex(1));
    if (std::abs(end - std::exp(s * length)) > 1)
      break;
  }
  return std::min(x, most);
}

/**
 * What stands in for E where exp(s t) is too fast: a sum of four exponentials that decay within a
 * few elements. It has the wave's value 1 and slope s at the start, and its integrals -1 / s and
 * 1 / s^2. So it leaves nothing of the wave in the memory variables either, where it would act as a
 * static force and grow from slab to slab. That is Lagrange's interpolation of s^2 (E + o).
 */
class FastWaves {
public:
  explicit FastWaves(const TimeMatrices &time) : constant(constant_of(time)) {
    for (const double frequency : {-1.5, -0.5, 0.5, 1.5}) {
      const Complex s = nodes.emplace_back(Complex(-1, frequency) / resolution(time));
      values.emplace_back(s * s * (change_of_exponential(time, s) + constant));
    }
  }

  Eigen::VectorXcd change(Complex s) const {
    Eigen::VectorXcd sum = -constant;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      Complex factor = 1. / (s * s);
      for (std::size_t j = 0; j < nodes.size(); ++j)
        factor *= j == k ? 1 : (s - nodes[j]) / (nodes[k] - nodes[j]);
      sum += factor * values[k];
    }
    return sum;
  }

private:
  Eigen::VectorXcd constant;
  std::vector<Complex> nodes;
  std::vector<Eigen::VectorXcd> values;
};

/// Complex equations for real unknowns take two rows each.
template <typename Values>
void set_rows(Dense &matrix, Eigen::Index pair, const Values &values) {
  matrix.row(2 * pair) = values.real().transpose();
  matrix.row(2 * pair + 1) = values.imag().transpose();
}

/// exp(i theta n) for n = 0, 1, ...
Eigen::VectorXcd wave(double theta, Eigen::Index count) {
  Eigen::VectorXcd values(count);
  const Complex turn = std::polar(1., theta);
  values(0) = 1;
  for (Eigen::Index n = 1; n < count; ++n)
    values(n) = {values(n - 1).real() * turn.real() - values(n - 1).imag() * turn.imag(),
                 values(n - 1).real() * turn.imag() + values(n - 1).imag() * turn.real()};
  return values;
}

/// The principal root, by the iteration of Denman and Beavers (1976).
Dense square_root(const Dense &matrix) {
  const Dense one = Dense::Identity(matrix.rows(), matrix.rows());
  Dense root = matrix;
  Dense inverse = one;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Dense next = (root + divide(inverse, one)) / 2;
    inverse = (inverse + divide(root, one)) / 2;
    const bool converged = (next - root).norm() < 1e-9 * next.norm();
    root = next;
    if (converged)
      break;
  }
  return root;
}

} // namespace

double wave_tail(double accuracy) {
  return std::max(2., -std::log10(accuracy) - 2);
}

TimeWeights wave_weights(const TimeMatrices &time, double step, double accuracy) {
  const double edge = edge_of_band(time);
  // These and the tail are the least with which no mode grew, in a model of single modes.
  constexpr double steepness = 3;
  const double groups_per_resolution = accuracy > 3e-5 ? 1.6 : 2;
  constexpr unsigned int n_derivatives = 8;

  const double h = resolution(time);
  const Eigen::Index n = time.size();
  TimeWeights weights;
  weights.group = std::max(1., h / step / groups_per_resolution);
  const double length = time.n_elements * time.step + wave_tail(accuracy) * h;
  const Eigen::Index n_groups = std::ceil(length / (step * weights.group));
  const Eigen::Index n_steps = n_groups * weights.group;

  // The resolved band gets twice as many frequencies as the rest, which needs about one a step.
  std::vector<double> thetas;
  std::vector<double> widths;
  const double band = 2 * std::asin(std::min(1., 1.5 * edge * step / (2 * h)));
  for (double theta = 0; theta < M_PI;) {
    widths.push_back(M_PI / n_steps * (theta < band ? 0.5 : 1));
    thetas.push_back(theta + widths.back() / 2);
    theta += widths.back();
  }
  const Eigen::Index n_thetas = thetas.size();
  const Eigen::Index n_resolved =
      std::lower_bound(thetas.begin(), thetas.end(), band) - thetas.begin();
  Dense samples(2 * n_thetas, n_groups + 2);
  Dense targets(2 * n_thetas, n);
  Dense loads(2 * n_resolved, n);
  Dense signals(2 * n_resolved, n_steps + n_derivatives);
  const Eigen::VectorXcd constant = constant_of(time);
  const FastWaves fast(time);
  for (Eigen::Index k = 0; k < n_thetas; ++k) {
    const Complex s = {0, 2 / step * std::sin(thetas[k] / 2)};
    const double x = s.imag() * h;
    const double resolved = k < n_resolved ? 1 / (1 + std::pow(x / edge, 24)) : 0;
    const double favour = std::pow(accuracy, std::pow(x / edge, steepness));
    const double weight = (favour + accuracy) * std::sqrt(widths[k] / (1 + x * x));

    Eigen::VectorXcd row(n_groups + 2);
    row << 1, s * step,
        wave(thetas[k], weights.group + 1).tail(weights.group).sum() *
            wave(thetas[k] * weights.group, n_groups);
    set_rows(samples, k, weight * row);
    Eigen::VectorXcd target = (1 - resolved) * fast.change(s);
    if (k < n_resolved) {
      const Eigen::VectorXcd change = change_of_exponential(time, s);
      target += resolved * change;
      const double smoothness = 1 / (1 + std::pow(x, 8));
      set_rows(loads, k, smoothness * (change + constant));
      Eigen::VectorXcd signal(n_steps + n_derivatives);
      signal.head(n_steps) = wave(thetas[k], n_steps);
      for (unsigned int d = 0; d < n_derivatives; ++d)
        signal(n_steps + d) = d == 0 ? 1 : signal(n_steps + d - 1) * s * step;
      set_rows(signals, k, smoothness * signal);
    }
    set_rows(targets, k, weight * target);
  }
  weights.n_start_records = 2;
  weights.of_records = least_squares(samples, targets).transpose();

  // The amplitudes of least norm that give each unit load, damped by the accuracy.
  Dense equations(n + 2 * n_resolved, 2 * n_resolved);
  equations << multiply(to_dense(time.of_stiffness), false, loads, true),
      1e-2 * accuracy * time.load_unit * Dense::Identity(2 * n_resolved, 2 * n_resolved);
  const Dense forces = multiply(
      signals, true, least_squares(equations, Dense::Identity(equations.rows(), n)), false);
  weights.forces = forces.topRows(n_steps);
  weights.force_derivatives = forces.bottomRows(n_derivatives);
  return weights;
}

TimeWeights residual_weights(const TimeMatrices &time, double step) {
  constexpr double penalty = 1e-2;
  const Eigen::Index n = time.size();
  const Dense b = to_dense(time.of_stiffness);
  const Dense d = to_dense(time.of_damping);
  const Dense half = divide(b, d) * (step / 2);
  const Dense cosine = square_root(Dense::Identity(n, n) + multiply(half, false, half, false));
  const Dense delay = multiply(cosine - half, false, cosine - half, false);

  const double inside = time.n_elements * time.step / step;
  const double tail = residual_tail * resolution(time) / step + 2;
  Dense shapes(n, static_cast<Eigen::Index>(inside + tail) + 1);
  Dense shape = divide(cosine, multiply(half, false, 2 * constant_of(time), false));
  for (Eigen::Index k = 0; k < shapes.cols(); ++k) {
    const double ramp = std::clamp((k - inside) / tail, 1e-9, 1 - 1e-9);
    shapes.col(k) =
        shape * (1 - std::tanh(1.5 * (2 * ramp - 1) / std::sqrt(ramp * (1 - ramp)))) / 2;
    shape = multiply(delay, false, shape, false);
  }

  // The misfit is measured in the norm of L^2, which is that of the inverse Gram matrix.
  const Dense loads = multiply(b, false, shapes.leftCols(shapes.cols() - 1), false);
  TimeWeights weights;
  weights.of_records = shapes.rightCols(shapes.cols() - 1);
  weights.forces =
      divide(multiply(loads, false, loads, true) + penalty * penalty * step * to_dense(time.gram),
             loads)
          .transpose();
  return weights;
}

} // namespace splinewave::internal
