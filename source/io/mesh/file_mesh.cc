#include "io/mesh/file_mesh.h"

#include "base/collective.h"
#include "io/mesh/mesh_limits.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {

void add_group(Groups &groups, unsigned int tag) {
  const auto place = std::lower_bound(groups.begin(), groups.end(), tag);
  if (place != groups.end() && *place == tag)
    return;
  if (groups.size() == mesh_limits::groups_of_entity)
    refuse_mesh_file("a cell, face or node is in more than ", groups.size(), " groups");
  groups.insert(place, tag);
}

CellMap map_through(const std::vector<Position> &nodes, const FileElement &element) {
  std::vector<Position> positions;
  positions.reserve(element.nodes.size());
  for (const unsigned int node : element.nodes)
    positions.push_back(nodes[node]);
  return {*element.shape, std::move(positions)};
}

unsigned int FileMesh::tag_of_name(unsigned int dimension, const std::string &name) {
  auto &tags = tags_of_names[dimension];
  const auto [found, is_new] = tags.emplace(lower_case(name), Labels::first_name + tags.size());
  if (is_new)
    names[dimension][found->second] = name;
  return found->second;
}

bool FileMesh::has_name(unsigned int dimension, const std::string &name) const {
  return tags_of_names[dimension].count(lower_case(name)) > 0;
}

void check_nodes_exist(const FileMesh &file) {
  for (const FileElement &element : file.elements)
    for (const unsigned int node : element.nodes)
      if (node >= file.nodes.size())
        refuse_mesh_file("element ", element.tag, " has a node that is not among the ",
                         file.nodes.size(), " of the file");
}

void check_dimension(const FileMesh &file, unsigned int dimension) {
  unsigned int highest = 0;
  for (const FileElement &element : file.elements)
    highest = std::max(highest, element.shape->dimension);
  highest = static_cast<unsigned int>(max_over(file.communicator, highest));
  const char *const hint = "; Gmsh saves only the elements of physical groups, if there are any";
  if (highest == 0)
    refuse_mesh_file("the file holds no cells", hint);
  if (highest != dimension)
    refuse_mesh_file("the mesh has dimension ", highest, ", but Dimension is ", dimension,
                     highest < dimension ? hint : "");
}

} // namespace splinewave::internal
