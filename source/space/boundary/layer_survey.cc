#include "base/rank_boxes.h"
#include "space/cell_medium.h"

namespace splinewave::internal {

namespace {

constexpr const char *use_damping = "or use Layer = damping, which serves any shape";

/// The box around the nodes of each cell, which unlike its vertices follow the mapping.
template <int dim>
std::vector<Box> boxes_of_cells(const Space<dim> &space) {
  CellGeometry<dim> geometry = space.geometry(space.element.nodes);
  std::vector<dealii::Point<dim>> nodes(space.element.size());
  std::vector<Box> boxes;
  for (const Cell<dim> &cell : space.numbering.cells) {
    geometry.reinit(cell);
    for (unsigned int i = 0; i < nodes.size(); ++i)
      nodes[i] = geometry.point(i);
    boxes.push_back(box_of(dealii::BoundingBox<dim>(nodes)));
  }
  return boxes;
}

Box box_around(MPI_Comm communicator, const std::vector<Box> &boxes) {
  Box own = no_box;
  for (const Box &box : boxes)
    extend(own, box);
  return box_over(communicator, own);
}

bool lies_on_side(const Box &bounds, unsigned int side, const Position &x) {
  return distance_from_side(bounds, side, x) <=
         1e-6 * (bounds.high[side / 2] - bounds.low[side / 2]);
}

/// The sides that the absorbing faces of all ranks lie on.
template <int dim>
std::vector<unsigned int> absorbing_sides(const Space<dim> &space, const Box &bounds) {
  std::array<bool, 6> absorbs = {};
  collectively(space.communicator(), [&] {
    const FacePoints<dim> at(space, space.absorbing_faces, space.element.face_quadrature);
    for (std::size_t q = 0; q < at.points.size(); ++q) {
      const Position x = position_of<dim>(at.points[q]);
      unsigned int side = 0;
      while (side < 2 * dim &&
             !(std::abs(at.normals[q][side / 2]) > 0.999 && lies_on_side(bounds, side, x)))
        ++side;
      if (side == 2 * dim)
        throw InputError("Boundary/Layer",
                         message("a matched layer needs absorbing boundaries that are flat sides "
                                 "of the mesh's bounding box, and the one at ",
                                 position_text(x, dim), " is not; mesh a box along the axes, ",
                                 use_damping));
      absorbs[side] = true;
    }
  });
  std::vector<unsigned int> sides;
  for (unsigned int side = 0; side < 2 * dim; ++side)
    if (on_any_rank(space.communicator(), absorbs[side]))
      sides.push_back(side);
  return sides;
}

/// A layer spans the whole mesh, so it would swallow the echo of a wall that stands across it.
template <int dim>
void check_walls(const Space<dim> &space, const Box &bounds,
                 const std::vector<unsigned int> &sides) {
  std::vector<Face> walls;
  for (std::size_t index = 0; index < space.numbering.cells.size(); ++index) {
    const Cell<dim> &cell = space.numbering.cells[index];
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f) && space.data.absorbing.count(cell->face(f)->boundary_id()) == 0)
        walls.push_back({index, f});
  }
  const FacePoints<dim> at(space, walls, space.element.face_quadrature);
  for (std::size_t q = 0; q < at.points.size(); ++q)
    for (const unsigned int side : sides) {
      const Position x = position_of<dim>(at.points[q]);
      if (std::abs(at.normals[q][side / 2]) <= 0.5 ||
          distance_from_side(bounds, side, x) >= (1 - 1e-6) * space.data.absorbing_layer)
        continue;
      throw InputError(
          "Boundary/Layer",
          lies_on_side(bounds, side, x)
              ? message("the side ", side_text(bounds, side),
                        " is only partly absorbing, and not at ", position_text(x, dim),
                        "; let all of it absorb, ", use_damping)
              : message("the boundary at ", position_text(x, dim),
                        " stands across the matched layer of the side ", side_text(bounds, side),
                        "; move that side away, make the layer thinner, ", use_damping));
    }
}

/// Those of this rank.
template <int dim>
std::vector<MatchedLayer::Span> spans_of_cells(const Space<dim> &space, const Box &bounds,
                                               const std::vector<Box> &boxes, unsigned int side) {
  CellMedium<dim> medium(space);
  std::vector<MatchedLayer::Span> spans;
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    const double low = distance_from_side(bounds, side, boxes[index].low);
    const double high = distance_from_side(bounds, side, boxes[index].high);
    if (std::min(low, high) >= MatchedLayer::reach * space.data.absorbing_layer)
      continue;
    medium.sample(space.numbering.cells[index]);
    double speed = 0;
    for (unsigned int q = 0; q < space.element.quadrature.size(); ++q)
      speed = std::max(speed, medium.at(q).speed);
    spans.push_back(
        MatchedLayer::span_of_cell(bounds, side, boxes[index], speed, space.data.absorbing_layer));
  }
  return spans;
}

} // namespace

template <int dim>
MatchedLayer survey_matched_layer(const Space<dim> &space) {
  const MPI_Comm communicator = space.communicator();
  if (space.data.absorbing.empty())
    throw InputError("Boundary/Layer", "a matched layer has no absorbing boundary to lie along; "
                                       "list some under Absorbing");
  if (space.data.absorbing_layer == 0)
    throw InputError("Boundary/Absorbing layer",
                     "a matched layer needs a thickness; give it three cells or more");
  std::vector<Box> boxes;
  collectively(communicator, [&] { boxes = boxes_of_cells(space); });
  const Box bounds = box_around(communicator, boxes);
  const std::vector<unsigned int> sides = absorbing_sides(space, bounds);
  std::vector<MatchedLayer::Span> spans;
  collectively(communicator, [&] {
    for (const unsigned int side : sides)
      for (const MatchedLayer::Span &span : spans_of_cells(space, bounds, boxes, side))
        spans.push_back(span);
  });
  MatchedLayer layer(bounds, dim, space.data.absorbing_layer, space.data.layer_strength,
                     merged_over(communicator, spans, MatchedLayer::join),
                     !space.numbering.splines);
  collectively(communicator, [&] { check_walls(space, bounds, sides); });
  return layer;
}

template MatchedLayer survey_matched_layer(const Space<1> &);
template MatchedLayer survey_matched_layer(const Space<2> &);
template MatchedLayer survey_matched_layer(const Space<3> &);

} // namespace splinewave::internal
