#pragma once

#include "space/kernel/cell_access.h"
#include "space/kernel/sweeps.h"

namespace splinewave::internal::kernel::SPLINEWAVE_SIMD {

/// Sum factorisation on cells of n^dim nodes. `v` takes the mass term and then the result, and `u`
/// the argument of the stiffness term.
template <int dim, int n>
struct CellKernel {
  static constexpr int size = dim == 1 ? n : dim == 2 ? n * n : n * n * n;
  static constexpr int n_general = 1 + dim * (dim + 1) / 2;

  template <typename Access>
  [[gnu::noinline]] static void gather(Pack *__restrict to, Access access, const double *from,
                                       std::size_t stride) {
#pragma GCC unroll 2
    for (int i = 0; i < size; ++i)
      to[i] = from != nullptr ? access.read(from, stride, i) : Pack{};
  }

  template <typename Access>
  [[gnu::noinline]] static void scatter(const Pack *__restrict from, Access access, double *to,
                                        std::size_t stride) {
#pragma GCC unroll 2
    for (int i = 0; i < size; ++i)
      access.add(to, stride, i, from[i]);
  }

  static void in_all_directions(Pack *values, const Folded &matrix) {
    sweep<n, 1, true, false>(values, matrix, values, size);
    if constexpr (dim > 1)
      sweep<n, n, true, false>(values, matrix, values, size);
    if constexpr (dim > 2)
      sweep<n, n * n, true, false>(values, matrix, values, size);
  }

  template <typename Access>
  static void box(Pack *v, Pack *u, const Shapes &shapes, Access access, const Product &product) {
    Factor<> mass = access.shift(product.shift);
    mass.real *= access.factor(0);
    mass.imaginary *= access.factor(0);
    gather(u, access, product.y, product.width);
    if (product.x != product.y)
      gather(v, access, product.x, product.width);
    const Pack *const x = product.x != product.y ? v : u;
    for (int i = 0; i < size; ++i)
      v[i] = mass(x[i]);
    if constexpr (dim > 2)
      sweep_box<n, n * n, false>(v, u, shapes, access.factor(3), size);
    if constexpr (dim > 1)
      sweep_box<n, n, false>(v, u, shapes, access.factor(2), size);
    sweep_box<n, 1, true>(v, u, shapes, access.factor(1), size);
  }

  template <typename Access>
  static void lumped_box(Pack *v, Pack *u, const Shapes &shapes, Access access,
                         const Product &product) {
    gather(u, access, product.y, product.width);
    sweep_lumped_box<n, 1, false>(v, u, shapes, access.factor(1), size);
    if constexpr (dim > 1)
      sweep_lumped_box<n, n, true>(v, u, shapes, access.factor(2), size);
    if constexpr (dim > 2)
      sweep_lumped_box<n, n * n, true>(v, u, shapes, access.factor(3), size);
  }

  /// v = mass x - div(tensor grad u) in weak form, all at the quadrature points.
  template <typename Access>
  static void at_points(Pack *v, const Pack *x, const Pack *u, const Shapes &shapes, Access access,
                        Factor<> shift) {
    Pack gradient[dim][size];
    sweep<n, 1, false, false>(gradient[0], shapes.derivative, u, size);
    if constexpr (dim > 1)
      sweep<n, n, false, false>(gradient[1], shapes.derivative, u, size);
    if constexpr (dim > 2)
      sweep<n, n * n, false, false>(gradient[2], shapes.derivative, u, size);
#pragma GCC unroll 1
    for (int q = 0; q < size; ++q) {
      v[q] = access.factor(q * n_general) * shift(x[q]);
      Pack flux[dim] = {};
      for (int d = 0, entry = q * n_general + 1; d < dim; ++d)
        for (int e = d; e < dim; ++e, ++entry) {
          flux[d] += access.factor(entry) * gradient[e][q];
          if (e != d)
            flux[e] += access.factor(entry) * gradient[d][q];
        }
      for (int d = 0; d < dim; ++d)
        gradient[d][q] = flux[d];
    }
    sweep<n, 1, false, true>(v, shapes.derivative_transposed, gradient[0], size);
    if constexpr (dim > 1)
      sweep<n, n, false, true>(v, shapes.derivative_transposed, gradient[1], size);
    if constexpr (dim > 2)
      sweep<n, n * n, false, true>(v, shapes.derivative_transposed, gradient[2], size);
  }

