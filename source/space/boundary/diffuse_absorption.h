#pragma once

#include "time/rational.h"

namespace splinewave::internal {

/**
 * The share of a diffuse field that a wall of the admittance Y = a + i b absorbs. A plane wave at
 * the angle t is reflected with R = (cos t - Y) / (cos t + Y), and the mean of Paris (1928) is
 *
 *     int (1 - |R|^2) sin 2t dt = 8 a (1 - a ln(|1 + Y|^2 / |Y|^2)
 *                                        + ((a^2 - b^2) / b) atan(b / (a + |Y|^2))).
 *
 * It is largest for the real Y = 1 / 1.567, where it is 0.951.
 */
double diffuse_absorption(Complex admittance);

constexpr std::size_t most_bands = 40;

/**
 * A passive admittance with these diffuse coefficients at the ascending `omegas`.
 *
 * Equal coefficients give the smaller of the two real admittances that have them, which is the
 * harder wall. A real admittance that varies with the frequency would not be causal. So any other
 * is a sum of passive branches with weights that are not negative: a constant, a low pass, a high
 * pass, and resonators (s w / q) / (s^2 + s w / q + w^2) about half an octave apart.
 *
 * Between the bands the coefficients are interpolated on logarithmic scales, and beyond them they
 * stay. Damped Gauss-Newton steps from zero fit the weights, each by non-negative least squares.
 * The resonators are as broad as the data allow, since narrow ones ring.
 */
Rational admittance_for_absorption(const std::vector<double> &omegas,
                                   const std::vector<double> &coefficients);

} // namespace splinewave::internal
