#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "file_measures.h"

#include <random>

using namespace splinewave;
using namespace splinewave::internal;
using namespace splinewave::testing;

namespace {

/// Adds a box of `n` cells along each axis, with nodes of its own.
void add_box(FileMesh &file, unsigned int dimension, const Position &low, const Position &high,
             unsigned int n) {
  const Shape &shape = shape_of(
      std::array{ShapeKind::line, ShapeKind::quadrilateral, ShapeKind::hexahedron}[dimension - 1]);
  std::map<Position, unsigned int> nodes;
  for (unsigned int index = 0; index < std::pow(n, dimension); ++index) {
    FileElement cell{&shape, file.elements.size(), {}, {}};
    const std::array<unsigned int, 3> steps = {index % n, index / n % n, index / n / n};
    for (unsigned int corner = 0; corner < shape.n_corners; ++corner) {
      Position x{};
      for (unsigned int d = 0; d < dimension; ++d)
        x[d] = low[d] + (high[d] - low[d]) * (steps[d] + shape.nodes[corner][d]) / n;
      if (nodes.emplace(x, file.nodes.size()).second)
        file.nodes.push_back(x);
      cell.nodes.push_back(nodes[x]);
    }
    file.elements.push_back(cell);
  }
}

/// "touch", "overlap" or "", for the unit cube and another box, both turned, scaled and shifted.
std::string relation(unsigned int dimension, const Position &low, const Position &high,
                     std::mt19937 &random) {
  FileMesh file;
  add_box(file, dimension, {0, 0, 0}, {1, 1, 1}, 1 + random() % 3);
  add_box(file, dimension, low, high, 1 + random() % 3);
  const double angle = dimension > 1 ? random() % 360 : 0,
               scale = std::pow(10., random() % 17 - 9.);
  for (Position &x : file.nodes)
    x = {scale * (1e4 + std::cos(angle) * x[0] - std::sin(angle) * x[1]),
         scale * (std::sin(angle) * x[0] + std::cos(angle) * x[1]), scale * x[2]};
  const std::vector<std::string> notices = check_mesh(file, dimension).notices;
  return notices.empty() ? "" : notices[0].substr(6, notices[0].find(" at ") - 6);
}

} // namespace

BOOST_AUTO_TEST_SUITE(unjoined_cells)

BOOST_AUTO_TEST_CASE(bodies_that_touch_or_overlap_are_told_from_those_apart) {
  std::mt19937 random(8);
  for (int trial = 0; trial < 90; ++trial) {
    const unsigned int dimension = 1 + trial % 3;
    BOOST_TEST_INFO_SCOPE("trial " << trial);
    BOOST_TEST(relation(dimension, {1.01, 0, 0}, {2, 1, 1}, random) == "");
    BOOST_TEST(relation(dimension, {1, 0, 0}, {2, 1, 1}, random) == "touch");
    BOOST_TEST(relation(dimension, {1, 0.31, 0.27}, {2, 0.4, 1.9}, random) == "touch");
    BOOST_TEST(relation(dimension, {0.8, 0.7, 0.6}, {2, 2, 2}, random) == "overlap");
    BOOST_TEST(relation(dimension, {0.1, 0.1, 0.1}, {0.2, 0.2, 0.2}, random) == "overlap");
    BOOST_TEST(relation(dimension, {0, 0, 0}, {1, 1, 1}, random) == "overlap");
    BOOST_TEST(relation(dimension, {-3, 0.1, 0.1}, {9, 0.2, 0.9}, random) == "overlap");
  }
}

BOOST_AUTO_TEST_CASE(a_hanging_node_is_no_joint) {
  const std::string text = gmsh_text({"0 0 0", "2 0 0", "0.7 0 0", "1 1 0", "1 -1 0"},
                                     {"2 0 1 2 4", "2 0 1 5 3", "2 0 3 5 2"});
  CHECK_CONTAINS(LoadedMesh("a.msh", text, 2).notices(), "Cells touch at");
}

BOOST_AUTO_TEST_CASE(curved_cells_raise_no_alarm) {
  for (const char *const name : {"disc-triangles-4.msh", "disc-serendipity.msh"})
    BOOST_TEST(load_sample(name, 2).notices() == "");
  for (const char *const name :
       {"cylinder-tetrahedra.msh", "cylinder-prisms-3.msh", "pyramids.msh"})
    BOOST_TEST(load_sample(name, 3).notices().find("Cells") == std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
