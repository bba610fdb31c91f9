#include "space/boundary/absorbing_layer.h"

#include "base/rank_boxes.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace splinewave::internal {

namespace {

std::vector<Box> bounds_of(const std::vector<AbsorbingLayer::Face> &faces) {
  std::vector<Box> boxes(faces.size());
  std::transform(faces.begin(), faces.end(), boxes.begin(), [](auto &face) { return face.bounds; });
  return boxes;
}

std::vector<AbsorbingLayer::Face>
faces_near(MPI_Comm communicator, const std::vector<AbsorbingLayer::Face> &own, const Box &box) {
  const RankBoxes boxes(communicator, box);
  Mail mail(communicator);
  for (const AbsorbingLayer::Face &face : own)
    for (const int rank : boxes.touching(face.bounds))
      mail.to(rank) << face;
  std::vector<AbsorbingLayer::Face> faces;
  mail.deliver([&](Letter &letter, int) { letter >> faces.emplace_back(); });
  return faces;
}

} // namespace

AbsorbingLayer::AbsorbingLayer(MPI_Comm communicator, const std::vector<Face> &own_faces,
                               const Box &served, double thickness)
    : thickness(thickness), faces(faces_near(communicator, own_faces, widened(served, thickness))),
      tree(bounds_of(faces)) {}

/// A face is no nearer than its bounding box, nor than its plane. The larger of the two is exact
/// for faces along the axes, and in front of any flat face.
double AbsorbingLayer::distance(const Position &x) const {
  double least = std::numeric_limits<double>::infinity();
  for (const unsigned int i : tree.nearest(x, 4)) {
    const Face &face = faces[i];
    double box_squared = 0;
    double plane = 0;
    for (unsigned int d = 0; d < 3; ++d) {
      const double gap = x[d] - std::clamp(x[d], face.bounds.low[d], face.bounds.high[d]);
      box_squared += gap * gap;
      plane += face.normal[d] * (x[d] - face.centre[d]);
    }
    least = std::min(least, std::max(std::sqrt(box_squared), std::abs(plane)));
  }
  return least;
}

bool AbsorbingLayer::reaches(const Position &centre, double radius) const {
  return distance(centre) < thickness + radius;
}

double AbsorbingLayer::damping(const Position &x, double wave_speed) const {
  const double depth = std::max(0., 1 - distance(x) / thickness);
  return strength * wave_speed / thickness * depth * depth;
}

} // namespace splinewave::internal
