#pragma once

#include "space/kernel/simd.h"

// Loops over the rows of an array. T is a Pack, or a double for a single column.
namespace splinewave::internal::kernel::SPLINEWAVE_SIMD {

template <typename T>
constexpr std::size_t columns_in = sizeof(T) / sizeof(double);

template <typename T>
SPLINEWAVE_INLINE void add_to(double *to, T value) {
  store(to, load<T>(to) + value);
}

template <typename T>
void sparse(const Sparse &matrix, const Product &p) {
  for (std::size_t row = 0; row < matrix.n_rows; ++row)
    if (matrix.start[row] < matrix.start[row + 1])
      for (std::size_t c = 0; c < p.width; c += columns_in<T>) {
        T sum = {};
        for (std::size_t k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
          sum += matrix.value[k] * load<T>(p.x + matrix.column[k] * p.width + c);
        add_to(p.dst + row * p.dst_stride + c, Factor<T>::of(p.shift, c)(sum));
      }
}

template <typename T>
void sparse_transposed(const Sparse matrix, const Product p) {
  for (std::size_t row = 0; row < matrix.n_rows; ++row)
    for (std::size_t c = 0; c < p.width; c += columns_in<T>) {
      const T x = Factor<T>::of(p.shift, c)(load<T>(p.x + row * p.width + c));
      for (std::size_t k = matrix.start[row], end = matrix.start[row + 1]; k < end; ++k)
        add_to(p.dst + matrix.column[k] * p.dst_stride + c, matrix.value[k] * x);
    }
}

template <typename T>
void diagonal(const double *entries, std::size_t n_rows, const Product p) {
  for (std::size_t row = 0; row < n_rows; ++row)
    for (std::size_t c = 0; c < p.width; c += columns_in<T>)
      add_to(p.dst + row * p.dst_stride + c,
             entries[row] * Factor<T>::of(p.shift, c)(load<T>(p.x + row * p.width + c)));
}

/// A tile of the output that stays in registers.
template <typename T, int rows, int packs>
void mix_tile(const Mix &m, std::size_t row, std::size_t column) {
  T sums[rows][packs] = {};
  const double *in = m.in + row * m.row_step;
  const double *matrix = m.matrix + column;
  for (std::size_t j = 0; j < m.depth; ++j, in += m.column_step, matrix += m.matrix_stride)
    for (int r = 0; r < rows; ++r)
      for (int k = 0; k < packs; ++k)
        sums[r][k] += in[r * m.row_step] * load<T>(matrix + k * columns_in<T>);
  double *const out = m.out + row * m.out_stride + column;
  const std::size_t stride = m.out_stride;
  const bool add = m.add;
  for (int r = 0; r < rows; ++r)
    for (int k = 0; k < packs; ++k) {
      double *const to = out + r * stride + k * columns_in<T>;
      store(to, add ? load<T>(to) + sums[r][k] : sums[r][k]);
    }
}

template <typename T, int rows>
void mix_rows(const Mix &m, std::size_t row) {
  std::size_t column = 0;
  for (; column + 2 * columns_in<T> <= m.width; column += 2 * columns_in<T>)
    mix_tile<T, rows, 2>(m, row, column);
  if (column < m.width)
    mix_tile<T, rows, 1>(m, row, column);
}

template <typename T>
void mix(const Mix &m) {
  constexpr int rows = lanes == 8 ? 8 : 4;
  std::size_t row = 0;
  for (; row + rows <= m.n_rows; row += rows)
    mix_rows<T, rows>(m, row);
  for (; row < m.n_rows; ++row)
    mix_rows<T, 1>(m, row);
}

template <typename T>
void relax(const Relaxation r) {
  for (std::size_t row = 0; row < r.n_rows; ++row)
    for (std::size_t c = 0; c < r.width; c += columns_in<T>) {
      const Factor<T> shift = Factor<T>::of(r.shift, c);
      T real = shift.real * r.mass[row] + r.stiffness[row];
      T imaginary = shift.imaginary * r.mass[row];
      if (r.damping != nullptr) {
        const Factor<T> damping = Factor<T>::of(r.damping_shift, c);
        real += damping.real * r.damping[row];
        imaginary += damping.imaginary * r.damping[row];
      }
      const T scale = load<T>(r.weight + c) / (real * real + imaginary * imaginary);
      const Factor<T> step = {-scale * real, scale * imaginary};
      const std::size_t i = row * r.width + c;
      const T minus_b = -load<T>(r.b + i);
      store(r.x + i, r.from_zero ? step(minus_b) : load<T>(r.x + i) + step(load<T>(r.defect + i)));
      store(r.defect + i, minus_b);
    }
}

inline double dot(const double *x, const double *y, std::size_t size) {
  Pack sums[4] = {};
  std::size_t i = 0;
  for (; i + 4 * lanes <= size; i += 4 * lanes)
    for (unsigned int k = 0; k < 4; ++k)
      sums[k] += load(x + i + k * lanes) * load(y + i + k * lanes);
  const Pack all = sums[0] + sums[1] + sums[2] + sums[3];
  double sum = 0;
  for (unsigned int lane = 0; lane < lanes; ++lane)
    sum += all[lane];
  for (; i < size; ++i)
    sum += x[i] * y[i];
  return sum;
}

inline void combine(double *z, double a, const double *x, double b, const double *y,
                    std::size_t size) {
  std::size_t i = 0;
  for (; i + lanes <= size; i += lanes)
    store(z + i, a * load(x + i) + b * load(y + i));
  for (; i < size; ++i)
    z[i] = a * x[i] + b * y[i];
}

} // namespace splinewave::internal::kernel::SPLINEWAVE_SIMD
