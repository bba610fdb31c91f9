#include "io/mesh/formats/element_type.h"

#include "base/box_tree.h"
#include "io/mesh/mesh_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splinewave::internal {

ElementType::ElementType(ShapeKind kind, unsigned int n_nodes)
    : kind(kind), places(n_nodes > 0 ? n_nodes : shape().n_corners) {
  std::iota(places.begin(), places.end(), 0);
}

ElementType::ElementType(ShapeKind kind, const std::string &layout) : kind(kind) {
  const std::vector<Position> &nodes = shape().nodes;
  for (const std::vector<unsigned int> &corners : corner_lists(layout))
    places.push_back(std::find(nodes.begin(), nodes.end(), mean_of(nodes, corners)) -
                     nodes.begin());
}

std::optional<ElementType> vtk_layout(ShapeKind kind, std::size_t n_nodes) {
  using Kind = ShapeKind;
  static const std::string hexahedron = "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37";
  static const std::string prism = "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25";
  static const std::vector<ElementType> types{
      {Kind::line, 3},
      {Kind::triangle, 6},
      {Kind::quadrilateral, 8},
      {Kind::quadrilateral, 9},
      {Kind::tetrahedron, "0 1 2 3 01 12 20 03 13 23"},
      {Kind::hexahedron, hexahedron},
      {Kind::hexahedron, hexahedron + " 0347 1256 0145 2367 0123 4567 01234567"},
      {Kind::prism, prism},
      {Kind::prism, prism + " 0134 1245 0235"}};
  if (n_nodes == shape_of(kind).n_corners)
    return kind;
  for (const ElementType &type : types)
    if (type.shape().kind == kind && type.n_nodes() == n_nodes)
      return type;
  return std::nullopt;
}

unsigned int node_index(double number) {
  return number >= 0 && number < no_index && number == std::floor(number)
             ? static_cast<unsigned int>(number)
             : no_index;
}

Groups groups_of_id(double id) {
  if (!(id >= 0 && id <= mesh_limits::group_tag && id == std::floor(id)))
    refuse_mesh_file("the id ", number_text(id), " is not a whole number from 0 to ",
                     mesh_limits::group_tag);
  return id == 0 ? Groups{} : Groups{static_cast<unsigned int>(id)};
}

std::optional<unsigned int> id_in_gmsh_name(std::string_view name) {
  const std::size_t digits = name.find_first_of("0123456789");
  const std::string start = lower_case(name.substr(0, digits));
  for (const char *const entity : {"point", "line", "curve", "surface", "volume"})
    if (digits != std::string_view::npos && start == std::string("physical") + entity)
      if (const auto id = to_number(name.substr(digits)); id > 0)
        return groups_of_id(*id).at(0);
  return std::nullopt;
}

void NodeTags::add(const Scanner &in, std::uint64_t tag, const Position &position, FileMesh &mesh) {
  if (!indices.emplace(tag, mesh.nodes.size()).second)
    in.refuse(message("node ", tag, " is defined twice"));
  mesh.nodes.push_back(position);
}

unsigned int NodeTags::find(const Scanner &in, std::uint64_t tag) const {
  const auto found = indices.find(tag);
  if (found == indices.end())
    in.refuse(message("an element has node ", tag, ", which the file does not define before it"));
  return found->second;
}

void merge_coinciding_nodes(FileMesh &mesh, double tolerance) {
  check_nodes_exist(mesh);
  std::vector<Box> boxes;
  boxes.reserve(mesh.nodes.size());
  for (const Position &node : mesh.nodes) {
    if (!(length_of(node) <= 2 * mesh_limits::coordinate))
      return; // check_mesh() refuses it, if a cell has it.
    boxes.push_back({node, node});
  }
  const BoxTree tree(boxes);
  std::vector<unsigned int> first(mesh.nodes.size(), no_index);
  for (unsigned int node = 0; node < first.size(); ++node)
    if (first[node] == no_index)
      for (const unsigned int other : tree.touching(widened(boxes[node], tolerance)))
        first[other] = std::min(first[other], node);
  for (FileElement &element : mesh.elements)
    for (unsigned int &node : element.nodes)
      node = first[node];
}

} // namespace splinewave::internal
