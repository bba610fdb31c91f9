#pragma once

#include "io/data_files/gridded_model.h"
#include "io/mesh/mesh.h"
#include "io/parameters/parameters.h"
#include "space/deal_ii_tools.h"

#include <splinewave/spacetime/wave_data.h>

/// The entries of a parameter file in the terms of the library. The results refer to the formulas
/// that they are made from, which must outlive them.
namespace splinewave::internal {

MeshSettings mesh_settings(const Parameters &parameters);

/// Reads the `grids`, and resolves the names of materials and boundaries. Collective.
template <int dim>
typename Discretization<dim>::AdditionalData
medium_and_boundaries(const Parameters &parameters, const Mesh<dim> &mesh, MPI_Comm communicator,
                      std::vector<GriddedModel> &grids);

template <int dim>
WaveData<dim> wave_data(const Parameters &parameters, std::size_t shot);

/// A constant becomes a number, for which the library has fast paths.
template <int dim>
Field<dim> to_field(const Formula &formula) {
  if (const auto constant = formula.constant())
    return *constant;
  return [&formula](const dealii::Point<dim> &x, double t) { return formula(position_of(x), t); };
}

} // namespace splinewave::internal