  template <typename Access>
  static void general(Pack *v, Pack *u, const Cells &cells, Access access, const Product &product) {
    const Shapes &shapes = *cells.shapes;
    const bool has_mass = !cells.lumped && product.x != nullptr;
    const bool separate = has_mass && product.x != product.y;
    gather(u, access, product.y, product.width);
    if (!cells.lumped)
      in_all_directions(u, shapes.interpolation);
    if (separate) {
      gather(v, access, product.x, product.width);
      in_all_directions(v, shapes.interpolation);
    }
    at_points(v, separate ? v : u, u, shapes, access,
              has_mass ? access.shift(product.shift) : Factor<>{});
    if (!cells.lumped)
      in_all_directions(v, shapes.interpolation_transposed);
  }

  template <typename Access>
  static void mass(Pack *v, const Shapes &shapes, Access access, const Product &product) {
    const Factor<> shift = access.shift(product.shift);
    gather(v, access, product.x, product.width);
    in_all_directions(v, shapes.interpolation);
#pragma GCC unroll 1
    for (int q = 0; q < size; ++q)
      v[q] = access.factor(q) * shift(v[q]);
    in_all_directions(v, shapes.interpolation_transposed);
  }

  template <bool back>
  static void change_basis(Pack *v, const Folded &matrix) {
    sweep_modes<n, 1, back>(v, matrix, size);
    if constexpr (dim > 1)
      sweep_modes<n, n, back>(v, matrix, size);
    if constexpr (dim > 2)
      sweep_modes<n, n * n, back>(v, matrix, size);
  }

  /// Fast diagonalisation.
  template <typename Access>
  static void inverse(Pack *v, const Shapes &shapes, Access access, const Product &product) {
    const Factor<> shift = access.shift(product.shift);
    const Pack scale = access.shift({product.scale, product.scale}).real;
    const Pack imaginary = shift.imaginary * access.factor(0);
#pragma GCC unroll 2
    for (int i = 0; i < size; ++i)
      v[i] = access.factor(1 + dim + i) * access.read(product.x, product.width, i);
    change_basis<false>(v, shapes.to_modes);
#pragma GCC unroll 1
    for (int line = 0; line < size / n; ++line) {
      Pack across = shift.real * access.factor(0);
      for (int d = 1, rest = line; d < dim; ++d, rest /= n)
        across += shapes.eigenvalues[rest % n] * access.factor(1 + d);
      for (int i = 0; i < n; ++i) {
        const Pack real = across + shapes.eigenvalues[i] * access.factor(1);
        v[line * n + i] = Factor<>{real, -imaginary}(v[line * n + i]) *
                          (scale / (real * real + imaginary * imaginary));
      }
    }
    change_basis<true>(v, shapes.from_modes);
#pragma GCC unroll 2
    for (int i = 0; i < size; ++i)
      access.add(product.dst, product.dst_stride, i, access.factor(1 + dim + i) * v[i]);
  }

  template <typename Access>
  static void apply(const Cells &cells, Access access, const Product &product) {
    Pack u[size];
    Pack v[size];
    if (cells.kind == CellKind::inverse)
      return inverse(v, *cells.shapes, access, product);
    if (cells.kind == CellKind::general)
      general(v, u, cells, access, product);
    else if (cells.kind == CellKind::mass)
      mass(v, *cells.shapes, access, product);
    else if (cells.lumped)
      lumped_box(v, u, *cells.shapes, access, product);
    else
      box(v, u, *cells.shapes, access, product);
    scatter(v, access, product.dst, product.dst_stride);
  }

  static void run(const Cells &cells, const Product &product) {
    const std::size_t n_factors = cells.n_factors;
    const std::size_t step = product.width == 1 ? lanes : 1;
    for (std::size_t cell = cells.first; cell < cells.last; cell += step) {
      const std::size_t lane = cell % batch;
      const unsigned int *const rows = cells.rows + (cell - lane) * size + lane;
      const double *const factors = cells.factors + (cell - lane) * n_factors + lane;
      if (product.width == 1) {
        apply(cells, LanesOverCells{rows, factors}, product);
        continue;
      }
      for (std::size_t column = 0; column < product.width; column += lanes)
        apply(cells, LanesOverColumns{rows, factors, column}, product);
    }
  }
};

template <int n = 2>
void apply_cells(const Cells &cells, const Product &product) {
  if (cells.points != n) {
    if constexpr (n < max_points)
      apply_cells<n + 1>(cells, product);
  } else if (cells.dim == 1)
    CellKernel<1, n>::run(cells, product);
  else if (cells.dim == 2)
    CellKernel<2, n>::run(cells, product);
  else
    CellKernel<3, n>::run(cells, product);
}

} // namespace splinewave::internal::kernel::SPLINEWAVE_SIMD
