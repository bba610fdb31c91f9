#pragma once

#include "space/kernel/simd.h"

// The two ways to fill the SIMD lanes. Each points into the tables of one batch of cells.
namespace splinewave::internal::kernel::SPLINEWAVE_SIMD {

/// One cell, and a pack of neighbouring columns.
struct LanesOverColumns {
  const unsigned int *rows;
  const double *factors;
  std::size_t column;

  SPLINEWAVE_INLINE Pack factor(int i) const { return broadcast(factors[i * batch]); }
  SPLINEWAVE_INLINE Factor<> shift(const Shift &given) const { return Factor<>::of(given, column); }

  SPLINEWAVE_INLINE Pack read(const double *array, std::size_t stride, int node) const {
    return load(array + column + rows[node * batch] * stride);
  }

  SPLINEWAVE_INLINE void add(double *array, std::size_t stride, int node, Pack value) const {
    double *const to = array + column + rows[node * batch] * stride;
    store(to, load(to) + value);
  }
};

/// One column, and a pack of neighbouring cells.
struct LanesOverCells {
  const unsigned int *rows;
  const double *factors;

  SPLINEWAVE_INLINE Pack factor(int i) const { return load(factors + i * batch); }
  SPLINEWAVE_INLINE Factor<> shift(const Shift &given) const {
    return {broadcast(Factor<double>::of(given, 0).real), Pack{}};
  }

  SPLINEWAVE_INLINE Pack read(const double *array, std::size_t, int node) const {
    Pack value = {};
    for (unsigned int lane = 0; lane < lanes; ++lane)
      value[lane] = array[rows[node * batch + lane]];
    return value;
  }

  SPLINEWAVE_INLINE void add(double *array, std::size_t, int node, Pack value) const {
    for (unsigned int lane = 0; lane < lanes; ++lane)
      array[rows[node * batch + lane]] += value[lane];
  }
};

} // namespace splinewave::internal::kernel::SPLINEWAVE_SIMD
