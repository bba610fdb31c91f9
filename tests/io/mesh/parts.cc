// A mesh in parts, against the same file held whole on one rank.

#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "base/mail.h"
#include "io/mesh/parts/file_part.h"
#include "io/scratch_folder.h"
#include "mesh_checks.h"

#include <random>

using namespace splinewave;
using namespace splinewave::internal;
using namespace splinewave::testing;

namespace {

MeshSettings in_parts(MeshSettings settings) {
  settings.in_parts = true;
  return settings;
}

/// The centre, the level, the material and a sum over the boundary groups of each.
template <int dim>
std::vector<std::array<double, 6>> own_cells(const Mesh<dim> &mesh) {
  std::vector<std::array<double, 6>> cells;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned()) {
      const auto on_raster = [](double x) { return std::round(1e6 * x + 0.123); };
      const Position centre = position_of(cell->center());
      double faces = 0;
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          faces += std::hash<std::string>()(mesh.describe_boundary(face->boundary_id())) % 1000 + 1;
      cells.push_back({on_raster(centre[0]), on_raster(centre[1]), on_raster(centre[2]),
                       1. * cell->level(), 1. * mesh.material_numbers().at(cell->material_id()),
                       faces});
    }
  std::sort(cells.begin(), cells.end());
  return cells;
}

/// Checkpoints name an unknown by its cell and its place there.
template <int dim>
void check_same_names(const Mesh<dim> &together, const Mesh<dim> &alone) {
  for (const auto &cell : together.triangulation().active_cell_iterators())
    if (!cell->is_artificial())
      for (const unsigned int vertex : cell->vertex_indices())
        BOOST_REQUIRE_SMALL(alone.triangulation()
                                .create_cell_iterator(cell->id())
                                ->vertex(vertex)
                                .distance(cell->vertex(vertex)),
                            1e-9);
}

template <int dim>
void check_equals_whole(const MeshSettings &settings,
                        const typename Mesh<dim>::CellCost &cost = {}) {
  BOOST_TEST_CONTEXT(settings.file << ", refined " << settings.refinements << " + "
                                   << settings.local_refinements) {
    const Mesh<dim> whole(settings, MPI_COMM_SELF);
    Mesh<dim> parts(in_parts(settings), MPI_COMM_WORLD);
    if (cost)
      parts.balance(cost);
    BOOST_TEST((parts.is_in_parts() && !whole.is_in_parts()));
    BOOST_TEST((union_over(MPI_COMM_WORLD, own_cells(parts)) ==
                union_over(MPI_COMM_SELF, own_cells(whole))));
    BOOST_TEST(parts.triangulation().n_global_active_cells() ==
               whole.triangulation().n_active_cells());
    BOOST_TEST(parts.notices() == whole.notices(), boost::test_tools::per_element());
    BOOST_TEST(largest_gap(parts) < 1e-10);
    const Measures<dim> measures(parts);
    BOOST_TEST(measures.is_positive());
    CHECK_NEAR(measures.enclosed_volume(), Measures<dim>(whole).enclosed_volume(), 1e-9);
    check_same_names(parts, Mesh<dim>(in_parts(settings), MPI_COMM_SELF));
  }
}

/// The file of rank 0, which all ranks read.
struct SharedFile {
  explicit SharedFile(const std::string &text)
      : path(text_of_rank(MPI_COMM_WORLD, 0, folder.write("mesh.msh", text))) {}
  SharedFile(const SharedFile &) = delete;
  ~SharedFile() { MPI_Barrier(MPI_COMM_WORLD); }
  ScratchFolder folder;
  std::string path;
};

/// n^dim unit cubes in random order, each turned or mirrored at random.
std::string shuffled_box(unsigned int dim, unsigned int n, std::mt19937 &random) {
  std::vector<std::string> nodes, cells;
  const unsigned int m = n + 1;
  for (unsigned int i = 0; i < std::pow(m, dim); ++i)
    nodes.push_back(message(i % m, " ", i / m % m, " ", i / m / m));
  for (unsigned int i = 0; i < std::pow(n, dim); ++i) {
    std::vector<unsigned int> steps = {1, m, m * m};
    std::shuffle(steps.begin(), steps.begin() + dim, random);
    const unsigned int flips = random() % (1U << dim);
    std::string cell = dim == 2 ? "3 0" : "5 0";
    for (unsigned int corner = 0; corner < 1U << dim; ++corner) {
      const unsigned int bits = (corner ^ (corner >> 1U & 1U)) ^ flips;
      cell += message(" ", 1 + i % n + m * (i / n % n + m * (i / n / n)) + (bits & 1U) * steps[0] +
                               (bits >> 1U & 1U) * steps[1] + (bits >> 2U) * steps[2]);
    }
    cells.push_back(cell);
  }
  std::shuffle(cells.begin(), cells.end(), random);
  return gmsh_text(nodes, cells);
}

template <int dim>
void check_shuffled_box(unsigned int n, std::mt19937 &random) {
  const SharedFile file(shuffled_box(dim, n, random));
  MeshSettings settings = from_file(file.path);
  settings.degree = 3;
  settings.refine_where = [shift = random() % 100 / 50.](const Position &x) {
    return std::abs(x[0] + x[1] - 1.7 - shift) < 0.2 && x[2] < 1;
  };
  settings.local_refinements = 5 - dim;
  check_equals_whole<dim>(settings,
                          [](const auto &cell) { return cell.center()[0] > 3 ? 30. : 1.; });
}

} // namespace

