#include "io/mesh/serial_mesh.h"

#include "io/mesh/generator_call.h"
#include "io/mesh/grid_in.h"
#include "io/mesh/mesh_input.h"
#include "space/deal_ii_tools.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

namespace splinewave::internal {
namespace {

using namespace dealii;

template <int dim>
void generate_simplex_box(const GeneratorCall &call, Triangulation<dim> &triangulation) {
  const bool is_cube = call.values.count("left") > 0;
  Point<dim> lower;
  Point<dim> upper;
  std::vector<unsigned int> counts;
  for (unsigned int axis = 0; axis < dim; ++axis) {
    const double from = is_cube ? call["left"] : call.list("p1")[axis];
    const double to = is_cube ? call["right"] : call.list("p2")[axis];
    lower[axis] = std::min(from, to);
    upper[axis] = std::max(from, to);
    counts.push_back(call.list("repetitions")[is_cube ? 0 : axis]);
  }
  GridGenerator::subdivided_hyper_rectangle_with_simplices(triangulation, counts, lower, upper);
  // Not every release of deal.II can colorize simplices.
  for (const auto &face : triangulation.active_face_iterators())
    for (unsigned int side = 0; side < 2 * dim && face->at_boundary() && call["colorize"]; ++side) {
      const unsigned int axis = side / 2;
      if (std::abs(face->center()[axis] - (side % 2 == 0 ? lower : upper)[axis]) <
          0.1 * (upper[axis] - lower[axis]) / counts[axis])
        face->set_boundary_id(side);
    }
}

template <int dim>
void call_generator(const GeneratorCall &call, Triangulation<dim> &triangulation) {
  const auto point = [](const std::vector<double> &row) { return to_point<dim>(position_of(row)); };
  if (call.name == "subdivided_hyper_rectangle" && call.has_step_sizes())
    return GridGenerator::subdivided_hyper_rectangle(triangulation, call.values.at("repetitions"),
                                                     point(call.list("p1")), point(call.list("p2")),
                                                     call["colorize"] != 0);
  if constexpr (dim > 1)
    if (call.name.find("with_simplices") != std::string::npos)
      return generate_simplex_box(call, triangulation);
  if constexpr (dim == 3) {
    // By name, the number of its arguments depends on the release of deal.II.
    if (call.name == "cylinder_shell")
      return GridGenerator::cylinder_shell(triangulation, call["length"], call["inner_radius"],
                                           call["outer_radius"], call["n_radial_cells"],
                                           call["n_axial_cells"]);
    if (call.name == "pipe_junction") {
      std::vector<std::pair<Point<dim>, double>> openings;
      for (const std::vector<double> &row : call.values.at("openings"))
        openings.emplace_back(point(row), row[3]);
      const std::vector<double> &fork = call.list("bifurcation");
      return GridGenerator::pipe_junction(triangulation, openings, {point(fork), fork[3]},
                                          call["aspect_ratio"]);
    }
  }
  GridGenerator::generate_from_name_and_arguments(triangulation, call.name, call.arguments);
}

template <int dim>
bool has_valid_corners(const CellAccessor<dim> &cell) {
  double largest = 0;
  for (unsigned int corner = 0; corner < 1U << dim; ++corner) {
    std::array<Position, 3> edges{};
    for (unsigned int axis = 0; axis < dim; ++axis)
      edges[axis] = difference(position_of(cell.vertex(corner | 1U << axis)),
                               position_of(cell.vertex(corner & ~(1U << axis))));
    const double determinant = unit_determinant(edges, dim);
    if (!(determinant > -1e-10))
      return false;
    largest = std::max(largest, determinant);
  }
  return largest > 1e-10;
}

template <int dim>
void generate(const MeshSettings &settings, const MeshBudget &budget, SerialMesh<dim> &mesh) {
  const GeneratorCall call =
      settings.generator.empty()
          ? parse_generator_call("hyper_cube", "0 : 1 : true", dim)
          : parse_generator_call(settings.generator, settings.arguments, dim);
  const bool distributed = dim > 1 && call.name.find("with_simplices") == std::string::npos;
  budget.check_coarse_cells("Mesh/Arguments", call.cells, settings.refinements, distributed);
  try {
    call_generator(call, *mesh.triangulation);
  } catch (const ExceptionBase &error) {
    call.require(false, "deal.II cannot make this mesh: " + cause_of(error));
  }
  for (const auto &cell : mesh.triangulation->active_cell_iterators()) {
    if (cell->reference_cell().is_hyper_cube() && !has_valid_corners<dim>(*cell))
      call.require(false, "the cell at " + position_text(position_of(cell->center()), dim) +
                              " would be degenerate or inverted");
    mesh.materials.id_for({cell->material_id()}, cell->material_id());
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        mesh.boundaries.id_for({cell->face(face)->boundary_id()}, cell->face(face)->boundary_id());
  }
}

/// deal.II turns quadrilaterals and hexahedra so that neighbours agree on their edges.
template <int dim>
void align_edges(CoarseMesh &coarse) {
  if (dim == 1 || coarse.cells[0].vertices.size() != 1U << dim)
    return;
  std::vector<CellData<dim>> cells = cell_data_of<dim>(coarse);
  GridTools::consistently_order_cells(cells);
  for (std::size_t index = 0; index < cells.size(); ++index)
    coarse.cells[index].reorder({cells[index].vertices.begin(), cells[index].vertices.end()});
}

template <int dim>
void adopt(FileMesh file, const MeshSettings &settings, const MeshBudget &budget,
           SerialMesh<dim> &mesh) {
  CheckedMesh checked = check_mesh(std::move(file), dim);
  const bool split = split_within_budget(checked, settings, budget);
  const auto coarse = std::make_shared<CoarseMesh>(make_coarse_mesh(checked, split));
  checked.cells = std::vector<CheckedCell>();
  mesh.triangulation = std::make_unique<Triangulation<dim>>();
  align_edges<dim>(*coarse);
  create_from(*coarse, *mesh.triangulation);
  mesh.curved_cells = checked.order > 1 ? coarse : nullptr;
  mesh.boundaries = std::move(checked.boundaries);
  mesh.materials = std::move(checked.materials);
  mesh.notices = std::move(checked.notices);
}

} // namespace

template <int dim>
SerialMesh<dim>::SerialMesh(const MeshSettings &settings, const MeshBudget &budget)
    : triangulation(std::make_unique<Triangulation<dim>>()) {
  if (settings.cells) {
    adopt(settings.cells(), settings, budget, *this);
    return;
  }
  if (settings.file.empty()) {
    generate(settings, budget, *this);
    if (!against_simplices(settings).empty() &&
        !triangulation->all_reference_cells_are_hyper_cube())
      adopt(to_file_mesh(*triangulation), settings, budget, *this);
    return;
  }
  blaming_the_file(settings,
                   [&] { adopt(read_whole_mesh<dim>(settings, budget), settings, budget, *this); });
}

template struct SerialMesh<1>;
template struct SerialMesh<2>;
template struct SerialMesh<3>;

} // namespace splinewave::internal
