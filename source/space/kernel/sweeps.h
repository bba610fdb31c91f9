#pragma once

#include "space/kernel/simd.h"

// A sweep applies a one-dimensional matrix to every line of n values, `step` apart, in a cell of
// `size` values.
namespace splinewave::internal::kernel::SPLINEWAVE_SIMD {

/// A line of values as the sums and differences of its mirrored entries.
template <int n>
struct Line {
  static constexpr int n_even = (n + 1) / 2;
  static constexpr int n_odd = n / 2;
  Pack even[n_even];
  Pack odd[n_odd];

  SPLINEWAVE_INLINE static Line read(const Pack *from, int step) {
    Line line;
    for (int i = 0; i < n_odd; ++i) {
      line.even[i] = from[i * step] + from[(n - 1 - i) * step];
      line.odd[i] = from[i * step] - from[(n - 1 - i) * step];
    }
    if constexpr (n % 2 == 1)
      line.even[n_odd] = from[n_odd * step];
    return line;
  }

  template <bool add = false>
  SPLINEWAVE_INLINE void write(Pack *to, int step) const {
    for (int i = 0; i < n; ++i) {
      const int mirror = n - 1 - i;
      const Pack value = i == mirror  ? even[i]
                         : i < mirror ? even[i] + odd[i]
                                      : even[mirror] - odd[mirror];
      to[i * step] = add ? to[i * step] + value : value;
    }
  }

  template <int rows, int columns>
  SPLINEWAVE_INLINE static void multiply(Pack (&out)[rows], const double (&matrix)[5][5],
                                         const Pack (&in)[columns]) {
    for (int i = 0; i < rows; ++i) {
      out[i] = matrix[i][0] * in[0];
      for (int j = 1; j < columns; ++j)
        out[i] += matrix[i][j] * in[j];
    }
  }

  template <bool symmetric = true>
  SPLINEWAVE_INLINE Line times(const Folded &matrix) const {
    Line result;
    if constexpr (symmetric) {
      multiply(result.even, matrix.even, even);
      multiply(result.odd, matrix.odd, odd);
    } else {
      multiply(result.even, matrix.odd, odd);
      multiply(result.odd, matrix.even, even);
    }
    return result;
  }

  SPLINEWAVE_INLINE Line scaled(Pack factor) const {
    Line result;
    for (int i = 0; i < n_even; ++i)
      result.even[i] = factor * even[i];
    for (int i = 0; i < n_odd; ++i)
      result.odd[i] = factor * odd[i];
    return result;
  }

  SPLINEWAVE_INLINE Line plus(Pack factor, const Line &other) const {
    Line result;
    for (int i = 0; i < n_even; ++i)
      result.even[i] = even[i] + factor * other.even[i];
    for (int i = 0; i < n_odd; ++i)
      result.odd[i] = odd[i] + factor * other.odd[i];
    return result;
  }
};

template <int n, int step, bool symmetric, bool add>
[[gnu::noinline]] void sweep(Pack *out, const Folded &__restrict matrix, const Pack *in, int size) {
  for (int outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
    for (int i = outer; i < outer + step; ++i)
      Line<n>::read(in + i, step)
          .template times<symmetric>(matrix)
          .template write<add>(out + i, step);
}

/// Into the eigenvectors of one direction, whose even and odd factors stay apart, or back.
template <int n, int step, bool back>
[[gnu::noinline]] void sweep_modes(Pack *__restrict values, const Folded &__restrict matrix,
                                   int size) {
  constexpr int n_even = Line<n>::n_even;
  for (int outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
    for (Pack *first = values + outer; first < values + outer + step; ++first) {
      Line<n> line;
      if constexpr (back) {
        for (int i = 0; i < n; ++i)
          (i < n_even ? line.even[i] : line.odd[i - n_even]) = first[i * step];
        line.times(matrix).write(first, step);
      } else {
        line = Line<n>::read(first, step).times(matrix);
        for (int i = 0; i < n; ++i)
          first[i * step] = i < n_even ? line.even[i] : line.odd[i - n_even];
      }
    }
}

/// One direction of a box with consistent mass: v = M v + factor K u and, unless last, u = M u.
template <int n, int step, bool last>
[[gnu::noinline]] void sweep_box(Pack *__restrict v, Pack *__restrict u,
                                 const Shapes &__restrict shapes, Pack factor, int size) {
  for (int outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
    for (int i = outer; i < outer + step; ++i) {
      const Line<n> line = Line<n>::read(u + i, step);
      if constexpr (!last)
        line.times(shapes.mass).write(u + i, step);
      const Line<n> stiff = line.times(shapes.stiffness);
      Line<n>::read(v + i, step).times(shapes.mass).plus(factor, stiff).write(v + i, step);
    }
}

/// One direction of a box with lumped mass: v += factor K u, weighted across the line.
template <int n, int step, bool add>
[[gnu::noinline]] void sweep_lumped_box(Pack *__restrict v, const Pack *__restrict u,
                                        const Shapes &__restrict shapes, Pack factor, int size) {
  const double *weight = shapes.face_weights;
  for (int outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
    for (int i = outer; i < outer + step; ++i)
      Line<n>::read(u + i, step)
          .times(shapes.stiffness)
          .scaled(factor * *weight++)
          .template write<add>(v + i, step);
}

} // namespace splinewave::internal::kernel::SPLINEWAVE_SIMD
