#pragma once

#include "solvers/sweep/cell_batches.h"
#include "solvers/sweep/implicit_rows.h"
#include "solvers/sweep/local_poles.h"

namespace splinewave::internal {

/// Zeros that are aligned like a MultiVector, and take memory only where they are used.
template <typename Number>
class NumberArray {
public:
  explicit NumberArray(std::size_t size = 0)
      : storage(size * sizeof(Number) / 8 + 1, size * sizeof(Number) / 8 + 1, 1) {}

  Number *data() { return reinterpret_cast<Number *>(storage.row()); }
  const Number *data() const { return reinterpret_cast<const Number *>(storage.row()); }
  Number &operator[](std::size_t i) { return data()[i]; }
  Number operator[](std::size_t i) const { return data()[i]; }

private:
  MultiVector storage;
};

/**
 * Damped leapfrog with a lumped mass, for all terms of an equation.
 *
 * Let d = u - u_last, and let C and P be the diagonals of the terms with the laws s and 1. With
 * W = M + step C / 2 + step^2 P / 4, a step is
 *
 *     W (d_next - d) = step^2 (f - K u - P u - terms with memory) - step C d.
 *
 * It keeps the momentum (W - step C) d / step^2 instead of d, so the cells subtract their forces
 * from it directly, and the update needs no third array. Thin cells are left to ImplicitRows,
 * and poles to LocalPoles.
 *
 * The kernel updates every row as it passes. What ghost and derived rows have gathered comes
 * later, and is added to the rows behind them, since the update is linear. Both exchanges overlap
 * with inner cells: the values of the last step arrive just before the rim of CellOrder, and its
 * forces leave just after it. So between steps only the owned values are valid. Arrays are indexed
 * by place, and forces are multiplied by unit(). All calls are collective.
 */
template <typename Number>
class Leapfrog {
public:
  /// The matrices of `splitting` must outlive this object.
  explicit Leapfrog(const Splitting &splitting);

  /// Must come first.
  void set_step(double step);
  double step_length() const { return tau; }
  double unit() const { return scale; }
  const CellBatches<Number> &batches() const { return cells; }

  /// Adds the force of a step, or a derivative of it at time 0, to the momentum.
  using AddForce = std::function<void(Number *momentum, unsigned int derivative)>;

  void start_from_rest();
  /**
   * Starts from `factor` times the state of a slab.
   *
   * Leapfrog at the phase theta a step solves the true equation at the frequency omega with
   * step omega / 2 = sin(theta / 2). Its centred difference is then cos(theta / 2) times the true
   * velocity. So the velocity is first multiplied by the series of that cosine,
   * 1 + step^2 s^2 / 8 - step^4 s^4 / 128 + ..., with `corrections` terms after the first. Each
   * takes a trial step, and so does the acceleration at the start.
   */
  void start(const SlabStart &state, double factor, const AddForce &add_force,
             unsigned int corrections);

  /// `force` and `record` are as in kernel::Step.
  void step(const Number *force = nullptr, Number *record = nullptr, bool add_to_record = false);

  /// The arguments of the kernel for a plain step.
  kernel::Step<Number> context();

  NumberArray<Number> value;
  /// A caller may add the forces of the next step.
  NumberArray<Number> momentum;

private:
  void find_neighbours();
  void clear_memory();
  void set_memory(const SlabStart &state, double factor);
  void set_state(const Number *new_value, const Number *increment);
  void send_momentum();
  void receive_momentum(Number *record);
  void send_values();
  void receive_values();
  void step_implicit_rows(Number *record);

  const SpatialMatrices &matrices;
  const Layout &layout;
  double scale;
  double tau = 0;
  CellBatches<Number> cells;
  ImplicitRows implicit;
  LocalPoles<Number> poles;
  std::vector<SparseForce> sparse;
  /// The stored rows behind the indices of each SparseForce.
  std::vector<std::vector<unsigned int>> sparse_rows;
  std::vector<double> mass;
  std::vector<double> spring_of_row;

  NumberArray<Number> gain;
  NumberArray<Number> keep;
  NumberArray<Number> spring;
  std::vector<unsigned char> damped;
  NumberArray<Number> memory;

  /// The owned rows that make up ghost and derived ones, on any rank.
  std::vector<unsigned int> sources;
  MultiVector exchange;
  Layout::Transfer transfer;
  std::vector<double> implicit_forces;
};

} // namespace splinewave::internal
