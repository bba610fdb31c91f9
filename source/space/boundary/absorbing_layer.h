#pragma once

#include "base/box_tree.h"

#include <mpi.h>

namespace splinewave::internal {

/**
 * Damping that grows towards the absorbing boundaries: sigma = strength (c / L) s^2, where s runs
 * from 0 at the distance L to 1 on the boundary. A wave that crosses the layer and returns keeps
 * exp(-strength / 3) of its amplitude. More strength reflects more from the layer itself.
 */
class AbsorbingLayer {
public:
  struct Face {
    Box bounds;
    Position centre;
    Position normal;
  };

  /// Takes the absorbing faces of this rank, and serves the points in the box `served`. It keeps
  /// only the faces within the thickness of that. Collective.
  AbsorbingLayer(MPI_Comm communicator, const std::vector<Face> &own_faces, const Box &served,
                 double thickness);

  bool reaches(const Position &centre, double radius) const;
  double damping(const Position &x, double wave_speed) const;

private:
  static constexpr double strength = 16;

  double distance(const Position &x) const;

  double thickness;
  std::vector<Face> faces;
  BoxTree tree;
};

} // namespace splinewave::internal
