#pragma once

#include "program/setup/problem.h"

namespace splinewave::internal {

/// The mesh of a parameter file with its medium, refined for the waves as the section Mesh asks.
template <int dim>
class WaveMesh {
public:
  /// `parameters` must outlive this object. Collective, as are refine_once(), balance() and
  /// cell_near().
  WaveMesh(const Parameters &parameters, MPI_Comm communicator);

  /// What the probes of a cell show.
  struct Sample {
    double longest_edge;
    Range wave_speed;
    double damping;
  };
  Sample sample(const dealii::CellAccessor<dim> &cell) const;

  /// Refines the cells that a wave takes longer to cross, and tells whether there were any.
  bool refine_once(double crossing_time);

  /// Spreads the cells over the ranks by what they will cost the solver.
  void balance();
  /// The centre and the material of the cell whose centre is nearest. Among equally near cells the
  /// fastest counts, so that the partition does not matter.
  std::pair<Position, dealii::types::material_id> cell_near(const Position &point) const;
  /// It is infinite where the medium is undefined.
  double wave_speed(const Position &point, dealii::types::material_id material) const;

  const Parameters &parameters;
  const MPI_Comm communicator;
  Mesh<dim> mesh;
  std::vector<GriddedModel> grids;
  typename Discretization<dim>::AdditionalData medium;

private:
  void refine_around_sources();
  void refine_layer();
  /// Of the mesh's bounding box, numbered as in distance_from_side().
  std::vector<unsigned int> absorbing_sides() const;
};

} // namespace splinewave::internal
