#include "io/mesh/checked_mesh.h"

#include "base/rank_boxes.h"
#include "io/mesh/mesh_limits.h"
#include "io/mesh/parts/moving_cells.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Below this unit_determinant(), a cell is flat.
constexpr double flat = 1e-10;

/// Appends the simplices that join `apexes` to the part of `element` on the faces of `mask`.
/// Each part is cut from its lowest node, so two cells cut their common face alike.
void append_simplices(const FileElement &element, unsigned int mask, std::vector<unsigned> apexes,
                      std::vector<FileElement> &simplices) {
  const Shape &shape = *element.shape;
  const std::vector<unsigned int> corners = shape.corners_on(mask);
  const std::size_t missing = shape.dimension + 1 - apexes.size();
  if (corners.size() == missing) {
    for (const unsigned int corner : corners)
      apexes.push_back(element.nodes[corner]);
    const auto kind = shape.dimension == 3 ? ShapeKind::tetrahedron : ShapeKind::triangle;
    simplices.push_back({&shape_of(kind), element.tag, apexes, element.groups});
  } else if (corners.size() > missing) {
    const unsigned int lowest =
        *std::min_element(corners.begin(), corners.end(),
                          [&](auto a, auto b) { return element.nodes[a] < element.nodes[b]; });
    apexes.push_back(element.nodes[lowest]);
    for (unsigned int face = 0; face < shape.faces.size(); ++face)
      if ((shape.faces_at[lowest] >> face & 1U) == 0)
        append_simplices(element, mask | 1U << face, apexes, simplices);
  }
}

/// No conforming cut turns a pyramid into hexahedra, so all cells of its mesh become tetrahedra.
bool remove_pyramids(FileMesh &file) {
  const auto is_pyramid = [](const FileElement &element) {
    return element.shape->kind == ShapeKind::pyramid;
  };
  if (!on_any_rank(file.communicator,
                   std::any_of(file.elements.begin(), file.elements.end(), is_pyramid)))
    return false;
  std::vector<FileElement> simplices;
  collectively(file.communicator, [&] {
    for (const FileElement &element : file.elements)
      if (element.nodes.size() > element.shape->n_corners)
        refuse_mesh_file("a mesh with pyramids must be of first order");
      else if (element.shape->dimension < 2)
        simplices.push_back(element);
      else
        append_simplices(element, 0, {}, simplices);
  });
  file.elements = std::move(simplices);
  file.notices.emplace_back("The mesh has pyramids, so all its cells were split into tetrahedra.");
  return true;
}

/// Format 2.2 repeats a cell for each of its groups.
void merge_repeated_cells(std::vector<CheckedCell> &cells) {
  std::map<std::vector<unsigned int>, std::size_t> first_with_nodes;
  std::vector<CheckedCell> distinct;
  for (CheckedCell &cell : cells) {
    std::vector<unsigned int> key = cell.nodes;
    std::sort(key.begin(), key.end());
    const auto [first, is_new] = first_with_nodes.emplace(std::move(key), distinct.size());
    if (is_new) {
      distinct.push_back(std::move(cell));
      continue;
    }
    for (const unsigned int tag : cell.groups)
      add_group(distinct[first->second].groups, tag);
  }
  cells = std::move(distinct);
}

Box extent_of_cells(const CheckedMesh &mesh) {
  Box box = no_box;
  collectively(mesh.communicator, [&] {
    for (const CheckedCell &cell : mesh.cells) {
      for (const unsigned int node : cell.nodes)
        for (const double coordinate : mesh.nodes[node])
          if (!(std::abs(coordinate) <= mesh_limits::coordinate))
            refuse_mesh_file("element ", cell.tag, " has the coordinate ", coordinate,
                             ", which is not a finite number below ", mesh_limits::coordinate);
      extend(box, mesh.box_of(cell));
    }
  });
  return box_over(mesh.communicator, box);
}

void drop_unused_coordinates(CheckedMesh &mesh) {
  const auto [lower, upper] = extent_of_cells(mesh);
  const double tolerance = 1e-9 * length_of(difference(upper, lower));
  for (unsigned int axis = mesh.dimension; axis < 3; ++axis) {
    const char name = "xyz"[axis];
    if (upper[axis] - lower[axis] > tolerance)
      refuse_mesh_file("a mesh of dimension ", mesh.dimension, " must lie ",
                       mesh.dimension == 2 ? "in the x-y plane" : "on the x axis", ", but its ",
                       name, " runs from ", lower[axis], " to ", upper[axis]);
    if (std::abs(lower[axis]) > tolerance)
      mesh.notices.push_back(
          message("The mesh lies at ", name, " = ", lower[axis], ", which is ignored."));
    for (Position &node : mesh.nodes)
      node[axis] = 0;
  }
}

