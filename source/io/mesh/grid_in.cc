#include "io/mesh/grid_in.h"

#include "io/text/text_tools.h"
#include "space/deal_ii_tools.h"

#include <deal.II/grid/grid_in.h>

namespace splinewave::internal {
namespace {

using namespace dealii;

template <typename Object>
FileElement element_of(const Object &object, unsigned int dimension, unsigned int group) {
  auto kind = ShapeKind::point;
  while (shape_of(kind).dimension != dimension || shape_of(kind).n_corners != object.n_vertices())
    kind = static_cast<ShapeKind>(static_cast<int>(kind) + 1);
  FileElement element{&shape_of(kind), 0, {}, {group}};
  for (unsigned int corner = 0; corner < object.n_vertices(); ++corner)
    element.nodes.push_back(object.vertex_index(swap_corner_order(*element.shape, corner)));
  return element;
}

/// Adds the centres of a cell's edges and faces, which `centres` knows by their corners.
template <int dim>
void add_centres(const Mapping<dim> &mapping,
                 const typename Triangulation<dim>::cell_iterator &cell,
                 std::map<std::set<unsigned int>, unsigned int> &centres, FileMesh &mesh) {
  FileElement &element = mesh.elements.back();
  const Shape &shape = *element.shape;
  for (std::size_t node = shape.n_corners; node < shape.nodes.size(); ++node) {
    std::set<unsigned int> corners;
    for (const unsigned int corner : shape.corners_on(shape.faces_at[node]))
      corners.insert(element.nodes[corner]);
    const auto [centre, is_new] = centres.emplace(corners, mesh.nodes.size());
    if (is_new)
      mesh.nodes.push_back(
          position_of(mapping.transform_unit_to_real_cell(cell, to_point<dim>(shape.nodes[node]))));
    element.nodes.push_back(centre->second);
  }
}

} // namespace

template <int dim>
FileMesh read_with_grid_in(const MeshFile &file) {
  const bool is_vtu = file.bytes.find("<dealiiData") != std::string_view::npos;
#ifndef DEAL_II_TRILINOS_WITH_SEACAS
  if (!is_vtu)
    refuse_mesh_file("this deal.II was built without SEACAS, which Exodus II files need; save the "
                     "mesh in Gmsh's or Abaqus's format");
#endif
  Triangulation<dim> triangulation;
  GridIn<dim> reader(triangulation);
  try {
    if (std::istringstream text(is_vtu ? text_of(file) : ""); is_vtu)
      reader.read_vtu(text);
    else
      reader.read_exodusii(file.path);
  } catch (const std::exception &error) {
    refuse_mesh_file("the file is truncated, damaged, or no mesh of dimension ", dim, ": ",
                     cause_of(error));
  }
  return to_file_mesh(triangulation);
}

template <int dim>
FileMesh to_file_mesh(const Triangulation<dim> &triangulation, const Mapping<dim> *mapping) {
  FileMesh mesh;
  std::map<std::set<unsigned int>, unsigned int> centres;
  for (const Point<dim> &vertex : triangulation.get_vertices())
    mesh.nodes.push_back(position_of(vertex));
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (cell->level() + 1U != triangulation.n_levels())
      refuse_mesh_file("the mesh is locally refined; give its coarse cells, and Refine where");
    mesh.elements.push_back(element_of(*cell, dim, cell->material_id()));
    mesh.elements.back().tag = cell->active_cell_index() + 1;
    if (mapping != nullptr)
      add_centres(*mapping, cell, centres, mesh);
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        mesh.elements.push_back(
            element_of(*cell->face(face), dim - 1, cell->face(face)->boundary_id()));
  }
  return mesh;
}

std::string cause_of(const std::exception &error) {
  if (dynamic_cast<const ExcIO *>(&error) != nullptr)
    return "it ends early, or has text in place of a number";
  std::ostringstream text;
  if (const auto *const own = dynamic_cast<const ExceptionBase *>(&error))
    own->print_info(text);
  else
    text << error.what();
  std::istringstream words(text.str().substr(0, 300));
  return joined({std::istream_iterator<std::string>(words), {}}, " ");
}

template FileMesh read_with_grid_in<1>(const MeshFile &);
template FileMesh read_with_grid_in<2>(const MeshFile &);
template FileMesh read_with_grid_in<3>(const MeshFile &);
template FileMesh to_file_mesh(const Triangulation<1> &, const Mapping<1> *);
template FileMesh to_file_mesh(const Triangulation<2> &, const Mapping<2> *);
template FileMesh to_file_mesh(const Triangulation<3> &, const Mapping<3> *);

} // namespace splinewave::internal
