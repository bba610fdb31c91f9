#include <splinewave/io/split_mesh.h>

#include "io/mesh/grid_in.h"
#include "io/mesh/mesh.h"

namespace splinewave {

using namespace dealii;

namespace {

template <int dim>
std::shared_ptr<internal::Mesh<dim>> split(const std::string &file,
                                           std::function<internal::FileMesh()> cells,
                                           MPI_Comm communicator, bool in_parts = false) {
  if (file.empty() && !cells)
    throw InputError("Mesh/File", "the name is empty");
  internal::MeshSettings settings;
  settings.file = file;
  settings.cells = std::move(cells);
  settings.in_parts = in_parts;
  settings.degree = 1;
  settings.split = true;
  return std::make_shared<internal::Mesh<dim>>(settings, communicator);
}

template <int dim>
internal::FileMesh cells_of(const Triangulation<dim> &mesh, const Mapping<dim> *mapping) {
  if (mesh.n_active_cells() == 0)
    throw InputError("SplitMesh", "the triangulation is empty");
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_artificial())
      throw InputError("SplitMesh", "the triangulation is distributed; every rank needs all cells");
  for (const types::manifold_id id : mesh.get_manifold_ids())
    if (id != numbers::flat_manifold_id && mapping == nullptr)
      throw InputError("SplitMesh", "the triangulation has manifolds, so it needs its mapping");
  return internal::to_file_mesh(mesh, mapping);
}

} // namespace

template <int dim>
SplitMesh<dim>::SplitMesh(const std::string &file, MPI_Comm communicator, bool in_parts)
    : mesh(split<dim>(file, {}, communicator, in_parts)) {}

template <int dim>
SplitMesh<dim>::SplitMesh(const Triangulation<dim> &given, MPI_Comm communicator,
                          const Mapping<dim> *given_mapping)
    : mesh(split<dim>(
          {}, [&] { return cells_of(given, given_mapping); }, communicator)) {}

template <int dim>
Triangulation<dim> &SplitMesh<dim>::triangulation() {
  return mesh->triangulation();
}

template <int dim>
const Triangulation<dim> &SplitMesh<dim>::triangulation() const {
  return mesh->triangulation();
}

template <int dim>
const Mapping<dim> &SplitMesh<dim>::mapping() const {
  return mesh->mapping();
}

template <int dim>
std::set<types::boundary_id> SplitMesh<dim>::boundary_ids(const std::string &name) const {
  return mesh->boundary_ids(name, "SplitMesh::boundary_ids");
}

template <int dim>
std::set<types::material_id> SplitMesh<dim>::material_ids(const std::string &name) const {
  return mesh->material_ids(name, "SplitMesh::material_ids");
}

template <int dim>
const std::vector<std::string> &SplitMesh<dim>::notices() const {
  return mesh->notices();
}

template class SplitMesh<1>;
template class SplitMesh<2>;
template class SplitMesh<3>;

} // namespace splinewave