bool has_coinciding_corners(const CheckedMesh &mesh, const CheckedCell &cell) {
  double shortest = HUGE_VAL;
  double longest = 0;
  for (unsigned int a = 0; a < cell.shape->n_corners; ++a)
    for (unsigned int b = 0; b < a; ++b) {
      const double distance =
          length_of(difference(mesh.nodes[cell.nodes[a]], mesh.nodes[cell.nodes[b]]));
      shortest = std::min(shortest, distance);
      longest = std::max(longest, distance);
    }
  return shortest <= 1e-12 * longest;
}

/// A corner may be straight, as in Gmsh's recombined meshes, but it may not fold over.
void find_orientation(CheckedMesh &mesh, CheckedCell &cell) {
  const Shape &shape = *cell.shape;
  const CellMap map = mesh.map_of(cell);
  const double at_centre = map.orientation(shape.centre());
  if (std::abs(at_centre) < flat || has_coinciding_corners(mesh, cell))
    refuse_mesh_file(mesh.describe(cell), " is degenerate: it is flat, or two corners coincide");
  cell.inverted = at_centre < 0;
  const bool curved = map.is_curved();
  mesh.order = std::max(mesh.order, curved ? map.order() : 1);
  if (shape.is_simplex() && !curved)
    return;
  std::vector<Position> probes(shape.nodes.begin(), shape.nodes.begin() + shape.n_corners);
  if (curved) {
    probes = shape.nodes;
    for (const Position &node : shape.nodes)
      probes.push_back(mean_of({node, shape.centre()}, {0, 1}));
  }
  for (const Position &probe : probes)
    if (map.orientation(probe) * (cell.inverted ? -1 : 1) < -flat)
      refuse_mesh_file(mesh.describe(cell), " is degenerate: ",
                       curved ? "its curved sides fold it over; try Gmsh's Mesh.HighOrderOptimize"
                              : "it is twisted or not convex");
}

void check_one_order(const CheckedMesh &mesh) {
  for (const CheckedCell &cell : mesh.cells)
    if (mesh.order > 1 && mesh.map_of(cell).order() != mesh.order)
      refuse_mesh_file(mesh.describe(cell), " is of order ", mesh.map_of(cell).order(),
                       ", in a mesh with curved cells of order ", mesh.order);
}

} // namespace

Box CheckedMesh::box_of(const FileElement &cell) const {
  Box box = no_box;
  for (const unsigned int node : cell.nodes)
    extend(box, {nodes[node], nodes[node]});
  return box;
}

std::string CheckedMesh::describe(const FileElement &cell) const {
  return message("element ", cell.tag, " at ",
                 position_text(mean_of(nodes, cell.nodes), dimension));
}

CheckedMesh check_mesh(FileMesh file, unsigned int dimension) {
  check_dimension(file, dimension);
  const bool was_split = remove_pyramids(file);
  CheckedMesh mesh;
  const MPI_Comm communicator = mesh.communicator = file.communicator;
  mesh.rank = rank_of(communicator);
  mesh.dimension = dimension;
  mesh.node_numbers = std::move(file.node_numbers);
  mesh.nodes = std::move(file.nodes);
  mesh.notices = std::move(file.notices);

  std::vector<FileElement> faces;
  std::size_t n_stray = 0;
  for (FileElement &element : file.elements)
    if (element.shape->dimension == dimension)
      mesh.cells.push_back({std::move(element)});
    else if (element.shape->dimension + 1 == dimension)
      faces.push_back(std::move(element));
    else if (!element.groups.empty())
      ++n_stray;
  file.elements = std::vector<FileElement>();
  if (n_stray = count_over(communicator, n_stray); n_stray > 0)
    mesh.notices.push_back(message("The ids of ", n_stray,
                                   dimension == 2 ? " points" : " points and lines",
                                   " in the mesh file are ignored."));

  std::uint64_t number = sum_before(communicator, mesh.cells.size());
  for (CheckedCell &cell : mesh.cells) {
    cell.number = number++;
    cell.owner = mesh.rank;
  }

  drop_unused_coordinates(mesh);
  if (size_of(communicator) > 1)
    spread_over_ranks(mesh, faces, file.node_sets);
  std::size_t n_inverted = 0;
  collectively(communicator, [&] {
    merge_repeated_cells(mesh.cells);
    for (CheckedCell &cell : mesh.cells) {
      find_orientation(mesh, cell);
      n_inverted += cell.inverted && mesh.owns(cell) ? 1 : 0;
    }
  });
  n_inverted = count_over(communicator, n_inverted);
  if (n_inverted > 0 && !was_split && dimension > 1)
    mesh.notices.push_back(message(n_inverted, " inverted cells of the mesh were reoriented."));
  mesh.order = static_cast<unsigned int>(max_over(communicator, mesh.order));
  collectively(communicator, [&] { check_one_order(mesh); });
  label_boundary(mesh, faces, file);
  notice_unjoined_cells(mesh);
  label_materials(mesh, file.names[dimension]);
  return mesh;
}

} // namespace splinewave::internal
