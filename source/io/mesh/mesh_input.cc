#include "io/mesh/mesh_input.h"

#include "base/mail.h"
#include "io/mesh/grid_in.h"
#include "io/mesh/parts/file_part.h"
#include "io/text/input_file.h"
#include "space/deal_ii_tools.h"

#include <deal.II/grid/tria_description.h>

#include <numeric>

namespace splinewave::internal {

using namespace dealii;

namespace {

FileMesh read_share(const MeshSettings &settings, const MeshBudget &budget, MPI_Comm communicator) {
  FilePart part(settings.file, communicator);
  if (const double bytes = mesh_limits::bytes_of_file_byte * part.bytes().size() / budget.ranks;
      bytes > budget.most_bytes)
    refuse_mesh_file("reading the file needs about ", std::llround(bytes / 1e6),
                     " MB of memory on each rank, which has ",
                     std::llround(budget.most_bytes / 1e6), " MB");
  FileMesh mesh;
  collectively(communicator, [&] { mesh = read_gmsh_part(part); });
  part.fetch_nodes(mesh);
  return mesh;
}

void share_names_and_notices(FileMesh &mesh) {
  const auto characters = [](const std::string &text) {
    return std::vector(text.begin(), text.end());
  };
  constexpr unsigned int of_notice = 4;
  Letter letter;
  for (unsigned int dimension = 0; dimension < of_notice; ++dimension)
    for (const auto &[tag, name] : mesh.names[dimension])
      letter << dimension << tag << characters(name);
  for (const std::string &notice : std::exchange(mesh.notices, {}))
    letter << of_notice << 0U << characters(notice);
  for (letter.bytes = text_of_rank(mesh.communicator, 0, letter.bytes); letter.has_more();) {
    const auto dimension = letter.take<unsigned int>();
    const auto tag = letter.take<unsigned int>();
    const auto text = letter.take<std::vector<char>>();
    (dimension == of_notice ? mesh.notices.emplace_back() : mesh.names[dimension][tag])
        .assign(text.begin(), text.end());
  }
}

} // namespace

template <int dim>
FileMesh read_whole_mesh(const MeshSettings &settings, const MeshBudget &budget) {
  const InputFile input(settings.file);
  budget.check_file(input.size());
  const std::string bytes = input.read(0, input.size());
  const MeshFile file{settings.file, bytes, dim, settings.id_array, budget.most_bytes};
  std::optional<FileMesh> mesh = read_mesh_file(file);
  return mesh ? std::move(*mesh) : read_with_grid_in<dim>(file);
}

template <int dim>
FileMesh read_mesh_in_parts(const MeshSettings &settings, const MeshBudget &budget,
                            MPI_Comm communicator) {
  bool is_gmsh = false;
  std::uint64_t size = 0;
  collectively(communicator, [&] {
    const InputFile input(settings.file);
    is_gmsh = input.read(0, 11) == "$MeshFormat" && settings.id_array.empty();
    size = input.size();
  });
  FileMesh mesh;
  try {
    if (is_gmsh) {
      mesh = read_share(settings, budget, communicator);
      mesh.communicator = communicator;
      return mesh;
    }
  } catch (const InputError &) {
    if (size > mesh_limits::file_bytes ||
        mesh_limits::bytes_of_file_byte * size > budget.most_bytes)
      throw;
  }
  on_first_rank(communicator, [&] { mesh = read_whole_mesh<dim>(settings, budget); });
  mesh.communicator = communicator;
  mesh.node_numbers.resize(mesh.nodes.size());
  std::iota(mesh.node_numbers.begin(), mesh.node_numbers.end(), 0);
  share_names_and_notices(mesh);
  if (constexpr double noticeable = 1e8; size > noticeable && budget.ranks > 1)
    mesh.notices.emplace_back(
        "One rank has read all of the mesh file. The ranks share that work for "
        "Gmsh's format, as Gmsh writes it.");
  return mesh;
}

void blaming_the_file(const MeshSettings &settings, const std::function<void()> &work) {
  try {
    work();
  } catch (const InputError &error) {
    if (error.entry() == "Mesh/Refinements" || error.entry() == "Mesh/Id array")
      throw;
    refuse_mesh_file(settings.file, ": ", error.cause());
  } catch (const ExceptionBase &error) {
    refuse_mesh_file(settings.file, ": deal.II cannot connect its cells: ", cause_of(error));
  }
}

std::string against_simplices(const MeshSettings &settings) {
  if (settings.local_refinements > 0)
    return "A mesh of simplices cannot be refined locally";
  if (settings.lumped && settings.degree > 1)
    return "A mesh of simplices has a lumped mass only at degree 1";
  if (settings.split)
    return "A mesh of simplices has neither high degrees nor local refinement";
  if ((settings.degree > mesh_limits::simplex_degree && !settings.degree_is_default))
    return message("A mesh of simplices has no degree above ", mesh_limits::simplex_degree);
  return {};
}

bool split_within_budget(CheckedMesh &mesh, const MeshSettings &settings,
                         const MeshBudget &budget) {
  const bool split = decide_split(mesh, against_simplices(settings));
  budget.check_coarse_cells(settings.file.empty() ? "Mesh/Arguments" : "Mesh/File",
                            count_coarse_cells(mesh, split), settings.refinements,
                            mesh.dimension > 1 && (split || !mesh.cells[0].shape->is_simplex()));
  return split;
}

template <int dim>
std::vector<CellData<dim>> cell_data_of(const CoarseMesh &coarse) {
  std::vector<CellData<dim>> cells(coarse.cells.size());
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const std::vector<unsigned int> &corners = coarse.cells[index].vertices;
    cells[index].vertices.assign(corners.begin(), corners.end());
    cells[index].material_id = coarse.cells[index].material;
  }
  return cells;
}

