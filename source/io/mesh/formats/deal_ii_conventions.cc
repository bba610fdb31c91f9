#include "io/mesh/formats/deal_ii_conventions.h"

#include <algorithm>

namespace splinewave::internal {
namespace {

/// `corners` has the digit of the old corner for each new one.
void renumber(FileMesh &mesh, ShapeKind kind, std::string_view corners) {
  for (FileElement &element : mesh.elements)
    if (element.shape->kind == kind && element.nodes.size() == corners.size()) {
      const std::vector<unsigned int> old = element.nodes;
      for (std::size_t corner = 0; corner < old.size(); ++corner)
        element.nodes[corner] = old[corners[corner] - '0'];
    }
}

void number_ends(FileMesh &mesh) {
  std::vector<unsigned int> uses(mesh.nodes.size());
  for (const FileElement &element : mesh.elements) {
    if (element.shape->dimension == 0 && !element.groups.empty())
      return;
    for (unsigned int end = 0; end < 2 && element.shape->dimension == 1; ++end)
      ++uses[element.nodes[end]];
  }
  for (std::size_t index = 0, count = mesh.elements.size(); index < count; ++index)
    for (unsigned int end = 0; end < 2 && mesh.elements[index].shape->dimension == 1; ++end)
      if (const unsigned int node = mesh.elements[index].nodes[end]; uses[node] == 1)
        mesh.elements.push_back({&shape_of(ShapeKind::point), 0, {node}, {end}});
}

} // namespace

void follow_deal_ii(FileMesh &mesh, DealIIFrame frame, unsigned int dimension) {
  if (dimension == 1)
    number_ends(mesh);
  // Each of these is a rotation, so that a cell is inverted only if it is so in the file.
  if (frame == DealIIFrame::ucd)
    renumber(mesh, ShapeKind::hexahedron, "45107623");
  if (frame == DealIIFrame::unv) {
    renumber(mesh, ShapeKind::quadrilateral, "1230");
    renumber(mesh, ShapeKind::hexahedron, "76543210");
  }
  if (std::all_of(mesh.elements.begin(), mesh.elements.end(), [&](const FileElement &element) {
        return element.shape->dimension < 3 ||
               map_through(mesh.nodes, element).orientation(element.shape->centre()) < 0;
      }))
    renumber(mesh, ShapeKind::hexahedron, "32107654");
}

} // namespace splinewave::internal
