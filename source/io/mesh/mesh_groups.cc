// Turns the physical groups of a mesh file into boundary and material ids.
#include "io/mesh/checked_mesh.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace splinewave::internal {
namespace {

/// A face of a cell.
struct Side {
  FaceKey key;
  unsigned int cell;
  unsigned int face;

  bool operator<(const Side &other) const { return key < other.key; }
};

std::vector<Side> sorted_sides(const CheckedMesh &mesh) {
  std::vector<Side> sides;
  for (unsigned int index = 0; index < mesh.cells.size(); ++index) {
    const CheckedCell &cell = mesh.cells[index];
    for (unsigned int face = 0; face < cell.shape->faces.size(); ++face) {
      std::vector<unsigned int> corners = cell.shape->corners_on(1U << face);
      for (unsigned int &corner : corners)
        corner = cell.nodes[corner];
      sides.push_back({face_key(std::move(corners)), index, face});
    }
  }
  std::stable_sort(sides.begin(), sides.end());
  return sides;
}

/// The edges of the face at its lowest node, and whether the cell lies on their positive side.
std::pair<FaceKey, bool> frame_of(const CheckedMesh &mesh, const Side &side) {
  const CheckedCell &cell = mesh.cells[side.cell];
  const Shape &shape = *cell.shape;
  const unsigned int origin =
      std::find(cell.nodes.begin(), cell.nodes.end(), side.key[0]) - cell.nodes.begin();
  std::vector<unsigned int> ends = shape.neighbours(origin);
  const auto rank = [&](unsigned int corner) {
    return (shape.faces_at[corner] >> side.face & 1U) != 0 ? cell.nodes[corner] : no_index;
  };
  std::sort(ends.begin(), ends.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
  FaceKey nodes{};
  std::array<Position, 3> edges{};
  for (unsigned int axis = 0; axis < shape.dimension; ++axis) {
    nodes[axis] = rank(ends[axis]);
    edges[axis] = difference(shape.nodes[ends[axis]], shape.nodes[origin]);
  }
  return {nodes, (unit_determinant(edges, shape.dimension) > 0) != cell.inverted};
}

/// The sides that have no neighbour. All others must have one, on the other side of the face.
std::vector<Side> outer_sides(const CheckedMesh &mesh, const std::vector<Side> &sides) {
  std::vector<Side> outer;
  for (std::size_t index = 0; index < sides.size(); ++index) {
    const Side &side = sides[index];
    if (index + 1 == sides.size() || sides[index + 1].key != side.key) {
      outer.push_back(side);
      continue;
    }
    const Side &other = sides[++index];
    const auto [edges, is_above] = frame_of(mesh, side);
    const auto [other_edges, other_is_above] = frame_of(mesh, other);
    if (edges != other_edges || is_above == other_is_above ||
        (index + 1 < sides.size() && sides[index + 1].key == side.key))
      refuse_mesh_file("the mesh is degenerate: cells overlap at the face between ",
                       mesh.describe(mesh.cells[side.cell]), " and element ",
                       mesh.cells[other.cell].tag);
  }
  return outer;
}

/// A triangle against half of a quadrilateral would pass for two boundaries.
void check_no_half_faces(const CheckedMesh &mesh, const std::vector<Side> &outer) {
  for (const Side &side : outer)
    for (unsigned int left_out = 0; left_out < 4 && side.key[3] != no_index; ++left_out) {
      Side half = side;
      half.key[left_out] = no_index;
      std::sort(half.key.begin(), half.key.end());
      if (std::binary_search(outer.begin(), outer.end(), half))
        refuse_mesh_file("the mesh is not conforming: triangles meet a quadrilateral face of ",
                         mesh.describe(mesh.cells[side.cell]));
    }
}

/// A boundary node that lies on another, or in the middle of a boundary edge or face.
std::optional<Position> find_unjoined_node(const CheckedMesh &mesh,
                                           const std::vector<Side> &outer) {
  std::set<unsigned int> nodes;
  for (const Side &side : outer)
    nodes.insert(side.key.begin(), side.key.end());
  nodes.erase(no_index);
  double size = 0;
  for (const unsigned int node : nodes)
    size = std::max(size, length_of(difference(mesh.nodes[node], mesh.nodes[*nodes.begin()])));
  const auto rounded = [size](Position position) {
    for (double &coordinate : position)
      coordinate = std::round(1e9 * coordinate / size);
    return position;
  };
  std::set<Position> taken;
  for (const unsigned int node : nodes)
    if (!taken.insert(rounded(mesh.nodes[node])).second)
      return mesh.nodes[node];
  for (const Side &side : outer)
    for (unsigned int a = 1; a < 4 && side.key[a] != no_index; ++a)
      for (unsigned int b = 0; b < a; ++b)
        if (const Position middle = mean_of(mesh.nodes, {side.key[a], side.key[b]});
            taken.count(rounded(middle)) > 0)
          return middle;
  return std::nullopt;
}

void apply_names(Labels &labels, const std::map<unsigned int, std::string> &names) {
  for (const auto &[tag, name] : names) {
    Labels::Group &group = labels.groups[tag];
    group.name = name;
    if (group.ids.empty() && group.obstacle.empty())
      group.obstacle = "has no elements in the mesh file";
  }
}

/// A face in one group has its tag as id. Each combination of groups gets an id that no group has.
void assign_boundary_ids(CheckedMesh &mesh, const std::vector<Side> &outer,
                         const std::map<FaceKey, std::set<unsigned int>> &groups_of_face) {
  std::set<unsigned int> tags{0};
  for (const auto &[key, groups] : groups_of_face)
    tags.insert(groups.begin(), groups.end());
  std::map<std::set<unsigned int>, unsigned int> ids;
  for (const unsigned int tag : tags)
    ids[{tag}] = tag;
  unsigned int next_id = *tags.rbegin() + 1;

  for (CheckedCell &cell : mesh.cells)
    cell.boundary_ids.fill(no_index);
  const std::set<unsigned int> untagged{0};
  for (const Side &side : outer) {
    const auto found = groups_of_face.find(side.key);
    const auto &groups = found == groups_of_face.end() ? untagged : found->second;
    const auto [place, is_new] = ids.emplace(groups, next_id);
    next_id += is_new ? 1 : 0;
    mesh.cells[side.cell].boundary_ids[side.face] = place->second;
    for (const unsigned int tag : groups)
      mesh.boundaries.add(tag, place->second);
  }
}

} // namespace

FaceKey face_key(std::vector<unsigned int> corners) {
  corners.resize(4, no_index);
  std::sort(corners.begin(), corners.end());
  return {corners[0], corners[1], corners[2], corners[3]};
}

void label_boundary(CheckedMesh &mesh, const std::vector<FileElement> &faces,
                    const std::map<unsigned int, std::string> &names) {
  const std::vector<Side> sides = sorted_sides(mesh);
  const std::vector<Side> outer = outer_sides(mesh, sides);
  check_no_half_faces(mesh, outer);
  // This is a slit, or more often a slip in the geometry.
  if (const auto node = find_unjoined_node(mesh, outer))
    mesh.notices.push_back(
        message("Cells touch at ", position_text(*node, mesh.dimension), " without sharing their ",
                "nodes, so the faces between them are boundaries; Coherence or BooleanFragments ",
                "joins them in Gmsh."));

  std::map<FaceKey, std::set<unsigned int>> groups_of_face;
  std::set<unsigned int> off_boundary;
  for (const FileElement &face : faces) {
    const Side side{face_key({face.nodes.begin(), face.nodes.begin() + face.shape->n_corners}), 0,
                    0};
    if (!std::binary_search(outer.begin(), outer.end(), side))
      off_boundary.insert(face.groups.begin(), face.groups.end());
    else if (!face.groups.empty())
      groups_of_face[side.key].insert(face.groups.begin(), face.groups.end());
  }
  assign_boundary_ids(mesh, outer, groups_of_face);

  Labels &labels = mesh.boundaries;
  if (!groups_of_face.empty() && groups_of_face.size() < outer.size())
    mesh.notices.push_back(message(outer.size() - groups_of_face.size(), " boundary faces of the ",
                                   "mesh are in no physical group and have the id 0."));
  for (const unsigned int tag : off_boundary)
    if (labels.groups[tag].ids.empty())
      labels.groups[tag].obstacle = "has no face on the boundary: it lies inside or off the mesh";
  apply_names(labels, names);
  if (!off_boundary.empty())
    mesh.notices.push_back("Faces that are not on the boundary are ignored in the groups " +
                           labels.describe({off_boundary.begin(), off_boundary.end()}) + ".");
}

void label_materials(CheckedMesh &mesh, const std::map<unsigned int, std::string> &names) {
  std::map<unsigned int, std::size_t> group_size;
  for (CheckedCell &cell : mesh.cells) {
    if (cell.groups.empty())
      cell.groups = {0};
    for (const unsigned int tag : cell.groups)
      ++group_size[tag];
  }

  Labels &labels = mesh.materials;
  std::map<unsigned int, std::size_t> material_size;
  std::set<unsigned int> covered;
  for (CheckedCell &cell : mesh.cells) {
    cell.material = *std::min_element(cell.groups.begin(), cell.groups.end(), [&](auto a, auto b) {
      return group_size[a] < group_size[b];
    });
    ++material_size[cell.material];
    for (const unsigned int tag : cell.groups) {
      labels.add(tag, cell.material);
      if (tag != cell.material)
        covered.insert(tag);
    }
  }
  for (auto &[tag, group] : labels.groups) {
    std::size_t size = 0;
    for (const unsigned int id : group.ids)
      size += material_size[id];
    if (size != group_size[tag])
      group.obstacle = "overlaps a part of a smaller group, so it is no set of materials";
  }
  apply_names(labels, names);
  if (!covered.empty())
    mesh.notices.push_back("A cell in several physical groups has the tag of the smallest as its "
                           "material, so not all cells of these groups have their tag: " +
                           labels.describe({covered.begin(), covered.end()}) + ".");
}

} // namespace splinewave::internal
