// A libFuzzer target: any bytes are either refused, or give a mesh whose faces all have an id.
#include "io/mesh/coarse_mesh.h"

#include <algorithm>
#include <cstdlib>

using namespace splinewave::internal;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) try {
  FileMesh file = read_gmsh({reinterpret_cast<const char *>(data), size});
  unsigned int dimension = 1;
  for (const FileElement &element : file.elements)
    dimension = std::max(dimension, element.shape->dimension);
  CheckedMesh mesh = check_mesh(std::move(file), dimension);
  const CoarseMesh coarse = make_coarse_mesh(mesh, decide_split(mesh, size % 4 == 0));
  for (const auto &[face, id] : coarse.boundary_ids)
    if (mesh.boundaries.ids.count(id) == 0)
      std::abort();
  mesh.boundaries.find("ends", "Boundary/Neumann");
  return 0;
} catch (const splinewave::InputError &) {
  return 0;
}
