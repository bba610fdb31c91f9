#pragma once

#include "algebra/tensor_cells.h"
#include "space/space.h"

namespace splinewave::internal {

/// The factors of u v and of the gradients at a point of the unit cell, without quadrature weight.
template <int dim>
struct Integrands {
  double mass = 0;
  dealii::Tensor<2, dim> stiffness;
};

/**
 * Gathers a mass and a stiffness matrix from the integrands of cells, and sorts each cell into the
 * summand that suits it:
 *
 *                   stiffness               consistent mass                     lumped mass
 *     M and K       box or general cells    in the same cells                   diagonal
 *     a Term        box or general cells    mass cells                          diagonal
 *     on simplices  sparse                  sparse                              diagonal
 *
 * A cell is a box if what it stores is constant and its stiffness tensor diagonal.
 */
template <int dim>
class CellSummands {
public:
  CellSummands(const Space<dim> &space, bool of_term);

  /// Takes the integrands at each quadrature point.
  void add(const unsigned int *rows, const std::vector<Integrands<dim>> &at);
  /// Whether all that this rank has added is zero.
  bool empty() const { return !has_mass && !has_stiffness; }

  bool holds_mass() const { return has_mass; }
  bool holds_stiffness() const { return has_stiffness; }
  /// Whether each cell that this rank has added is a box with a constant mass.
  bool has_even_boxes() const { return element.tensor && even; }

  /// The lumped mass on the owned rows, to which constrained nodes pass their share as in deal.II's
  /// step-48. Empty if there is none. Collective, and for one call.
  std::vector<double> take_diagonal();
  /// All other summands. For one call.
  Summands take_cells();

private:
  double weight(unsigned int q) const { return element.quadrature.weight(q); }
  void add_to(kernel::CellKind kind, const unsigned int *rows);
  void add_stiffness(const unsigned int *rows, const std::vector<Integrands<dim>> &at);
  void add_simplex(const unsigned int *rows, const std::vector<Integrands<dim>> &at);

  const Layout &layout;
  const ReferenceElement<dim> &element;
  bool of_term;
  bool has_mass = false;
  bool has_stiffness = false;
  bool even = true;
  std::vector<double> factors;
  /// By CellKind.
  std::array<std::unique_ptr<TensorCells>, 3> cells;
  /// On simplices: values and gradients as [point][node], and the entries.
  std::vector<std::pair<double, dealii::Tensor<1, dim>>> shapes;
  Entries mass_entries;
  Entries stiffness_entries;
  /// Has its rows once there is a lumped mass.
  MultiVector diagonal;
};

} // namespace splinewave::internal
