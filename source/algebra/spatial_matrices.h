#pragma once

#include "algebra/layout.h"
#include "algebra/term.h"

#include <functional>

namespace splinewave::internal {

class SpatialMatrices;
struct TensorBasis;

/// A smaller space for multigrid.
struct Coarsening {
  std::shared_ptr<const SpatialMatrices> matrices;
  /// From the stored rows of the smaller space to the owned rows of the larger.
  SparseRows prolongation;
};

/// The factors of one spatial problem: mass M + K + the sum of terms[j] times the matrix of term j.
template <typename Factor>
struct Combination {
  Factor mass;
  std::vector<Factor> terms = {};
};

/// The diagonals on the owned rows. Next to derived rows they are estimates.
struct Diagonals {
  std::vector<double> mass;
  std::vector<double> stiffness;
  /// For each term, on its Support::owned.
  std::vector<std::vector<double>> terms;
};

/// The rows that the matrix of a term touches, ascending.
struct Support {
  /// Of this rank's summands, on the stored rows.
  std::vector<unsigned int> stored;
  /// Of the summands of all ranks, on the owned rows.
  std::vector<unsigned int> owned;
};

/**
 * The spatial matrices of the equation that algebra/term.h lists, as sums of the summands on all
 * ranks. Products are collective, and treat fixed rows like any other.
 */
class SpatialMatrices {
public:
  explicit SpatialMatrices(Layout given) : layout(std::move(given)) {}

  /// The summands of the term with this law, which is added if it is new. All ranks must add the
  /// same terms in the same order, and before the first product.
  Summands &term(const Law &law);
  /// The place of that term in the list, or the list's length.
  std::size_t number_of(const Law &law) const;

  /// dst += M x + K y, for those that are not null.
  void add(MultiVector &dst, const MultiVector *x, const MultiVector *y) const;
  /// dst += the matrix of a term times x.
  void add(MultiVector &dst, const Term &term, const MultiVector &x) const;
  /// dst += K x, with the terms whose law is 1 too: all that stores potential energy.
  void add_restoring(MultiVector &dst, const MultiVector &x) const;
  /// dst += a combination times x, with factors for each column.
  void add(MultiVector &dst, const Combination<Shifts> &factors, const MultiVector &x) const;

  /// These two are computed on first use, which is collective.
  const Diagonals &diagonals() const;
  const std::vector<Support> &supports() const;
  /// The diagonal of a combination on the owned rows. Collective.
  template <typename Factor>
  std::vector<Factor> diagonal(const Combination<Factor> &factors, Factor of_stiffness = 1) const;
  /// The largest ratio of the diagonals of K and M on a row with an equation.
  double stiffness_to_mass() const;

  Layout layout;
  /// Of M and K.
  Summands summands;
  /// The sigma in the law of M.
  double uniform_damping = 0;
  std::vector<Term> terms;
  /// Whether the medium itself absorbs, by damping or a Q.
  bool lossy = false;
  /// Whether M is diagonal, and if so its entries.
  bool lumped = false;
  std::vector<double> lumped_mass;

  /// The basis of the cells, on every rank, if they are tensor products with Lagrange unknowns.
  const TensorBasis *tensor_basis = nullptr;

  /// Whether, on every rank, each cell is a box with a constant medium and no row is derived.
  bool even_boxes = false;

  /// What the cost model needs to know of the mesh.
  unsigned int dimension = 3;
  double entries_per_row = 27;
  /// False if Jacobi steps and scalar aggregation are known or likely to work badly.
  bool suits_multigrid = true;
  /// Whether some quadrilateral or hexahedron has a corner far from a right angle.
  bool skewed = false;
  /// Builds the space of a lower degree on the same mesh, if there is one.
  std::function<Coarsening()> lower_degree;

private:
  void find_diagonals() const;

  mutable std::unique_ptr<Diagonals> known_diagonals;
  mutable std::vector<Support> known_supports;
  mutable MultiVector shifted;
};

} // namespace splinewave::internal