BOOST_AUTO_TEST_CASE(every_kind_of_file_and_cell_gives_the_whole_mesh) {
  for (const unsigned int refinements : {0, 1}) {
    check_equals_whole<1>(from_sample("rod.msh", refinements));
    for (const char *const name :
         {"plate-22.msh", "plate-22-binary.msh", "plate-41.msh", "plate-41-binary.msh",
          "plate-mixed.msh", "plate-parametric-22.msh", "plate-partitioned.msh",
          "disc-quadrilaterals-3.msh", "disc-triangles.msh", "square.inp", "square.unv"})
      check_equals_whole<2>(from_sample(name, refinements));
    for (const char *const name :
         {"cylinder-hexahedra.msh", "cylinder-prisms.msh", "cylinder-tetrahedra.msh",
          "pyramids.msh", "block-tetrahedra.inp", "block-zlib.vtu"})
      check_equals_whole<3>(from_sample(name, refinements));
  }
}

BOOST_AUTO_TEST_CASE(the_ranks_share_the_reading_of_a_gmsh_file) {
  std::mt19937 random(3);
  const SharedFile large(shuffled_box(2, 150, random));
  for (const std::string &path :
       {large.path, sample_path("plate-22-binary.msh"), sample_path("plate-41.msh"),
        sample_path("plate-41-binary.msh")}) {
    FilePart part(path, MPI_COMM_WORLD);
    FileMesh mesh = read_gmsh_part(part);
    part.fetch_nodes(mesh);
    const FileMesh whole = read_gmsh({path, part.bytes()});
    const Share own(whole.elements.size(), MPI_COMM_WORLD);
    BOOST_TEST_REQUIRE(mesh.elements.size() == own.end - own.first);
    for (std::size_t i = 0; i < mesh.elements.size(); ++i)
      for (std::size_t k = 0; k < mesh.elements[i].nodes.size(); ++k)
        BOOST_REQUIRE(mesh.nodes[mesh.elements[i].nodes[k]] ==
                      whole.nodes[whole.elements[own.first + i].nodes[k]]);
  }
}

BOOST_AUTO_TEST_CASE(shuffled_cells_are_aligned_refined_and_balanced) {
  std::mt19937 random(2026);
  for (int trial = 0; trial < 2; ++trial) {
    check_shuffled_box<2>(9, random);
    check_shuffled_box<3>(4, random);
  }
}

BOOST_AUTO_TEST_CASE(split_curved_cells_keep_their_shape_when_they_move) {
  MeshSettings settings = from_sample("disc-triangles.msh");
  settings.refine_where = [](const Position &x) { return x[0] > 0.5; };
  settings.local_refinements = 2;
  check_equals_whole<2>(settings, [](const auto &cell) { return cell.center()[1] > 0 ? 5. : 1.; });
}

BOOST_AUTO_TEST_CASE(ranks_get_equal_costs_and_hold_little_more) {
  std::mt19937 random(1);
  const SharedFile file(shuffled_box(2, 60, random));
  const auto cost = [](const dealii::CellAccessor<2> &cell) {
    return cell.center()[1] < 10 ? 9. : 1.;
  };
  for (const MeshSettings &settings : {from_file(file.path), in_parts(from_file(file.path))}) {
    Mesh<2> mesh(settings, MPI_COMM_WORLD);
    mesh.balance(cost);
    double own = 0, count = 0;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      if (cell->is_locally_owned()) {
        own += cost(*cell);
        ++count;
      }
    CHECK_NEAR(own, (9. * 600 + 3000) / size_of(MPI_COMM_WORLD), 0.05);
    if (mesh.is_in_parts())
      BOOST_TEST(mesh.triangulation().n_cells() <= count + 180);
  }
}

BOOST_AUTO_TEST_CASE(faults_are_told_as_for_the_whole_file) {
  const std::vector<std::string> nodes = {"0 0 0", "1 0 0", "1 1 0", "0 1 0",
                                          "1 0 0", "2 0 0", "2 1 0", "1 1 0"};
  const std::string apart = gmsh_text(nodes, {"3 0 1 2 3 4", "3 0 5 6 7 8"});
  for (const std::string &text :
       {gmsh_text(nodes, {"3 0 1 2 3 4", "3 0 5 6 7 9"}),
        gmsh_text(nodes, {"3 0 1 2 3 4", "3 0 5 7 6 8"}),
        gmsh_text(nodes, {"3 0 1 2 3 4", "2 0 1 2 3"}), replaced(apart, "\n8 1 1 0", "\n7 1 1 0"),
        replaced(apart, "2 1 0", "2 x 0"), apart.substr(0, apart.size() - 20)}) {
    const SharedFile file(text);
    const std::string expected = refusal<2>(from_file(file.path));
    CHECK_CONTAINS(expected, "Mesh/File");
    BOOST_TEST(refusal<2>(in_parts(from_file(file.path))) == expected);
  }
  for (const std::string &text :
       {apart, replaced(apart, "\n4 ", "\n\n4 "), replaced(apart, "\n", "\r\n")}) {
    const SharedFile file(text);
    const Mesh<2> mesh(in_parts(from_file(file.path)), MPI_COMM_WORLD);
    CHECK_NEAR(Measures<2>(mesh).volume(), 2, 1e-12);
    CHECK_CONTAINS(mesh.notices().at(0), "Cells touch at (1, ");
  }
}
