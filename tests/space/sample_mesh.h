#pragma once

#include <splinewave/splinewave.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <ostream>

namespace splinewave::testing {

enum class MeshKind { box, sheared, distorted, curved, hanging, periodic, simplex };

inline std::ostream &operator<<(std::ostream &out, MeshKind kind) {
  const char *const names[] = {"box",     "sheared",  "distorted", "curved",
                               "hanging", "periodic", "simplex"};
  return out << names[static_cast<int>(kind)];
}

/// A distributed mesh of the unit cube, or a ball if it is curved, with all that goes with it.
/// On a cube the boundary ids are those of deal.II's colouring. A periodic one is so in x.
template <int dim>
struct SampleMesh {
  using Data = typename Discretization<dim>::AdditionalData;
  using Matrix = dealii::TrilinosWrappers::SparseMatrix;

  SampleMesh(MeshKind kind, unsigned int cells, unsigned int degree);

  Discretization<dim> space(const Data &data = {}) const {
    return {*mapping, dofs, constraints, data};
  }

  /// M, C and K by FEValues, for the displacement form.
  std::array<Matrix, 3> assemble(const Data &data) const;

  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  std::unique_ptr<dealii::Mapping<dim>> mapping;
  dealii::DoFHandler<dim> dofs;
  dealii::AffineConstraints<double> constraints;
};

/// The published method, solved directly.
inline const SolverSettings one_slab = {Preconditioner::schur, SolverSettings::all};

inline LocalVector final_value(const Discretization<2> &space, const SplineSpace &time,
                               const WaveData<2> &data, const SolverSettings &settings) {
  return solve(space, time, data, settings).slabs().back().at(time.end());
}

/// The largest difference over all ranks, relative to the largest entry of `expected`.
double relative_difference(const LocalVector &found, const LocalVector &expected);

/// The entry that `work` is refused by.
std::string refusal(const std::function<void()> &work);

} // namespace splinewave::testing
