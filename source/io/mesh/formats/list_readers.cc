// Two formats that are a header of counts, a list of nodes and a list of cells.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/text_tools.h"

namespace splinewave::internal {

/// AVS's unstructured cell data. A cell is its number, its id, its type and its nodes.
FileMesh read_ucd(const MeshFile &file) {
  using Kind = ShapeKind;
  static const std::map<std::string, ElementType> types{
      {"pt", Kind::point},        {"line", Kind::line},
      {"tri", Kind::triangle},    {"quad", Kind::quadrilateral},
      {"tet", Kind::tetrahedron}, {"hex", Kind::hexahedron},
      {"prism", Kind::prism},     {"pyr", {Kind::pyramid, "4 0 1 2 3"}}};
  const std::string text = text_of(file);
  Scanner in(text, '#');
  in.section = "the header of an AVS UCD file";
  const std::uint64_t n_nodes = in.count(), n_cells = in.count();
  const bool has_data = (in.count() | in.count() | in.count()) != 0;
  FileMesh mesh;
  NodeTags nodes;
  in.section = "the nodes";
  while (mesh.nodes.size() < n_nodes) {
    const std::int64_t tag = in.integer();
    nodes.add(in, tag, in.point(3), mesh);
  }
  in.section = "the cells";
  while (mesh.elements.size() < n_cells) {
    const std::int64_t tag = in.integer(), id = in.integer();
    const std::string_view name = in.word();
    const auto type = types.find(lower_case(name));
    if (type == types.end())
      in.refuse("the cell type " + excerpt(name) + " is not supported");
    // deal.II writes its id of inner faces for those that only carry a manifold.
    mesh.elements.push_back(type->second.element(tag,
                                                 groups_of_id(id == -1 || id == no_index ? 0 : id),
                                                 [&] { return nodes.find(in, in.integer()); }));
  }
  if (!has_data && !in.peek().empty())
    mesh.notices.push_back(message("The mesh file goes on after the ", n_cells,
                                   " cells that its header counts; the rest is ignored."));
  return mesh;
}

/// libMesh's format as deal.II knows it: eleven lines of header, the cells, and then the nodes.
FileMesh read_xda(const MeshFile &file) {
  if (file.dimension == 1)
    refuse_mesh_file("the XDA format holds no mesh of dimension 1");
  const std::string text = text_of(file);
  Scanner in(text);
  if (const std::string_view first = in.rest_of_line(); lower_case(first).rfind("libm", 0) == 0)
    refuse_mesh_file("the XDA version ", excerpt(first), " is not supported; save the mesh as VTU");
  const std::uint64_t n_cells = in.count();
  in.rest_of_line();
  const std::uint64_t n_nodes = in.count();
  for (int line = 3; line <= 11; ++line)
    in.rest_of_line();
  const ElementType type(file.dimension == 2 ? ShapeKind::quadrilateral : ShapeKind::hexahedron);
  FileMesh mesh;
  for (std::uint64_t index = 0; index < n_cells; ++index) {
    mesh.elements.push_back(type.element(index, {}, [&] { return node_index(in.integer()); }));
    if (!in.at_end_of_line())
      in.refuse(message("a cell has more than the ", type.n_nodes(), " nodes of Dimension ",
                        file.dimension));
  }
  while (mesh.nodes.size() < n_nodes)
    mesh.nodes.push_back(in.point(3));
  return mesh;
}

} // namespace splinewave::internal
