// The cell types are those of the VTK user's guide, chapter "VTK file formats".
#include "io/mesh/formats/vtk_grid.h"

#include "io/mesh/formats/element_type.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <set>

namespace splinewave::internal {
namespace {

/// Lagrange cells of first order, and of second but for hexahedra and wedges, are plain ones.
std::optional<ElementType> element_type(double type, std::size_t n_nodes) {
  using Kind = ShapeKind;
  struct Entry {
    Kind kind;
    std::size_t n_nodes;
    std::set<double> types;
  };
  static const std::vector<Entry> entries{
      {Kind::point, 1, {1, 2}},         {Kind::line, 2, {3, 4, 68}},
      {Kind::line, 3, {21, 68}},        {Kind::triangle, 3, {5, 7, 69}},
      {Kind::triangle, 6, {22, 69}},    {Kind::quadrilateral, 4, {7, 9, 70}},
      {Kind::quadrilateral, 8, {23}},   {Kind::quadrilateral, 9, {28, 70}},
      {Kind::tetrahedron, 4, {10, 71}}, {Kind::tetrahedron, 10, {24, 71}},
      {Kind::hexahedron, 8, {12, 72}},  {Kind::hexahedron, 20, {25}},
      {Kind::hexahedron, 27, {29}},     {Kind::prism, 6, {13, 73}},
      {Kind::prism, 15, {26}},          {Kind::prism, 18, {32}},
      {Kind::pyramid, 5, {14}}};
  static const ElementType pixel(Kind::quadrilateral, "0 1 3 2");
  static const ElementType voxel(Kind::hexahedron, "0 1 3 2 4 5 7 6");
  if (type == 8 && n_nodes == 4)
    return pixel;
  if (type == 11 && n_nodes == 8)
    return voxel;
  for (const Entry &entry : entries)
    if (entry.n_nodes == n_nodes && type > 0 && entry.types.count(type) > 0)
      return vtk_layout(entry.kind, n_nodes);
  return std::nullopt;
}

std::string names_of(const std::vector<VtkGrid::CellArray> &arrays) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min<std::size_t>(arrays.size(), 20); ++i)
    names.push_back(excerpt(arrays[i].name));
  return names.empty() ? "none" : joined(names, ", ");
}

/// The array that is asked for; else the first of the names that common writers give to ids; else
/// the only array of integers. Empty if there is none.
std::string choose_id_array(const VtkGrid &grid, const MeshFile &file, FileMesh &mesh) {
  static const std::vector<std::string> of_ids{
      "materialid", "materialids",   "material",  "materials", "matid",      "gmsh:physical",
      "medit:ref",  "cellentityids", "attribute", "region",    "regions",    "celltags",
      "blockid",    "objectid",      "marker",    "markers",   "subdomains", "avsucd:material"};
  static const std::set<std::string> of_others{"manifoldid", "vtkghosttype", "vtkghostlevels",
                                               "vtkoriginalcellids", "gmsh:geometrical"};
  for (const std::string &name : file.id_array.empty() ? of_ids : std::vector{file.id_array})
    for (const VtkGrid::CellArray &array : grid.arrays)
      if (folded(array.name) == folded(name))
        return array.name;
  if (!file.id_array.empty())
    throw InputError("Mesh/Id array", message("the mesh has no cell data ", excerpt(file.id_array),
                                              " of one component; it has ", names_of(grid.arrays)));
  std::vector<VtkGrid::CellArray> candidates, integers;
  for (const VtkGrid::CellArray &array : grid.arrays)
    if (of_others.count(folded(array.name)) == 0) {
      candidates.push_back(array);
      if (array.has_integer_type)
        integers.push_back(array);
    }
  if (integers.size() == 1) {
    const std::vector<double> ids = integers[0].values();
    if (std::all_of(ids.begin(), ids.end(), [](double id) { return id >= -1 && id < 2e9; })) {
      mesh.notices.push_back("The ids of the mesh are taken from its cell data " +
                             names_of(integers) + "; Mesh/Id array names other data.");
      return integers[0].name;
    }
  }
  if (!candidates.empty())
    mesh.notices.push_back("All cells of the mesh have the id 0, since its cell data " +
                           names_of(candidates) +
                           " are ignored; Mesh/Id array names those to use.");
  return "";
}

std::vector<double> ids_in(const VtkGrid &grid, const std::string &name) {
  if (name.empty() || grid.types.empty())
    return std::vector<double>(grid.types.size());
  for (const VtkGrid::CellArray &array : grid.arrays)
    if (array.name == name)
      if (std::vector<double> ids = array.values(); ids.size() == grid.types.size())
        return ids;
  refuse_mesh_file("the cell data ", excerpt(name), " have not one value for each cell");
}

void append(const VtkGrid &grid, const std::string &id_array, FileMesh &mesh) {
  if (grid.ends.size() != grid.types.size() ||
      (grid.ends.empty() ? 0 : grid.ends.back()) != grid.connectivity.size())
    refuse_mesh_file("the file is truncated or damaged: its cells and their types do not match");
  const std::size_t first_node = mesh.nodes.size(), n_points = grid.points.size() / 3;
  for (std::size_t i = 0; i < n_points; ++i)
    mesh.nodes.push_back({grid.points[3 * i], grid.points[3 * i + 1], grid.points[3 * i + 2]});
  const std::vector<double> ids = ids_in(grid, id_array);
  std::size_t next = 0;
  for (std::size_t cell = 0; cell < grid.types.size(); ++cell) {
    const std::size_t end = node_index(grid.ends[cell]);
    if (end < next || end > grid.connectivity.size())
      refuse_mesh_file("the offset of cell ", cell, " is out of order");
    const auto type = element_type(grid.types[cell], end - next);
    if (!type)
      refuse_mesh_file("cell ", cell, " has the VTK type ", grid.types[cell], " and ", end - next,
                       " points, which is not supported; save linear or quadratic cells, or use "
                       "Gmsh's format");
    // -1 is no id, also where it was written without a sign.
    const double id = ids[cell] == -1 || ids[cell] == no_index ? 0 : ids[cell];
    mesh.elements.push_back(type->element(mesh.elements.size(), groups_of_id(id), [&] {
      const double point = grid.connectivity[next++];
      return point >= 0 && point < n_points ? node_index(first_node + point) : no_index;
    }));
  }
}

bool shares_no_point(const FileMesh &mesh, unsigned int dimension) {
  std::vector<bool> used(mesh.nodes.size());
  for (const FileElement &element : mesh.elements)
    for (const unsigned int node : element.nodes)
      if (element.shape->dimension == dimension) {
        if (used[node])
          return false;
        used[node] = true;
      }
  return true;
}

} // namespace

FileMesh to_file_mesh(const std::vector<VtkGrid> &pieces, const MeshFile &file) {
  FileMesh mesh;
  const auto filled = std::find_if(pieces.begin(), pieces.end(),
                                   [](const VtkGrid &piece) { return !piece.types.empty(); });
  const std::string id_array = filled == pieces.end() ? "" : choose_id_array(*filled, file, mesh);
  for (const VtkGrid &piece : pieces)
    append(piece, id_array, mesh);
  check_nodes_exist(mesh);
  if (pieces.size() > 1 || shares_no_point(mesh, file.dimension))
    merge_coinciding_nodes(mesh);
  return mesh;
}

} // namespace splinewave::internal
