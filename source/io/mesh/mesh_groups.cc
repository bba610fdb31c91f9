// Turns the physical groups of a mesh file into boundary and material ids.
#include "base/mail.h"
#include "io/mesh/checked_mesh.h"
#include "io/mesh/mesh_limits.h"

#include <algorithm>
#include <iterator>
#include <utility>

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
    for (unsigned int left_out = 0;
         left_out < 4 && side.key[3] != no_index && mesh.owns(mesh.cells[side.cell]); ++left_out) {
      Side half = side;
      half.key[left_out] = no_index;
      std::sort(half.key.begin(), half.key.end());
      if (std::binary_search(outer.begin(), outer.end(), half))
        refuse_mesh_file("the mesh is not conforming: triangles meet a quadrilateral face of ",
                         mesh.describe(mesh.cells[side.cell]));
    }
}

void apply_names(Labels &labels, const std::map<unsigned int, std::string> &names) {
  for (const auto &[tag, name] : names) {
    Labels::Group &group = labels.groups[tag];
    group.name = name;
    if (group.ids.empty() && group.obstacle.empty())
      group.obstacle = labels.kind == "boundary" ? "has no face on the boundary of the mesh"
                                                 : "has no elements in the mesh file";
  }
}

/// Adds the group of each node set to the faces whose corners are all in it.
void add_node_sets(const FileMesh &file, const std::vector<Side> &outer,
                   std::map<FaceKey, Groups> &groups_of_face) {
  std::map<unsigned int, Groups> of_node;
  for (const Side &side : outer)
    for (unsigned int corner = 0; corner < 4 && !file.node_sets.empty(); ++corner)
      of_node[side.key[corner]];
  for (const auto &[tag, nodes] : file.node_sets)
    for (const unsigned int node : nodes)
      if (const auto found = of_node.find(node); found != of_node.end())
        add_group(found->second, tag);
  for (const Side &side : outer)
    for (const unsigned int tag : of_node[side.key[0]])
      if (std::all_of(side.key.begin(), side.key.end(), [&](unsigned int node) {
            return node == no_index ||
                   std::binary_search(of_node[node].begin(), of_node[node].end(), tag);
          }))
        add_group(groups_of_face[side.key], tag);
}

/// What is in no group with a number has the number 0.
Groups with_number(Groups groups) {
  if (groups.empty() || groups[0] >= Labels::first_name)
    groups.insert(groups.begin(), 0);
  return groups;
}

/// All ranks must give the same ids, so they meet the combinations of groups in one order first.
std::vector<Groups> combinations_to_agree_on(MPI_Comm communicator, const std::set<Groups> &own) {
  if (size_of(communicator) == 1)
    return {};
  // The count, and then the tags with a 0 for the number.
  using Fixed = std::array<unsigned int, mesh_limits::groups_of_entity + 2>;
  std::vector<Fixed> fixed;
  for (const Groups &groups : own) {
    Fixed &one = fixed.emplace_back(Fixed{static_cast<unsigned int>(groups.size())});
    std::copy(groups.begin(), groups.end(), one.begin() + 1);
  }
  std::vector<Groups> all;
  for (const Fixed &one : union_over(communicator, fixed))
    all.emplace_back(one.begin() + 1, one.begin() + 1 + one[0]);
  return all;
}

std::map<unsigned int, std::size_t> sizes_of_groups(const CheckedMesh &mesh) {
  using Count = std::array<std::size_t, 2>;
  std::map<unsigned int, std::size_t> sizes;
  const auto add_up = [&](std::vector<Count> &counts) {
    for (const auto &[tag, size] : counts)
      sizes[tag] += size;
    counts.clear();
    for (const auto &[tag, size] : std::exchange(sizes, {}))
      counts.push_back({tag, size});
  };
  for (const CheckedCell &cell : mesh.cells)
    for (const unsigned int tag : cell.groups)
      sizes[tag] += mesh.owns(cell) ? 1 : 0;
  for (const auto &[tag, size] : merged_over(mesh.communicator, std::vector<Count>(), add_up))
    sizes[tag] = size;
  return sizes;
}

} // namespace

FaceKey face_key(std::vector<unsigned int> corners) {
  corners.resize(4, no_index);
  std::sort(corners.begin(), corners.end());
  return {corners[0], corners[1], corners[2], corners[3]};
}

