#pragma once

#include <algorithm>
#include <complex>
#include <vector>

namespace splinewave::internal {

/// A square matrix with `bandwidth` diagonals on each side of the main one.
class BandMatrix {
public:
  BandMatrix(unsigned int size, unsigned int bandwidth)
      : n(size), width(bandwidth), entries(std::size_t{size} * (2 * bandwidth + 1), 0.) {}

  unsigned int size() const { return n; }
  unsigned int bandwidth() const { return width; }

  /// Row or column `i` has entries from `first(i)` to just before `last(i)`.
  unsigned int first(unsigned int i) const { return i > width ? i - width : 0; }
  unsigned int last(unsigned int i) const { return std::min(n, i + width + 1); }

  /// An entry inside the band.
  double &at(unsigned int row, unsigned int column) { return entries[position(row, column)]; }
  /// Any entry.
  double operator()(unsigned int row, unsigned int column) const {
    return column >= first(row) && column < last(row) ? entries[position(row, column)] : 0.;
  }

  /// This matrix plus `factor` times one of the same shape.
  BandMatrix plus(double factor, const BandMatrix &other) const;
  BandMatrix times(double factor) const;
  BandMatrix transposed() const;
  /// The matrix without row 0 and column 0.
  BandMatrix without_first() const;

  std::vector<double> operator*(const std::vector<double> &x) const;

  /// Whether a symmetric matrix has a Cholesky factor.
  bool is_positive_definite() const;

  /// Solves by LU with pivoting, in place. `columns` holds right-hand sides one after the other.
  void solve(std::vector<double> &columns) const;
  /// The same for this matrix plus `factor` times one of the same shape.
  void solve_shifted(std::complex<double> factor, const BandMatrix &other,
                     std::vector<std::complex<double>> &columns) const;

private:
  std::size_t position(unsigned int row, unsigned int column) const {
    return std::size_t{column} * (2 * width + 1) + width + row - column;
  }

  unsigned int n;
  unsigned int width;
  std::vector<double> entries;
};

} // namespace splinewave::internal
