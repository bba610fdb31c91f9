#include "base/box_tree.h"
#include "io/mesh/checked_mesh.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Depths in a cell, as heights on its reference cell.
constexpr double touching = 1e-4;
constexpr double overlapping = 1e-2;

Position between(const Position &from, const Position &to, double share) {
  return {from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]),
          from[2] + share * (to[2] - from[2])};
}

Box box_around(const std::vector<Position> &points) {
  Box box{points[0], points[0]};
  for (const Position &point : points)
    for (unsigned int axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], point[axis]);
      box.high[axis] = std::max(box.high[axis], point[axis]);
    }
  return box;
}

/// The least height of a point over the faces of a shape, and that face.
std::pair<double, unsigned int> depth_in(const Shape &shape, const Position &reference) {
  std::pair<double, unsigned int> least{HUGE_VAL, 0};
  for (unsigned int face = 0; face < shape.faces.size(); ++face)
    least = std::min(least, {shape.height(face, reference), face});
  return least;
}

/// The share of the way between two points at which the depth is largest. The depth is the least of
/// linear functions, so that is at an end, or where two of them cross.
std::pair<double, double> deepest_between(const Shape &shape, const Position &from,
                                          const Position &to) {
  std::pair<double, double> best =
      std::max(std::pair{depth_in(shape, from).first, 0.}, {depth_in(shape, to).first, 1.});
  for (unsigned int a = 0; a < shape.faces.size(); ++a)
    for (unsigned int b = 0; b < a; ++b) {
      const double start = shape.height(a, from) - shape.height(b, from);
      const double end = shape.height(a, to) - shape.height(b, to);
      if (const double share = start / (start - end); start * end < 0)
        best = std::max(best, {depth_in(shape, between(from, to, share)).first, share});
    }
  return best;
}

/// A boundary face, by points on its cell's reference cell and in space: the centre of the cell,
/// that of the face, and one just inside each corner of the face.
struct Star {
  unsigned int cell;
  CellMap map;
  std::vector<Position> reference;
  std::vector<Position> points;
};

Star star_of(const CheckedMesh &mesh, unsigned int cell, unsigned int face) {
  const Shape &shape = *mesh.cells[cell].shape;
  const std::vector<unsigned int> corners = shape.corners_on(1U << face);
  Star star{
      cell, mesh.map_of(mesh.cells[cell]), {shape.centre(), mean_of(shape.nodes, corners)}, {}};
  for (const unsigned int corner : corners)
    star.reference.push_back(between(shape.nodes[corner], star.reference[1], 0.1));
  for (const Position &reference : star.reference)
    star.points.push_back(star.map(reference));
  return star;
}

struct Findings {
  std::optional<Position> touch;
  std::optional<Position> overlap;
};

void probe(const CheckedCell &cell, const CellMap &map, const Star &star, Findings &found) {
  std::vector<Position> guesses;
  for (const Position &point : star.points)
    guesses.push_back(*map.inverse(point, 1));
  for (std::size_t ray = 0; ray < guesses.size(); ++ray) {
    // The first two points stand for themselves, and the others for their way from the second.
    const std::size_t start = std::min<std::size_t>(ray, 1);
    const auto [guess, share] = deepest_between(*cell.shape, guesses[start], guesses[ray]);
    if (!(guess > (map.order() > 1 ? -0.5 : cell.shape->is_simplex() ? -touching : -0.2)))
      continue;
    const Position point = star.map(between(star.reference[start], star.reference[ray], share));
    const std::optional<Position> reference = map.inverse(point, 12);
    if (!reference)
      continue;
    const auto [depth, face] = depth_in(*cell.shape, *reference);
    if (depth > overlapping)
      found.overlap = point;
    else if (depth > -touching && cell.boundary_ids[face] != no_index && !found.touch)
      found.touch = point;
  }
}

} // namespace

/**
 * Where bodies overlap or touch, the boundary of one lies in or on a cell of the other.
 *
 * 1. Each boundary face is a star of rays, from its centre nearly to its corners. The centre of its
 *    cell goes with it, for bodies that coincide.
 * 2. A tree of the stars' boxes gives those near each cell.
 * 3. The cell's tangent map takes a ray to the reference cell, where its deepest point is found.
 * 4. The cell's true map gives the depth of that point. So no curved cell raises a false alarm.
 */
void notice_unjoined_cells(CheckedMesh &mesh) {
  std::vector<Star> stars;
  std::vector<Box> boxes;
  for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned int face = 0; face < mesh.cells[cell].shape->faces.size(); ++face)
      if (mesh.cells[cell].boundary_ids[face] != no_index) {
        const std::vector<Position> &points = stars.emplace_back(star_of(mesh, cell, face)).points;
        boxes.push_back(box_around({points.begin() + 1, points.end()}));
      }
  const BoxTree tree(boxes);
  Findings found;
  // Long slanted cells have boxes that all meet.
  double probes_left = 1e5 + 100. * mesh.cells.size();
  for (unsigned int index = 0; index < mesh.cells.size() && !found.overlap && probes_left > 0;
       ++index) {
    const CheckedCell &cell = mesh.cells[index];
    std::vector<Position> nodes;
    for (const unsigned int node : cell.nodes)
      nodes.push_back(mesh.nodes[node]);
    const Box box = box_around(nodes);
    const CellMap map(*cell.shape, std::move(nodes));
    for (const unsigned int star :
         tree.touching(widened(box, touching * length_of(difference(box.high, box.low))))) {
      if (stars[star].cell != index)
        probe(cell, map, stars[star], found);
      --probes_left;
    }
  }
  const char *const cure = "; Coherence or BooleanFragments joins them in Gmsh.";
  if (found.overlap)
    mesh.notices.push_back(message("Cells overlap at ",
                                   position_text(*found.overlap, mesh.dimension),
                                   " without sharing their nodes, so waves do not pass between "
                                   "them, and a point there belongs to either",
                                   cure));
  else if (found.touch)
    mesh.notices.push_back(
        message("Cells touch at ", position_text(*found.touch, mesh.dimension),
                " without sharing their nodes, so the faces between them are boundaries", cure));
  else if (probes_left <= 0)
    mesh.notices.emplace_back("The cells are too long and slanted to search all of them for bodies "
                              "that are not joined.");
}

} // namespace splinewave::internal
