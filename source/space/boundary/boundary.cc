#include <splinewave/error.h>

#include "base/collective.h"
#include "base/message.h"
#include "space/point_search.h"

namespace splinewave::internal {

using namespace dealii;

namespace {

template <int dim>
std::size_t count_derived(const Space<dim> &space, const Face &face) {
  const Layout &layout = space.layout();
  const unsigned int *const rows = space.numbering.rows(face.cell);
  std::size_t count = 0;
  for (const unsigned int node : space.element.face_nodes[face.number])
    if (rows[node] >= layout.n_shared()) {
      const std::size_t i = rows[node] - layout.n_shared();
      count += layout.derived.start[i] < layout.derived.start[i + 1] ? 1 : 0;
    }
  return count;
}

/// Catches constraints that would give a wrong result without a word.
template <int dim>
void check_constraints(const Space<dim> &space, const Face &face, bool dirichlet) {
  const Cell<dim> &cell = space.numbering.cells[face.cell];
  if (space.numbering.splines || space.numbering.has_zero_constraints)
    return;
  if (dim > 1 && !cell->at_boundary(face.number) && cell->neighbor_is_coarser(face.number) &&
      count_derived(space, face) == 0)
    throw InputError("constraints", "the mesh has hanging nodes that they leave free; call "
                                    "DoFTools::make_hanging_node_constraints");
  if (dirichlet && count_derived(space, face) == space.element.face_nodes[face.number].size())
    throw InputError("constraints",
                     message("they tie up boundary ", cell->face(face.number)->boundary_id(),
                             "; if it is periodic, call Triangulation::add_periodicity"));
}

void check_ids(MPI_Comm communicator, const std::set<types::boundary_id> &listed,
               const std::set<types::boundary_id> &present, const char *entry) {
  for (const types::boundary_id id : listed)
    if (!on_any_rank(communicator, present.count(id) > 0))
      throw InputError(entry, message("the mesh has no boundary with the id ", id));
}

} // namespace

template <int dim>
void classify_boundary(Space<dim> &space) {
  Layout &layout = space.matrices->layout;
  MultiVector marks = layout.vector();
  std::set<types::boundary_id> present;
  const auto classify = [&](const Face &face) {
    const Cell<dim> &cell = space.numbering.cells[face.cell];
    if (!cell->at_boundary(face.number) || cell->has_periodic_neighbor(face.number))
      return false;
    const types::boundary_id id = cell->face(face.number)->boundary_id();
    present.insert(id);
    const bool neumann = space.data.neumann.count(id) > 0;
    const bool absorbing = space.data.absorbing.count(id) > 0;
    if (neumann && absorbing)
      throw InputError("Boundary/Absorbing", message("boundary ", id, " is also under Neumann"));
    const bool wall = space.data.impedance.count(id) > 0;
    if (wall && (neumann || absorbing))
      throw InputError("Boundary/Impedance", message("boundary ", id, " is also under ",
                                                     neumann ? "Neumann" : "Absorbing"));
    if (wall)
      space.wall_faces[id].push_back(face);
    else if (neumann || absorbing)
      (neumann ? space.neumann_faces : space.absorbing_faces).push_back(face);
    else
      for (const unsigned int node : space.element.face_nodes[face.number])
        marks(space.numbering.rows(face.cell)[node]) = 1;
    return !neumann && !absorbing && !wall;
  };
  collectively(space.communicator(), [&] {
    for (std::size_t cell = 0; cell < space.numbering.cells.size(); ++cell)
      for (unsigned int number = 0; number < space.element.face_nodes.size(); ++number)
        check_constraints(space, {cell, number}, classify({cell, number}));
  });
  check_ids(space.communicator(), space.data.neumann, present, "Boundary/Neumann");
  check_ids(space.communicator(), space.data.absorbing, present, "Boundary/Absorbing");
  for (const auto &[id, impedance] : space.data.impedance)
    check_ids(space.communicator(), {id}, present, "Boundary/Impedance");

  layout.condense_squared(marks);
  for (unsigned int row = 0; row < layout.n_owned(); ++row)
    if (marks(row) > 1e-20)
      space.dirichlet_rows.push_back(row);
  std::vector<unsigned int> fixed;
  std::set_union(layout.fixed.begin(), layout.fixed.end(), space.dirichlet_rows.begin(),
                 space.dirichlet_rows.end(), std::back_inserter(fixed));
  layout.fixed = fixed;
}

template <int dim>
std::optional<AbsorbingLayer> add_absorbing_boundary(Space<dim> &space) {
  const double thickness = space.data.absorbing_layer;
  if (!(thickness >= 0) || !std::isfinite(thickness))
    throw InputError("Boundary/Absorbing layer", message(thickness, " is no thickness"));
  if (space.data.absorbing.empty() && thickness > 0)
    throw InputError("Boundary/Absorbing layer", "there is no absorbing boundary to lie along");
  if (space.data.absorbing.empty())
    return std::nullopt;

  std::vector<AbsorbingLayer::Face> layer_faces;
  collectively(space.communicator(), [&] {
    const FacePoints<dim> at(space, space.absorbing_faces, space.element.face_quadrature);
    std::size_t first = 0;
    for (const Face &face : space.absorbing_faces) {
      const Cell<dim> &cell = space.numbering.cells[face.cell];
      Tensor<1, dim> normal;
      for (std::size_t q = first; q < first + at.per_face; ++q)
        normal += at.normals[q];
      first += at.per_face;
      std::vector<Point<dim>> corners;
      for (unsigned int v = 0; v < cell->face(face.number)->n_vertices(); ++v)
        corners.push_back(cell->face(face.number)->vertex(v));
      layer_faces.push_back({box_of(BoundingBox<dim>(corners)), position_of<dim>(corners[0]),
                             position_of<dim>(normal / normal.norm())});
    }
    add_face_term(
        space, at,
        {damping_law, space.absorbing_faces, at.impedances(space, space.absorbing_faces)});
  });
  if (thickness == 0 || space.data.layer == Layer::matched)
    return std::nullopt;
  Box served = no_box;
  for (const Box &box : boxes_around_cells(space))
    extend(served, box);
  return AbsorbingLayer(space.communicator(), layer_faces, served, thickness);
}

template void classify_boundary(Space<1> &);
template void classify_boundary(Space<2> &);
template void classify_boundary(Space<3> &);
template std::optional<AbsorbingLayer> add_absorbing_boundary(Space<1> &);
template std::optional<AbsorbingLayer> add_absorbing_boundary(Space<2> &);
template std::optional<AbsorbingLayer> add_absorbing_boundary(Space<3> &);

} // namespace splinewave::internal
