#pragma once

#include "gmsh_texts.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::testing {

/// A mesh file after its checks, with sizes that hold for cells that are affine images of theirs.
struct LoadedMesh {
  LoadedMesh(const std::string &path, const std::string &bytes, unsigned int dimension,
             const std::string &id_array = {})
      : mesh(internal::check_mesh(*internal::read_mesh_file({path, bytes, dimension, id_array}),
                                  dimension)) {}

  double volume(const std::string &word = "all") const {
    const std::set<unsigned int> ids = mesh.materials.find(word, "material");
    double sum = 0;
    for (const internal::CheckedCell &cell : mesh.cells) {
      const internal::Shape &shape = *cell.shape;
      const double unit = shape.is_simplex() ? (shape.dimension == 2 ? 0.5 : 1. / 6)
                                             : (shape.kind == internal::ShapeKind::prism ? 0.5 : 1);
      sum += ids.count(cell.material) * unit *
             std::abs(internal::determinant_of(mesh.map_of(cell).derivative(shape.centre()),
                                               mesh.dimension));
    }
    return sum;
  }

  /// Those of the faces of a boundary, in ascending order.
  std::vector<std::string> centres(const std::string &word) const {
    const std::set<unsigned int> ids = mesh.boundaries.find(word, "boundary");
    std::vector<std::string> found;
    for (const internal::CheckedCell &cell : mesh.cells)
      for (unsigned int face = 0; face < cell.shape->faces.size(); ++face)
        if (ids.count(cell.boundary_ids[face]) > 0) {
          internal::Position centre = mesh.map_of(cell)(
              internal::mean_of(cell.shape->nodes, cell.shape->corners_on(1U << face)));
          for (double &coordinate : centre)
            coordinate = std::round(1e6 * coordinate) / 1e6 + 0.;
          found.push_back(internal::position_text(centre, mesh.dimension));
        }
    std::sort(found.begin(), found.end());
    return found;
  }

  std::string boundary(const std::string &word) const {
    return internal::joined(centres(word), " ");
  }
  std::string notices() const { return internal::joined(mesh.notices, " "); }

  internal::CheckedMesh mesh;
};

inline LoadedMesh load_sample(const std::string &name, unsigned int dimension) {
  return {sample_path(name), sample(name), dimension};
}

} // namespace splinewave::testing
