#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "gmsh_texts.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <random>

using namespace splinewave;
using namespace splinewave::internal;
using testing::gmsh_text;
using testing::replaced;
using testing::sample;
using Ids = std::set<unsigned int>;

namespace {

CheckedMesh load(const std::string &bytes, unsigned int dimension = 2) {
  return check_mesh(read_gmsh({"mesh.msh", bytes}), dimension);
}

std::vector<std::string> square() {
  return {"0 0 0", "1 0 0", "1 1 0", "0 1 0"};
}

/// The signed area of a mesh of straight cells, by the shoelace formula.
double area_of(const CoarseMesh &mesh) {
  double area = 0;
  for (CoarseCell cell : mesh.cells) {
    if (cell.vertices.size() == 4)
      std::swap(cell.vertices[2], cell.vertices[3]);
    for (std::size_t i = 0; i < cell.vertices.size(); ++i) {
      const Position &a = mesh.vertices[cell.vertices[i]];
      const Position &b = mesh.vertices[cell.vertices[(i + 1) % cell.vertices.size()]];
      area += (a[0] * b[1] - a[1] * b[0]) / 2;
    }
  }
  return area;
}

} // namespace

BOOST_AUTO_TEST_SUITE(gmsh_files)

BOOST_AUTO_TEST_CASE(encodings_and_line_ends_do_not_matter) {
  const std::string plain = sample("plate-41.msh");
  std::string wide = "\xFF\xFE";
  for (const char character : plain)
    wide += {character, '\0'};
  for (const std::string &bytes :
       {"\xEF\xBB\xBF" + replaced(plain, "\n", "\r\n"), replaced(plain, "\n", "\r"), wide,
        replaced(plain, "\n", " \n\n"), plain.substr(0, plain.size() - 1), plain + "\x1A",
        "$Comments\nmade by $Nodes\n$EndComments\n" + plain}) {
    const CheckedMesh mesh = load(bytes);
    BOOST_TEST((mesh.nodes == load(plain).nodes));
    BOOST_TEST(mesh.cells.size() == 16U);
    BOOST_TEST(mesh.boundaries.find("left end", "entry").size() == 1U);
  }
  BOOST_TEST(load(replaced(plain, "water", "b\xE9ton")).materials.find("béton", "") == Ids{12});
}

BOOST_AUTO_TEST_CASE(big_endian_file_with_short_sizes) {
  std::string bytes;
  const auto put = [&](std::initializer_list<std::uint32_t> words) {
    for (const std::uint32_t word : words)
      for (const int shift : {24, 16, 8, 0})
        bytes += static_cast<char>(word >> shift);
  };
  bytes += "$MeshFormat\n4.1 1 4\n";
  put({1});
  bytes += "\n$EndMeshFormat\n$Nodes\n";
  put({1, 2, 7, 9, 1, 1, 0, 2, 7, 9, 0, 0, 0, 0, 0, 0, 0x40040000, 0, 0, 0, 0, 0});
  bytes += "\n$EndNodes\n$Elements\n";
  put({1, 1, 1, 1, 1, 1, 1, 1, 1, 7, 9});
  BOOST_TEST(load(bytes + "\n$EndElements\n", 1).nodes.at(1)[0] == 2.5);
}

BOOST_AUTO_TEST_CASE(what_is_ignored_or_repaired_gets_a_notice) {
  const std::string notices =
      joined(load(sample("plate-41.msh") + "$NodeData\n1\n$EndNodeData\n").notices, " ");
  for (const char *part : {"$Periodic", "$NodeData", "ids of 1 points", "8 inverted cells",
                           "4 boundary faces", "interface", "fluid"})
    CHECK_CONTAINS(notices, part);
  BOOST_TEST(load(gmsh_text(square(), {"3 0 1 2 3 4", "1 0 1 3", "15 0 1"})).notices.empty());
  CHECK_CONTAINS(load(gmsh_text({"0 0 2", "1 0 2", "0 1 2"}, {"2 0 1 2 3"})).notices.at(0),
                 "z = 2");
}