/// The outer faces of ghosts pass for boundaries, and have no id.
template <int dim>
void create_from(const CoarseMesh &coarse, Triangulation<dim> &triangulation) {
  std::vector<Point<dim>> vertices(coarse.vertices.size());
  std::transform(coarse.vertices.begin(), coarse.vertices.end(), vertices.begin(), to_point<dim>);
  triangulation.create_triangulation(vertices, cell_data_of<dim>(coarse), SubCellData());

  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face)) {
        std::vector<unsigned int> corners(cell->face(face)->n_vertices());
        for (unsigned int corner = 0; corner < corners.size(); ++corner)
          corners[corner] = cell->face(face)->vertex_index(corner);
        if (const auto found = coarse.boundary_ids.find(face_key(corners));
            found != coarse.boundary_ids.end())
          cell->face(face)->set_boundary_id(found->second);
      }
}

template FileMesh read_whole_mesh<1>(const MeshSettings &, const MeshBudget &);
template FileMesh read_mesh_in_parts<1>(const MeshSettings &, const MeshBudget &, MPI_Comm);
template std::vector<CellData<1>> cell_data_of(const CoarseMesh &);
template void create_from(const CoarseMesh &, Triangulation<1> &);
template FileMesh read_whole_mesh<2>(const MeshSettings &, const MeshBudget &);
template FileMesh read_mesh_in_parts<2>(const MeshSettings &, const MeshBudget &, MPI_Comm);
template std::vector<CellData<2>> cell_data_of(const CoarseMesh &);
template void create_from(const CoarseMesh &, Triangulation<2> &);
template FileMesh read_whole_mesh<3>(const MeshSettings &, const MeshBudget &);
template FileMesh read_mesh_in_parts<3>(const MeshSettings &, const MeshBudget &, MPI_Comm);
template std::vector<CellData<3>> cell_data_of(const CoarseMesh &);
template void create_from(const CoarseMesh &, Triangulation<3> &);

} // namespace splinewave::internal
