#pragma once

#include "solvers/accuracy/error_model.h"

#include <functional>

namespace splinewave::internal {

/// Of a function on (0, length).
struct Frequencies {
  double highest = 0;
  Spectrum spectrum = {};
};

/**
 * The highest frequency is that below which a function on (0, length) has 99.9% of its variance.
 * For a Ricker wavelet that is 2.3 times the peak frequency.
 *
 * It comes from the sine series of the function minus the line l between its end values, which
 * decays quickly even if the function does not vanish at the ends:
 *
 *     f(t) - l(t) = sum_k b_k sin(pi k t / length)
 *
 * 1. Sample f on n equal intervals, where n is a power of two from `least_samples` up.
 * 2. Take the b_k from the FFT of the odd extension of f - l.
 * 3. By Parseval's identity mode k has the mean square b_k^2 / 2. Find the highest K for which the
 *    modes from K up hold more than 0.1% of the variance of f.
 * 4. Double n and start again until n >= 8 K, which keeps aliasing small, or n = 2^20.
 *
 * The result is K / (2 length). A straight line has the frequency 0.
 *
 * The spectrum comes from the same sums. But the series of a function that is curved at an end
 * falls only as k^-3, though the function is smooth. So the part of a cubic is taken away if that
 * helps. The rest counts only as deep as its tail is seen to end, and is extended from there. A
 * tail that falls as 1 / k is that of a jump. No mesh resolves it, so it is cut short.
 */
Frequencies frequencies_of(const std::function<double(double)> &function, double length,
                           unsigned int least_samples);

} // namespace splinewave::internal
