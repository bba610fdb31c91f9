// COMSOL's text format, from its programming reference manual: one object of the class Mesh.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/text_tools.h"

namespace splinewave::internal {
namespace {

/// A string is its length and its characters.
std::string_view read_string(Scanner &in) {
  in.count();
  const std::string_view line = in.rest_of_line();
  return trimmed(line.substr(0, line.find('#')));
}

void read_elements(Scanner &in, double first_index, FileMesh &mesh) {
  using Kind = ShapeKind;
  static const std::map<std::string_view, ElementType> types{
      {"vtx", Kind::point},       {"edg", Kind::line},
      {"tri", Kind::triangle},    {"quad", {Kind::quadrilateral, "0 1 3 2"}},
      {"tet", Kind::tetrahedron}, {"hex", {Kind::hexahedron, "0 1 3 2 4 5 7 6"}},
      {"prism", Kind::prism},     {"pyr", {Kind::pyramid, "0 1 3 2 4"}}};
  const std::string_view name = read_string(in);
  const auto type = types.find(name);
  if (type == types.end() || in.count() != type->second.n_nodes())
    in.refuse("the element type " + excerpt(name) + " is not supported; export linear elements");
  const std::size_t first = mesh.elements.size();
  const std::uint64_t count = in.count();
  for (std::uint64_t index = 0; index < count; ++index)
    mesh.elements.push_back(
        type->second.element(index, {}, [&] { return node_index(in.integer() - first_index); }));
  const std::uint64_t n_ids = in.count();
  if (n_ids != 0 && n_ids != count)
    in.refuse("the number of entity indices is not that of the elements");
  // COMSOL numbers every point and edge of the geometry, which no user has asked for.
  for (std::uint64_t index = 0; index < n_ids; ++index)
    if (const Groups groups = groups_of_id(in.integer()); name != "vtx")
      mesh.elements[first + index].groups = groups;
}

} // namespace

FileMesh read_comsol(const MeshFile &file) {
  const std::string text = text_of(file);
  Scanner in(text, '#');
  if (in.integer() != 0 || in.integer() != 1)
    in.refuse("the format version is not 0 1");
  // The tags, then the types.
  for (int list = 0; list < 2; ++list)
    for (std::uint64_t count = in.count(); count > 0; --count)
      read_string(in);
  in.skip_words(3);
  if (const std::string_view name = read_string(in); name != "Mesh")
    in.refuse("the first object is " + excerpt(name) + ", not a Mesh");
  if (const std::int64_t version = in.integer(); version != 4)
    in.refuse(message("the Mesh has the version ", version, ", not 4"));
  const std::uint64_t dimension = in.count(), n_nodes = in.count();
  if (dimension < 1 || dimension > 3)
    in.refuse("the dimension is not 1, 2 or 3");
  const double first_index = in.integer();
  FileMesh mesh;
  while (mesh.nodes.size() < n_nodes)
    mesh.nodes.push_back(in.point(dimension));
  for (std::uint64_t types = in.count(); types > 0; --types)
    read_elements(in, first_index, mesh);
  if (!in.peek().empty())
    mesh.notices.emplace_back("What follows the first mesh in its file is ignored, with any "
                              "selections; use the numbers of COMSOL's entities.");
  return mesh;
}

} // namespace splinewave::internal
