#include "base/rank_boxes.h"
#include "io/mesh/parts/moving_cells.h"

#include <algorithm>
#include <cmath>
#include <utility>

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
  Box box = no_box;
  for (const Position &point : points)
    extend(box, {point, point});
  return box;
}

Box reach_of(const CheckedMesh &mesh, const CheckedCell &cell) {
  const Box box = mesh.box_of(cell);
  return widened(box, touching * length_of(difference(box.high, box.low)));
}

/// The cells at the boundary of the other ranks that may meet one of this rank. Collective.
CheckedMesh foreign_boundary_cells(const CheckedMesh &mesh) {
  Box own = no_box;
  for (const CheckedCell &cell : mesh.cells)
    extend(own, mesh.owns(cell) ? reach_of(mesh, cell) : no_box);
  const RankBoxes boxes(mesh.communicator, own);
  return exchange_cells(mesh, [&](const CheckedCell &cell) {
    std::vector<int> ranks;
    if (*std::min_element(cell.boundary_ids.begin(), cell.boundary_ids.end()) != no_index)
      ranks = boxes.touching(reach_of(mesh, cell));
    ranks.erase(std::remove(ranks.begin(), ranks.end(), mesh.rank), ranks.end());
    return ranks;
  });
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
  /// The number of its cell.
  std::uint64_t cell;
  CellMap map;
  std::vector<Position> reference;
  std::vector<Position> points;
};

Star star_of(const CheckedMesh &mesh, const CheckedCell &cell, unsigned int face) {
  const Shape &shape = *cell.shape;
  const std::vector<unsigned int> corners = shape.corners_on(1U << face);
  Star star{cell.number, mesh.map_of(cell), {shape.centre(), mean_of(shape.nodes, corners)}, {}};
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
  const CheckedMesh foreign = foreign_boundary_cells(mesh);
  for (const CheckedMesh *part : {&std::as_const(mesh), &foreign})
    for (const CheckedCell &cell : part->cells)
      for (unsigned int face = 0; face < cell.shape->faces.size(); ++face)
        if (cell.boundary_ids[face] != no_index) {
          const std::vector<Position> &points =
              stars.emplace_back(star_of(*part, cell, face)).points;
          boxes.push_back(box_around({points.begin() + 1, points.end()}));
        }
  const BoxTree tree(boxes);
  Findings found;
  // Long slanted cells have boxes that all meet.
  double probes_left = 1e5 + 100. * mesh.cells.size();
  for (unsigned int index = 0; index < mesh.cells.size() && !found.overlap && probes_left > 0;
       ++index) {
    const CheckedCell &cell = mesh.cells[index];
    if (!mesh.owns(cell))
      continue;
    const CellMap map = mesh.map_of(cell);
    for (const unsigned int star : tree.touching(reach_of(mesh, cell))) {
      if (stars[star].cell != cell.number)
        probe(cell, map, stars[star], found);
      --probes_left;
    }
  }
  const char *const cure = "; Coherence or BooleanFragments joins them in Gmsh.";
  const auto first_of = [&](const std::optional<Position> &point) {
    return first_text(mesh.communicator, point ? position_text(*point, mesh.dimension) : "");
  };
  if (const std::string overlap = first_of(found.overlap); !overlap.empty())
    mesh.notices.push_back(message("Cells overlap at ", overlap,
                                   " without sharing their nodes, so waves do not pass between "
                                   "them, and a point there belongs to either",
                                   cure));
  else if (const std::string touch = first_of(found.touch); !touch.empty())
    mesh.notices.push_back(
        message("Cells touch at ", touch,
                " without sharing their nodes, so the faces between them are boundaries", cure));
  else if (on_any_rank(mesh.communicator, probes_left <= 0))
    mesh.notices.emplace_back("The cells are too long and slanted to search all of them for bodies "
                              "that are not joined.");
}

} // namespace splinewave::internal
