#pragma once

#include "algebra/spatial_matrices.h"
#include "space/boundary/absorbing_layer.h"
#include "space/boundary/matched_layer.h"
#include "space/numbering.h"

namespace splinewave::internal {

/// A face of one of the cells in a Numbering.
struct Face {
  std::size_t cell;
  unsigned int number;
};

/// The cells of this rank that add to the term with a law.
struct CellTerm {
  Law law;
  std::vector<unsigned int> cells;
  bool has_mass;
  bool has_stiffness;
};

/// Faces that add their mass matrix to the term with a law. It has a factor at each point, which
/// goes as sqrt(m k).
struct FaceTerm {
  Law law;
  const std::vector<Face> &faces;
  std::vector<double> factors;
};

/// What stands behind a Discretization. The functions below build it and work on it.
template <int dim>
class Space {
public:
  using Data = typename Discretization<dim>::AdditionalData;

  /// Collective. `own_dofs` keeps a DoFHandler alive that no caller holds. A level of multigrid
  /// takes the matched layer and the list of terms from the `finer` one.
  Space(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::AffineConstraints<double> &constraints, const Data &data,
        std::shared_ptr<const dealii::DoFHandler<dim>> own_dofs = nullptr,
        const Space *finer = nullptr);

  const Layout &layout() const { return matrices->layout; }
  MPI_Comm communicator() const { return layout().communicator(); }
  CellGeometry<dim> geometry(const dealii::Quadrature<dim> &at) const {
    return {mapping, at, element.fe.reference_cell()};
  }

  const std::shared_ptr<const dealii::DoFHandler<dim>> own_dofs;
  const dealii::Mapping<dim> &mapping;
  const dealii::DoFHandler<dim> &dof_handler;
  const Data data;
  const ReferenceElement<dim> element;
  Numbering<dim> numbering;
  std::unique_ptr<SpatialMatrices> matrices;
  typename Discretization<dim>::Statistics statistics;
  std::vector<Face> neumann_faces;
  std::vector<Face> absorbing_faces;
  std::map<dealii::types::boundary_id, std::vector<Face>> wall_faces;
  /// Where the further terms come from, for their derivatives by the medium.
  std::vector<CellTerm> cell_terms;
  std::vector<FaceTerm> face_terms;
  std::optional<AbsorbingLayer> damping_layer;
  std::optional<MatchedLayer> matched_layer;
  /// The owned rows that follow the Dirichlet value, ascending.
  std::vector<unsigned int> dirichlet_rows;
  /// For vectors of the DoFHandler. Built on first use.
  mutable std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
};

/// The quadrature points of some faces.
template <int dim>
struct FacePoints {
  FacePoints(const Space<dim> &space, const std::vector<Face> &faces,
             const dealii::Quadrature<dim - 1> &rule);

  /// The mass matrix of the faces on the stored rows, with a factor at each point.
  SparseRows mass(const std::vector<double> &factors, std::size_t n_stored) const;
  /// sqrt(m k) at each point, if these are its faces.
  std::vector<double> impedances(const Space<dim> &space, const std::vector<Face> &faces) const;

  unsigned int per_face;
  std::vector<dealii::Point<dim>> points;
  std::vector<double> weights;
  std::vector<dealii::Tensor<1, dim>> normals;
  /// The value of each stored row's basis function, one matrix row a point. With a lumped mass, a
  /// point belongs to its nearest node alone.
  SparseRows values;
};

/// Adds a FaceTerm, whose faces have the points `at`, to the matrices and to the list.
template <int dim>
void add_face_term(Space<dim> &space, const FacePoints<dim> &at, FaceTerm term) {
  space.matrices->term(term.law).push_back(
      sparse_summand(at.mass(term.factors, space.layout().n_stored()), {}));
  space.face_terms.push_back(std::move(term));
}

/// Sorts the boundary faces by their condition, and fixes the Dirichlet rows. Collective.
template <int dim>
void classify_boundary(Space<dim> &space);

/// Adds the absorbing boundaries to C, and returns the damping layer along them if any. Collective.
template <int dim>
std::optional<AbsorbingLayer> add_absorbing_boundary(Space<dim> &space);

/// Adds the terms of the walls with an impedance. The matched layer must be known. Collective.
template <int dim>
void add_walls(Space<dim> &space);

/// Fits a matched layer to the mesh and the medium, or refuses it. Collective.
template <int dim>
MatchedLayer survey_matched_layer(const Space<dim> &space);

/// Adds the cells to M, K and the further terms, and takes the statistics. Collective.
template <int dim>
void add_cells(Space<dim> &space);

/// The same kind of element at another degree, on the same mesh. Collective.
template <int dim>
std::shared_ptr<const dealii::DoFHandler<dim>> dofs_of_degree(const Space<dim> &space,
                                                              unsigned int degree);

/// Those of hanging nodes, and of periodic faces in their standard orientation.
template <int dim>
dealii::AffineConstraints<double> constraints_of(const dealii::DoFHandler<dim> &dofs);

/// The same problem at half the degree. Collective.
template <int dim>
Coarsening lower_degree(const Space<dim> &space);

} // namespace splinewave::internal
