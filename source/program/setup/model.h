#pragma once

#include "algebra/point_rows.h"
#include "io/data_files/gridded_model.h"
#include "io/output/checkpoint.h"
#include "io/parameters/parameters.h"
#include "program/console.h"

#include <splinewave/spacetime/slab.h>
#include <splinewave/spacetime/system_data.h>

namespace splinewave::internal {

/// What the mesh and the medium turned out to be.
struct ModelFacts {
  struct Interval {
    double least;
    double most;
  };

  std::uint64_t cells;
  std::uint64_t unknowns;
  /// In space.
  unsigned int degree;
  double volume;
  /// The corners of the bounding box.
  Position lower;
  Position upper;
  Interval wave_speed;
  Interval density;
  Interval damping;
  /// The time that a wave takes along the longest edge of a cell.
  Interval cell_crossing_time;
  /// As in Discretization::Statistics.
  std::uint64_t projected_cells;
  double layer_thickness;
  double cells_across_layer;
  Interval quality_factor;
  double quality_error;
  /// AdditionalData::medium_resolution.
  double medium_resolution;
  bool mesh_in_parts;
  /// The most receivers that the unknowns of one rank reach.
  std::uint64_t receivers_of_rank = 0;
};

/// One norm of the error, under its name in summary.json.
struct MeasuredError {
  std::string name;
  double error;
  /// The same norm of the exact solution.
  double exact;
  /// How far numerical derivatives may have moved `error`.
  double uncertainty;
};

/// What estimate_error() in solvers/accuracy/companion.h takes, without the mesh.
struct EstimateRequest {
  const SplineSpace &time;
  SolverSettings settings;
  std::vector<Position> receivers;
  std::vector<double> times;
  std::vector<double> traces;
  const SolverState &end;
  ModelFacts::Interval doubtful;
  std::function<void(double)> after_slab;
};

/**
 * All of a run that touches the mesh. Behind this interface are the dimension and deal.II, so the
 * rest of the program compiles once, and quickly. Every call that is not const is collective.
 */
class Model {
public:
  virtual ~Model() = default;

  virtual const ModelFacts &facts() const = 0;
  virtual SpatialOperator spatial_operator() const = 0;
  virtual SystemData discretize_data(std::size_t shot) = 0;
  virtual CheckpointUnknowns checkpoint_unknowns() = 0;
  /// At the center of the nearest cell.
  virtual double wave_speed_near(const Position &point) = 0;

  virtual std::shared_ptr<const PointWeights> receivers_of(std::size_t shot) = 0;
  /// This rank's piece of a VTU file, or nothing if it has no cells.
  virtual std::string snapshot(const Slab &slab, double time) = 0;

  virtual double estimate_error(EstimateRequest request) = 0;

  virtual const std::vector<GriddedModel> &grids() const = 0;
  /// Gradient::add(). Returns the derivatives by the signals of the shot's point sources, and then
  /// by Problem/Source signal if there is one.
  virtual std::vector<TimeFunction>
  add_to_gradient(Solver &run, std::size_t shot, const std::vector<double> &times,
                  const std::vector<std::vector<double>> &adjoint_source) = 0;
  /// Visits the derivatives by the wave speed and the density at each sample, and starts anew.
  virtual void
  take_gradient(const std::function<void(const Position &, double, double)> &visit) = 0;

  /// Without an exact solution these do nothing, and return nothing.
  virtual void add_errors(const Slab &slab) = 0;
  virtual std::vector<MeasuredError> errors() const = 0;
  virtual std::vector<double> error_sums() const = 0;
  virtual void resume_errors(const std::vector<double> &sums) = 0;
};

/// Builds the mesh, checks the medium and locates the receivers. `parameters` must outlive the
/// model. Collective.
std::unique_ptr<Model> make_model(const Parameters &parameters, MPI_Comm communicator,
                                  Console &console);

} // namespace splinewave::internal