/// A face at a node of an own cell is judged rightly, since all cells around that node are here.
void label_boundary(CheckedMesh &mesh, const std::vector<FileElement> &faces,
                    const FileMesh &file) {
  const MPI_Comm communicator = mesh.communicator;
  std::vector<Side> outer;
  std::map<FaceKey, Groups> groups_of_face;
  std::set<unsigned int> inner_groups;
  std::size_t n_grouped = 0;
  collectively(communicator, [&] {
    outer = outer_sides(mesh, sorted_sides(mesh));
    check_no_half_faces(mesh, outer);
    for (const FileElement &face : faces) {
      const Side side{face_key({face.nodes.begin(), face.nodes.begin() + face.shape->n_corners}), 0,
                      0};
      const auto found = std::lower_bound(outer.begin(), outer.end(), side);
      if (found == outer.end() || found->key != side.key)
        inner_groups.insert(face.groups.begin(), face.groups.end());
      else if (mesh.owns(mesh.cells[found->cell]))
        for (const unsigned int tag : face.groups)
          add_group(groups_of_face[side.key], tag);
    }
    const auto is_of_ghost = [&](const Side &side) { return !mesh.owns(mesh.cells[side.cell]); };
    outer.erase(std::remove_if(outer.begin(), outer.end(), is_of_ghost), outer.end());
    n_grouped = groups_of_face.size();
    add_node_sets(file, outer, groups_of_face);
  });
  n_grouped = count_over(communicator, n_grouped);
  if (const std::size_t n_outer = count_over(communicator, outer.size());
      n_grouped > 0 && n_grouped < n_outer)
    mesh.notices.push_back(message(n_outer - n_grouped, " boundary faces of the ",
                                   "mesh are in no physical group and have the id 0."));

  Labels &labels = mesh.boundaries;
  std::set<Groups> combinations;
  for (const Side &side : outer) {
    Groups &groups = groups_of_face[side.key];
    combinations.insert(groups = with_number(groups));
  }
  for (const Groups &groups : combinations_to_agree_on(communicator, combinations))
    labels.id_for(groups, groups[0]);
  for (CheckedCell &cell : mesh.cells)
    cell.boundary_ids.fill(no_index);
  for (const Side &side : outer) {
    const Groups &groups = groups_of_face[side.key];
    mesh.cells[side.cell].boundary_ids[side.face] = labels.id_for(groups, groups[0]);
  }
  const auto off_boundary =
      union_over<unsigned int>(communicator, {inner_groups.begin(), inner_groups.end()});
  for (const unsigned int tag : off_boundary)
    if (labels.groups[tag].ids.empty())
      labels.groups[tag].obstacle = "has no face on the boundary: it lies inside or off the mesh";
  apply_names(labels, file.names[mesh.dimension - 1]);
  if (!off_boundary.empty())
    mesh.notices.push_back("Faces that are not on the boundary are ignored in the groups " +
                           labels.describe(off_boundary) + ".");
}

void label_materials(CheckedMesh &mesh, const std::map<unsigned int, std::string> &names) {
  std::set<Groups> combinations;
  for (CheckedCell &cell : mesh.cells)
    combinations.insert(cell.groups = with_number(std::move(cell.groups)));
  std::map<unsigned int, std::size_t> group_size = sizes_of_groups(mesh);
  Labels &labels = mesh.materials;
  std::set<unsigned int> covered;
  const auto material_of = [&](const Groups &groups) {
    const auto first = groups.begin();
    const auto last = std::lower_bound(first, groups.end(), Labels::first_name);
    const unsigned int number = *std::min_element(
        first, last, [&](auto a, auto b) { return group_size[a] < group_size[b]; });
    std::remove_copy(first, last, std::inserter(covered, covered.end()), number);
    return labels.id_for(groups, number);
  };
  for (const Groups &groups : combinations_to_agree_on(mesh.communicator, combinations))
    material_of(groups);
  for (CheckedCell &cell : mesh.cells)
    cell.material = material_of(cell.groups);
  apply_names(labels, names);
  if (!covered.empty())
    mesh.notices.push_back("A cell in several physical groups has the tag of the smallest as its "
                           "material, so not all cells of these groups have their tag: " +
                           labels.describe({covered.begin(), covered.end()}) + ".");
}

} // namespace splinewave::internal
