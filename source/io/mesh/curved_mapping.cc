#include "io/mesh/curved_mapping.h"

#include "space/deal_ii_tools.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

namespace splinewave::internal {
namespace {

using namespace dealii;

template <int dim>
using Cell = typename Triangulation<dim>::cell_iterator;

/// A cell of any level, as a part of a curved cell of the file.
struct Patch {
  const CellMap *map;
  /// Its vertices on the reference cell of `map`.
  std::vector<Position> reference;
};

template <int dim>
Position reference_position(const Patch &patch, const ReferenceShape<dim> &kind,
                            const Point<dim> &unit) {
  Position position{};
  for (unsigned int vertex = 0; vertex < patch.reference.size(); ++vertex) {
    const double weight = kind.d_linear_shape_function(unit, vertex);
    for (unsigned int axis = 0; axis < dim; ++axis)
      position[axis] += weight * patch.reference[vertex][axis];
  }
  return position;
}

/// A vertex of a child of a simplex is a vertex of the parent, or the middle of an edge.
template <int dim>
Position position_in_simplex(const Patch &patch, const Cell<dim> &parent, unsigned int index) {
  std::set<unsigned int> ends{index};
  if constexpr (dim > 1)
    for (const unsigned int line : parent->line_indices())
      if (parent->line(line)->child(0)->vertex_index(1) == index)
        ends = {parent->line(line)->vertex_index(0), parent->line(line)->vertex_index(1)};
  std::vector<unsigned int> vertices;
  for (const unsigned int vertex : parent->vertex_indices())
    if (ends.count(parent->vertex_index(vertex)) > 0)
      vertices.push_back(vertex);
  return mean_of(patch.reference, vertices);
}

template <int dim>
Patch patch_of(const CoarseMesh &mesh, const Cell<dim> &cell) {
  if (cell->level() == 0) {
    // With p4est, the id of a coarse cell is its tree, which is not its place in the list.
    const CoarseCell &coarse = mesh.cells[cell->index()];
    return {&mesh.maps[coarse.parent], coarse.reference};
  }
  const Cell<dim> parent = cell->parent();
  const Patch outer = patch_of<dim>(mesh, parent);
  unsigned int child = 0;
  while (parent->child_index(child) != cell->index())
    ++child;
  Patch patch = outer;
  const ReferenceShape<dim> kind = cell->reference_cell();
  for (const unsigned int vertex : cell->vertex_indices())
    patch.reference[vertex] =
        kind.is_hyper_cube()
            ? reference_position<dim>(outer, kind,
                                      0.5 * (GeometryInfo<dim>::unit_cell_vertex(child) +
                                             GeometryInfo<dim>::unit_cell_vertex(vertex)))
            : position_in_simplex<dim>(outer, parent, cell->vertex_index(vertex));
  return patch;
}

/// `Base` is a MappingQ or MappingFE whose support points are `unit_points`.
template <int dim, typename Base>
class CurvedMapping : public MappingWithOwnPoints<dim, Base> {
public:
  CurvedMapping(const Base &base, std::vector<Point<dim>> unit_points,
                std::shared_ptr<const CoarseMesh> mesh)
      : MappingWithOwnPoints<dim, Base>(base), unit_points(std::move(unit_points)),
        mesh(std::move(mesh)) {}

  std::unique_ptr<Mapping<dim>> clone() const override {
    return std::make_unique<CurvedMapping>(*this);
  }

protected:
  SupportPoints<dim> support_points(const Cell<dim> &cell) const override {
    const Patch patch = patch_of<dim>(*mesh, cell);
    const ReferenceShape<dim> kind = cell->reference_cell();
    SupportPoints<dim> points;
    points.reserve(unit_points.size());
    for (const Point<dim> &unit : unit_points)
      points.push_back(to_point<dim>((*patch.map)(reference_position(patch, kind, unit))));
    return points;
  }

private:
  std::vector<Point<dim>> unit_points;
  std::shared_ptr<const CoarseMesh> mesh;
};

} // namespace

template <int dim>
std::unique_ptr<Mapping<dim>> make_curved_mapping(std::shared_ptr<const CoarseMesh> mesh) {
  if constexpr (dim > 1)
    if (mesh->cells[0].vertices.size() == dim + 1) {
      const FE_SimplexP<dim> element(2);
      return std::make_unique<CurvedMapping<dim, MappingFE<dim>>>(
          MappingFE<dim>(element), element.get_unit_support_points(), std::move(mesh));
    }
  const unsigned int order = mesh->maps[0].order();
  return std::make_unique<CurvedMapping<dim, MappingQ<dim>>>(
      MappingQ<dim>(order), FE_Q<dim>(order).get_unit_support_points(), std::move(mesh));
}

template <int dim>
void move_vertices_onto_curved_cells(const CoarseMesh &mesh, Triangulation<dim> &triangulation) {
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (cell->level() == 0)
      continue;
    const Patch patch = patch_of<dim>(mesh, cell);
    for (const unsigned int vertex : cell->vertex_indices())
      cell->vertex(vertex) = to_point<dim>((*patch.map)(patch.reference[vertex]));
  }
}

template std::unique_ptr<Mapping<1>> make_curved_mapping<1>(std::shared_ptr<const CoarseMesh>);
template std::unique_ptr<Mapping<2>> make_curved_mapping<2>(std::shared_ptr<const CoarseMesh>);
template std::unique_ptr<Mapping<3>> make_curved_mapping<3>(std::shared_ptr<const CoarseMesh>);
template void move_vertices_onto_curved_cells(const CoarseMesh &, Triangulation<1> &);
template void move_vertices_onto_curved_cells(const CoarseMesh &, Triangulation<2> &);
template void move_vertices_onto_curved_cells(const CoarseMesh &, Triangulation<3> &);

} // namespace splinewave::internal
