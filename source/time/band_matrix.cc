#include "time/band_matrix.h"

#include <splinewave/error.h>

#include "base/assertion.h"

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

namespace splinewave::internal {

BandMatrix BandMatrix::plus(double factor, const BandMatrix &other) const {
  SPLINEWAVE_ASSERT(other.n == n && other.width == width);
  BandMatrix sum = *this;
  for (std::size_t i = 0; i < entries.size(); ++i)
    sum.entries[i] += factor * other.entries[i];
  return sum;
}

BandMatrix BandMatrix::times(double factor) const {
  return BandMatrix(n, width).plus(factor, *this);
}

BandMatrix BandMatrix::transposed() const {
  BandMatrix result(n, width);
  for (unsigned int i = 0; i < n; ++i)
    for (unsigned int j = first(i); j < last(i); ++j)
      result.at(j, i) = (*this)(i, j);
  return result;
}

BandMatrix BandMatrix::without_first() const {
  BandMatrix result(n - 1, width);
  for (unsigned int i = 0; i < result.n; ++i)
    for (unsigned int j = result.first(i); j < result.last(i); ++j)
      result.at(i, j) = (*this)(i + 1, j + 1);
  return result;
}

std::vector<double> BandMatrix::operator*(const std::vector<double> &x) const {
  SPLINEWAVE_ASSERT(x.size() == n);
  std::vector<double> product(n, 0.);
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = first(j); i < last(j); ++i)
      product[i] += entries[position(i, j)] * x[j];
  return product;
}

bool BandMatrix::is_positive_definite() const {
  std::vector<double> factor = entries;
  return LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'U', n, width, factor.data(), 2 * width + 1) == 0;
}

void BandMatrix::solve(std::vector<double> &columns) const {
  if (columns.empty())
    return;
  SPLINEWAVE_ASSERT(columns.size() % n == 0);
  // LAPACK wants `width` spare diagonals above the band for the fill that pivoting causes.
  const std::size_t stored = 2 * width + 1;
  const std::size_t leading = stored + width;
  std::vector<double> factors(leading * n, 0.);
  for (std::size_t j = 0; j < n; ++j)
    std::copy_n(&entries[j * stored], stored, &factors[j * leading + width]);
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_dgbsv_work(LAPACK_COL_MAJOR, n, width, width, columns.size() / n, factors.data(),
                         leading, pivots.data(), columns.data(), n) != 0)
    throw RunError("a banded matrix in time is singular");
}

void BandMatrix::solve_shifted(std::complex<double> factor, const BandMatrix &other,
                               std::vector<std::complex<double>> &columns) const {
  SPLINEWAVE_ASSERT(other.n == n && other.width == width && columns.size() % n == 0);
  const std::size_t stored = 2 * width + 1;
  const std::size_t leading = stored + width;
  std::vector<std::complex<double>> factors(leading * n);
  for (std::size_t j = 0; j < n; ++j)
    for (std::size_t k = 0; k < stored; ++k)
      factors[j * leading + width + k] =
          entries[j * stored + k] + factor * other.entries[j * stored + k];
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_zgbsv_work(LAPACK_COL_MAJOR, n, width, width, columns.size() / n, factors.data(),
                         leading, pivots.data(), columns.data(), n) != 0)
    throw RunError("a banded matrix in time is singular");
}

} // namespace splinewave::internal