BOOST_AUTO_TEST_CASE(words_for_boundaries_and_materials) {
  const CheckedMesh mesh = load(sample("plate-22.msh"));
  const auto boundary = [&](const char *word) { return mesh.boundaries.find(word, "Neumann"); };
  BOOST_TEST(boundary("\"Left End\"") == boundary("1"));
  BOOST_TEST(boundary("walls") == Ids{2'000'000'000});
  BOOST_TEST(boundary("ALL").size() == 4U);
  CHECK_REFUSED(boundary("7"), "Neumann: the mesh has no boundary");
  CHECK_REFUSED(boundary("wals"), "did you mean");
  CHECK_REFUSED(boundary("interface"), "no face on the boundary");
  BOOST_TEST(mesh.materials.find("fluid", "") == (Ids{11, 12}));
  BOOST_TEST(mesh.materials.find("air", "") == Ids{11});
  BOOST_TEST(mesh.materials.find("water", "") == Ids{12});
  CHECK_REFUSED(load(replaced(sample("plate-22.msh"), "walls", "all")).boundaries.find("all", ""),
                "may mean");
  const CheckedMesh overlapping =
      load(gmsh_text({"0 0 0", "1 0 0", "2 0 0", "3 0 0"},
                     {"1 1 1 1 2", "1 1 1 2 3", "1 1 2 2 3", "1 1 2 3 4"}),
           1);
  for (const char *const group : {"1", "2"}) {
    const Ids ids = overlapping.materials.find(group, "");
    BOOST_TEST(ids.count(overlapping.cells[0].material) == (group[0] == '1' ? 1U : 0U));
    BOOST_TEST(ids.count(overlapping.cells[1].material) == 1U);
    BOOST_TEST(ids.count(overlapping.cells[2].material) == (group[0] == '2' ? 1U : 0U));
  }
}

// Gmsh put the nodes of these cells on straight lines, so any other order would bend them.
BOOST_AUTO_TEST_CASE(nodes_of_high_order_are_where_gmsh_puts_them) {
  for (const unsigned int order : {3, 4, 5}) {
    const std::string bytes = sample(message("shapes-", order, ".msh"));
    const FileMesh file = read_gmsh({"mesh.msh", bytes});
    std::set<ShapeKind> kinds;
    for (const FileElement &element : file.elements)
      if (element.shape->dimension > 0) {
        const CellMap map = map_through(file.nodes, element);
        BOOST_TEST((map.order() == order && !map.is_curved()), "element " << element.tag);
        kinds.insert(element.shape->kind);
      }
    BOOST_TEST(kinds.size() == 6U);
  }
}

BOOST_AUTO_TEST_CASE(maps_of_high_order_reproduce_their_polynomials) {
  for (const ShapeKind kind : {ShapeKind::triangle, ShapeKind::quadrilateral,
                               ShapeKind::tetrahedron, ShapeKind::hexahedron, ShapeKind::prism})
    for (const int order : {3, 4, 5}) {
      const auto exact = [&](const Position &x) {
        return Position{x[0] + 0.1 * std::pow(x[1], order),
                        x[1] + 0.05 * std::pow((x[0] + x[2]) / 2, order), x[2]};
      };
      std::vector<Position> nodes;
      for (const Position &node : lattice_of(kind, order))
        nodes.push_back(exact({node[0] / order, node[1] / order, node[2] / order}));
      const CellMap map(shape_of(kind), nodes);
      const Position x = {0.13, 0.41, shape_of(kind).dimension == 3 ? 0.29 : 0};
      BOOST_TEST(length_of(difference(map(x), exact(x))) < 1e-14);
      BOOST_TEST(length_of(difference(map.inverse(exact(x), 12).value(), x)) < 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(bad_geometry_is_refused) {
  const auto with_corner = [](const char *corner) {
    return gmsh_text({"0 0 0", "1 0 0", corner, "0 1 0"}, {"3 0 1 2 3 4"});
  };
  CHECK_REFUSED(load(with_corner("1 1 0.01")), "x-y plane");
  CHECK_REFUSED(load(with_corner("1 nan 0")), "finite");
  CHECK_REFUSED(load(with_corner("1 0 0")), "element 1 at (0.5, 0.25) is degenerate");
  CHECK_REFUSED(load(with_corner("0.3 0.3 0")), "not convex");
  BOOST_TEST(load(with_corner("0.5 0.5 0")).cells.size() == 1U);
  CHECK_REFUSED(load(with_corner("1 1 0"), 3), "dimension 2, but Dimension is 3");
  CHECK_REFUSED(load(with_corner("1 1 0"), 1), "dimension 2, but Dimension is 1");
  CHECK_REFUSED(load(gmsh_text({"0 0 0", "1 1 0", "2 2 0"}, {"2 0 1 2 3"})), "degenerate");
  CHECK_REFUSED(load(gmsh_text(square(), {"3 0 1 2 4 3"})), "degenerate");
  CHECK_REFUSED(load(gmsh_text(square(), {"2 0 1 2 3", "2 0 1 2 4"})), "overlap");
  CHECK_REFUSED(load(gmsh_text({"0 0 0", "1 0 0", "0 1 0", "0.5 0.6 0", "0.5 0.5 0", "0 0.5 0"},
                               {"9 0 1 2 3 4 5 6"})),
                "curved sides");
  CHECK_REFUSED(load(gmsh_text({"0 0 0", "1 0 0", "0 1 0", "0 0 1", "1 0 1", "0 1 1", "0 -1 0"},
                               {"6 0 1 2 3 4 5 6", "4 0 1 2 4 7"}),
                     3),
                "not conforming");
}

BOOST_AUTO_TEST_CASE(bad_syntax_is_refused) {
  const std::string good = gmsh_text(square(), {"3 0 1 2 3 4"});
  CHECK_REFUSED(load(replaced(good, "2.2", "4")), "save the mesh as 4.1 or 2.2");
  CHECK_REFUSED(load(replaced(good, "2 1 0 0", "2 1,5 0 0")), "line 7 in $Nodes");
  CHECK_REFUSED(load(replaced(good, "2 1 0 0", "1 1 0 0")), "defined twice");
  CHECK_REFUSED(load(replaced(good, "$Nodes\n4", "$Nodes\n999999999999999")), "truncated");
  CHECK_REFUSED(load(replaced(good, "$Nodes\n4", "$Nodes\n3")), "$EndNodes");
  CHECK_REFUSED(load(good + good), "second mesh");
  CHECK_REFUSED(load(gmsh_text(square(), {"3 0 1 2 3 5"})), "node 5");
  CHECK_REFUSED(load(gmsh_text(square(), {"3 1 9999999999 1 2 3 4"})), "physical tag");
  CHECK_REFUSED(load(gmsh_text(square(), {"20 0 1 2 3 4"})), "element type 20");
  CHECK_REFUSED(load(gmsh_text(square(), {})), "no cells");
  CHECK_REFUSED(load("SystemCall \"true\";\n"), "expected a section");
  CHECK_REFUSED(read_mesh_file({"room.geo", "Point(1) = {0, 0, 0};"}), "script");
  CHECK_REFUSED(read_mesh_file({"room.docx", "text"}), "unknown");
}

BOOST_AUTO_TEST_CASE(every_truncation_is_refused) {
  for (const char *name :
       {"plate-22.msh", "plate-41.msh", "plate-22-binary.msh", "plate-41-binary.msh"}) {
    const std::string bytes = sample(name);
    const std::size_t end = bytes.find("$EndElements") + 12;
    BOOST_REQUIRE(end > 500U);
    for (std::size_t length = 11; length < end; ++length)
      CHECK_REFUSED(load(bytes.substr(0, length)), "truncated");
  }
}

BOOST_AUTO_TEST_CASE(damaged_files_are_refused_or_give_positive_cells) {
  std::mt19937 random(1);
  unsigned int refused = 0;
  for (const char *name : {"plate-22.msh", "plate-mixed.msh", "plate-41-binary.msh"})
    for (unsigned int trial = 0; trial < 1000; ++trial) {
      std::string bytes = sample(name);
      bytes[random() % bytes.size()] = "0123456789- \n$\xFF"[random() % 15];
      try {
        CoarseMesh coarse = make_coarse_mesh(load(bytes), true);
        for (const CoarseCell &cell : std::vector(coarse.cells)) {
          coarse.cells = {cell};
          BOOST_TEST(area_of(coarse) > 0);
        }
      } catch (const InputError &) {
        ++refused;
      }
    }
  BOOST_TEST(refused > 1000U);
}

BOOST_AUTO_TEST_CASE(shuffled_mixed_grids_with_sparse_tags_keep_their_area) {
  std::mt19937_64 random(2);
  for (unsigned int trial = 0; trial < 100; ++trial) {
    const unsigned int n = 1 + random() % 5;
    std::vector<std::uint64_t> tags;
    std::string nodes;
    for (unsigned int j = 0; j <= n; ++j)
      for (unsigned int i = 0; i <= n; ++i) {
        const auto shift = [&](unsigned int k) { return k % n == 0 ? 0 : (random() % 20) / 100.; };
        tags.push_back(random() >> 1);
        nodes += message(tags.back(), " ", i + shift(i), " ", j + shift(j), " 0\n");
      }
    std::vector<std::string> cells;
    const auto add = [&](std::vector<unsigned int> corners) {
      std::rotate(corners.begin(), corners.begin() + random() % corners.size(), corners.end());
      if (random() % 2 == 0)
        std::reverse(corners.begin(), corners.end());
      cells.push_back(message(random() >> 1, " ", corners.size() - 1, " 0"));
      for (const unsigned int corner : corners)
        cells.back() += message(" ", tags[corner]);
    };
    for (unsigned int cell = 0; cell < n * n; ++cell) {
      const unsigned int a = cell + cell / n;
      if (random() % 2 == 0) {
        add({a, a + 1, a + n + 2, a + n + 1});
      } else {
        add({a, a + 1, a + n + 2});
        add({a, a + n + 2, a + n + 1});
      }
    }
    std::shuffle(cells.begin(), cells.end(), random);
    CheckedMesh mesh = load(message("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n", tags.size(),
                                    "\n", nodes, "$EndNodes\n$Elements\n", cells.size(), "\n",
                                    joined(cells, "\n"), "\n$EndElements\n"));
    const bool split = decide_split(mesh, "");
    const CoarseMesh coarse = make_coarse_mesh(mesh, split);
    BOOST_TEST(area_of(coarse) == 1. * n * n, boost::test_tools::tolerance(1e-13));
    BOOST_TEST(coarse.boundary_ids.size() == (split ? 8 : 4) * n);
  }
}

BOOST_AUTO_TEST_SUITE_END()
