#pragma once

#include "space/space.h"

namespace splinewave::internal {

/**
 * The derivative of a sum of products a . A b by what each spatial matrix A integrates.
 *
 * A is linear in its integrands. So the derivative by that of the mass at a point is the weighted
 * sum of a b there, over the columns of both, and for the stiffness it is the same of their
 * gradients. Neither depends on the medium, which enters only in pull_back(), once for all slabs
 * and shots. Values and gradients come from sum factorisation, with the columns in the SIMD lanes.
 */
template <int dim>
class Correlations {
public:
  /// The upper triangle of a symmetric tensor.
  static constexpr unsigned int n_entries = dim * (dim + 1) / 2;

  /// Of one matrix, without quadrature weights.
  struct Sums {
    /// For each of its cells and each point. A lumped mass has one for each owned row instead.
    std::vector<double> mass;
    /// Those of entries off the diagonal hold both.
    std::vector<double> stiffness;
  };

  explicit Correlations(const Space<dim> &space);

  /// Both vectors are expanded. Rows that the matrix does not read may hold anything.
  void add_mass(const MultiVector &a, const MultiVector &b);
  void add_stiffness(const MultiVector &a, const MultiVector &b);
  void add_term(std::size_t term, const MultiVector &a, const MultiVector &b);

  const Space<dim> &space;
  /// Of M and K, and for each of Space::cell_terms. There a lumped mass has its Support::owned.
  Sums plain;
  std::vector<Sums> of_cell_terms;
  /// For each point of each of Space::face_terms.
  std::vector<std::vector<double>> of_face_terms;
  std::vector<FacePoints<dim>> face_points;

private:
  /// Without a list of `cells` it takes all. Either sum may be null.
  void add_cells(const std::vector<unsigned int> *cells, const MultiVector &a, const MultiVector &b,
                 double *mass, double *stiffness);
  /// Fills `fields` with the values of some columns at the points of a cell, and then maybe with
  /// their derivatives in each direction.
  void evaluate(std::vector<double> &fields, const MultiVector &x, const unsigned int *rows,
                std::size_t first, std::size_t width, bool with_slopes);
  void add_faces(std::size_t number, const MultiVector &a, const MultiVector &b);

  /// On a line, from the nodes to the points and from the points to the slopes there. On a simplex,
  /// the second has the slopes of all directions from the nodes.
  std::vector<double> to_points;
  std::vector<double> to_slopes;
  std::array<std::vector<double>, 3> work;
};

/// Told the derivatives by the wave speed and by the density at a point where they were sampled.
template <int dim>
using SampleVisitor =
    std::function<void(const dealii::Point<dim> &, dealii::types::material_id, double, double)>;

/// The chain rule from the integrands back to the samples of the medium. Collective.
template <int dim>
void pull_back(const Correlations<dim> &correlations, const SampleVisitor<dim> &visit);

} // namespace splinewave::internal
