#pragma once

#include "program/setup/bandwidth.h"

#include <mpi.h>

namespace splinewave::internal {

/// A look at the mesh and the medium before any operator is built. All calls are collective.
class Survey {
public:
  /// What refinement to a crossing time would leave.
  struct Forecast {
    double cells;
    /// Times in which a wave passes the longest edge of a cell. The errors are those of a mesh with
    /// the typical one throughout: a mean of high powers over the volume, and near the longest.
    double typical_crossing;
    double shortest_crossing;
  };

  virtual ~Survey() = default;

  virtual Forecast forecast(double crossing_time) const = 0;
  /// Refines a mesh of few cells towards a crossing time, so that forecasts see more of the medium.
  virtual void look_closer(double crossing_time) = 0;

  Surroundings surroundings;
  double slowest_speed = 0;
  double strongest_damping = 0;
  /// AdditionalData::medium_resolution.
  double medium_resolution = 0;
};

/// `parameters` must outlive the survey.
std::unique_ptr<Survey> make_survey(const Parameters &parameters, MPI_Comm communicator);

} // namespace splinewave::internal
