#include "io/mesh/coarse_mesh.h"

#include "base/mail.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

class CoarseMeshBuilder {
public:
  explicit CoarseMeshBuilder(const CheckedMesh &mesh)
      : mesh(mesh), vertex_of_node(mesh.nodes.size(), no_index) {}

  CoarseMesh build(bool split) {
    for (unsigned int index = 0; index < mesh.cells.size(); ++index) {
      const CheckedCell &cell = mesh.cells[index];
      const CellMap map = mesh.map_of(cell);
      for (unsigned int corner = 0; corner < (split ? cell.shape->n_corners : 1); ++corner) {
        CoarseCell piece{index, cell.material, {}, {}};
        for (const auto &around : split ? piece_at(*cell.shape, corner) : whole(*cell.shape)) {
          piece.reference.push_back(mean_of(cell.shape->nodes, around));
          piece.vertices.push_back(vertex_between(cell, around, map, piece.reference.back()));
        }
        orient(piece, cell);
        inherit_boundary_ids(piece, cell);
        coarse.cells.push_back(std::move(piece));
      }
      if (mesh.order > 1)
        coarse.maps.push_back(map);
    }
    return std::move(coarse);
  }

private:
  /// For each vertex of a coarse cell, the corners of the parent whose centre it is.
  using Outline = std::vector<std::vector<unsigned int>>;

  static Outline whole(const Shape &shape) {
    Outline outline;
    for (unsigned int vertex = 0; vertex < shape.n_corners; ++vertex)
      outline.push_back({swap_corner_order(shape, vertex)});
    return outline;
  }

  /// Its vertices are the centres of the corner, its edges, its faces and the cell.
  static Outline piece_at(const Shape &shape, unsigned int corner) {
    const std::vector<unsigned int> neighbours = shape.neighbours(corner);
    Outline outline;
    for (unsigned int vertex = 0; vertex < 1U << shape.dimension; ++vertex) {
      unsigned int faces = shape.faces_at[corner];
      for (unsigned int axis = 0; axis < shape.dimension; ++axis)
        if ((vertex >> axis & 1U) != 0)
          faces &= shape.faces_at[neighbours[axis]];
      outline.push_back(shape.corners_on(faces));
    }
    return outline;
  }

  unsigned int vertex_between(const CheckedCell &cell, std::vector<unsigned int> around,
                              const CellMap &map, const Position &reference) {
    for (unsigned int &corner : around)
      corner = cell.nodes[corner];
    std::sort(around.begin(), around.end());
    unsigned int &vertex = around.size() == 1
                               ? vertex_of_node[around[0]]
                               : vertex_of_centre.emplace(around, no_index).first->second;
    if (vertex == no_index) {
      vertex = coarse.vertices.size();
      coarse.vertices.push_back(mesh.order > 1 ? map(reference) : mean_of(mesh.nodes, around));
    }
    return vertex;
  }

  /// Exchanging two axes keeps the directions of all edges, on which deal.II's neighbours agree.
  void orient(CoarseCell &piece, const CheckedCell &cell) const {
    const bool is_simplex = piece.vertices.size() == mesh.dimension + 1;
    std::array<Position, 3> edges{};
    for (unsigned int axis = 0; axis < mesh.dimension; ++axis)
      edges[axis] =
          difference(piece.reference[is_simplex ? axis + 1 : 1U << axis], piece.reference[0]);
    if ((unit_determinant(edges, mesh.dimension) < 0) == cell.inverted)
      return;
    for (std::size_t a = mesh.dimension == 1 ? 0 : 1; a + 1 < piece.vertices.size(); a += 4) {
      std::swap(piece.vertices[a], piece.vertices[a + 1]);
      std::swap(piece.reference[a], piece.reference[a + 1]);
    }
  }

  void inherit_boundary_ids(const CoarseCell &piece, const CheckedCell &cell) {
    for (unsigned int face = 0; face < cell.shape->faces.size(); ++face) {
      if (cell.boundary_ids[face] == no_index)
        continue;
      std::vector<unsigned int> on_face;
      for (std::size_t vertex = 0; vertex < piece.vertices.size(); ++vertex)
        if (std::abs(cell.shape->height(face, piece.reference[vertex])) < 1e-12)
          on_face.push_back(piece.vertices[vertex]);
      if (!on_face.empty())
        coarse.boundary_ids[face_key(on_face)] = cell.boundary_ids[face];
    }
  }

  const CheckedMesh &mesh;
  CoarseMesh coarse;
  std::vector<unsigned int> vertex_of_node;
  std::map<std::vector<unsigned int>, unsigned int> vertex_of_centre;
};

} // namespace

void CoarseCell::reorder(const std::vector<unsigned int> &new_vertices) {
  const std::vector<Position> old_reference = reference;
  for (std::size_t index = 0; index < vertices.size(); ++index)
    reference[index] =
        old_reference[std::find(vertices.begin(), vertices.end(), new_vertices[index]) -
                      vertices.begin()];
  vertices = new_vertices;
}

bool decide_split(CheckedMesh &mesh, const std::string &against_simplices) {
  std::set<ShapeKind> own;
  for (const CheckedCell &cell : mesh.cells)
    own.insert(cell.shape->kind);
  const auto kinds = union_over<ShapeKind>(mesh.communicator, {own.begin(), own.end()});
  const Shape *const first = &shape_of(kinds[0]);
  std::string reason;
  if (kinds.size() > 1)
    reason = "The mesh has cells of mixed shapes";
  else if (first->kind == ShapeKind::prism)
    reason = "The mesh has prisms";
  else if (first->is_simplex() && !against_simplices.empty())
    reason = against_simplices;
  else
    return false;
  const std::size_t n_cells = count_coarse_cells(mesh, false);
  mesh.notices.push_back(message(reason, ", so its ", n_cells, " cells were split into ",
                                 count_coarse_cells(mesh, true),
                                 mesh.dimension == 2 ? " quadrilaterals." : " hexahedra."));
  return true;
}

std::size_t count_coarse_cells(const CheckedMesh &mesh, bool split) {
  std::size_t count = 0;
  for (const CheckedCell &cell : mesh.cells)
    count += !mesh.owns(cell) ? 0 : split ? cell.shape->n_corners : 1;
  return count_over(mesh.communicator, count);
}

CoarseMesh make_coarse_mesh(const CheckedMesh &mesh, bool split) {
  return CoarseMeshBuilder(mesh).build(split);
}

} // namespace splinewave::internal
