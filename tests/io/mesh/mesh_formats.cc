#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "file_measures.h"
#include "io/reader_checks.h"

using namespace splinewave;
using namespace splinewave::testing;

namespace {

std::vector<std::string> samples_called(const std::string &start) {
  std::vector<std::string> names;
  for (const auto &file : std::filesystem::directory_iterator(sample_path("")))
    if (const std::string name = file.path().filename();
        name.rfind(start, 0) == 0 && file.path().extension() != ".geo")
      names.push_back(name);
  std::sort(names.begin(), names.end());
  return names;
}

/// Two unit squares side by side, and then `rest`.
std::string two_squares(const std::string &rest) {
  return "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 float\n"
         "0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\nCELLS 2 10\n4 0 1 3 4\n4 1 2 5 4\n"
         "CELL_TYPES 2\n8 9\n" +
         rest;
}

} // namespace

BOOST_AUTO_TEST_SUITE(mesh_formats, *boost::unit_test::tolerance(1e-10))

// Gmsh, VTK and meshio wrote these. Nodes of second order in a wrong place would bend a cell.
BOOST_AUTO_TEST_CASE(every_writer_gives_the_same_block) {
  const std::vector<std::string> names = samples_called("block-");
  BOOST_TEST(names.size() == 22U);
  for (const std::string &name : names) {
    BOOST_TEST_INFO_SCOPE(name);
    const bool is_flat = name.find("quadrilaterals") != std::string::npos;
    const LoadedMesh block = load_sample(name, is_flat ? 2 : 3);
    BOOST_TEST(block.mesh.order == 1U);
    BOOST_TEST(block.volume("11") == (is_flat ? 1. : 2.));
    BOOST_TEST(block.volume("12") == (is_flat ? 2. : 4.));
    BOOST_TEST(block.mesh.cells.back().material == 12U);
    BOOST_TEST(block.centres("5").size() ==
               (name.find("tetrahedra") != std::string::npos ? 2U : 1U));
    for (const std::string &centre : block.centres("5"))
      CHECK_CONTAINS(centre, "(0, ");
    CHECK_REFUSED(load_sample(name, is_flat ? 3 : 2), "but Dimension is");
  }
}

BOOST_AUTO_TEST_CASE(squares_are_read_whole_and_in_their_dimension_only) {
  for (const std::string &name : samples_called("square.")) {
    BOOST_TEST_INFO_SCOPE(name);
    const LoadedMesh square = load_sample(name, 2);
    BOOST_TEST(square.volume() == 4.);
    BOOST_TEST(square.notices().find("touch") == std::string::npos);
    CHECK_REFUSED(load_sample(name, 3), "Mesh/File");
  }
  for (const char *const name : {"square.ucd", "square.mphtxt"}) {
    BOOST_TEST(load_sample(name, 2).volume("7") == 4.);
    BOOST_TEST(load_sample(name, 2).boundary("5") == "(1, 0)");
  }
  BOOST_TEST(load_sample("square.obj", 2).volume("water") == 2.);
  CHECK_REFUSED(LoadedMesh("a.xda", replaced(sample("square.xda"), "0 2 0", "0 2 1"), 2), "plane");
}

BOOST_AUTO_TEST_CASE(a_truncated_file_is_refused_or_loses_no_cell) {
  for (const char *const name :
       {"block-51.vtk", "block-51-binary.vtk", "block-raw.vtu", "block-lzma.vtu",
        "block-hexahedra.unv", "block-tetrahedra.meshb"}) {
    const std::string bytes = sample(name);
    for (std::size_t length = 1; length < bytes.size(); length += 3) {
      BOOST_TEST_INFO_SCOPE(name << " up to " << length);
      refusal_of([&] { BOOST_TEST(LoadedMesh(name, bytes.substr(0, length), 3).volume() == 6.); });
    }
  }
}

BOOST_AUTO_TEST_CASE(damaged_samples_are_read_soundly_or_refused) {
  std::mt19937 random(7);
  for (const char *const start : {"assembly", "block-", "shapes-3", "square."})
    for (const std::string &name : samples_called(start)) {
      BOOST_TEST_INFO_SCOPE(name);
      const std::string bytes = sample(name), suffix = std::filesystem::path(name).extension();
      BOOST_TEST(check_mesh_file(bytes, suffix));
      int refused = 0;
      for (int trial = 0; trial < 200; ++trial)
        refused += check_mesh_file(mutated(bytes, random), suffix) ? 0 : 1;
      BOOST_TEST(refused > 0);
    }
}

BOOST_AUTO_TEST_CASE(the_ids_of_a_vtk_file_come_from_one_array) {
  const auto scalars = [](const std::string &header, const std::string &values) {
    return "SCALARS " + header + "\nLOOKUP_TABLE default\n" + values + "\n";
  };
  const std::string zones = "CELL_DATA 2\n" + scalars("zone int", "3 4");
  const std::string of_points = "POINT_DATA 6\n" + scalars("material int", "1 1 1 1 1 1");
  const LoadedMesh guessed("a.vtk", two_squares(of_points + zones), 2);
  BOOST_TEST(guessed.volume("4") == 1.);
  CHECK_CONTAINS(guessed.notices(), "taken from its cell data \"zone\"");

  const std::string several = two_squares(zones + "FIELD f 1\nlayer 1 2 int\n7 7\n");
  CHECK_CONTAINS(LoadedMesh("a.vtk", several, 2).notices(), "\"zone\", \"layer\" are ignored");
  BOOST_TEST(LoadedMesh("a.vtk", several, 2, "Layer").volume("7") == 2.);
  BOOST_TEST(LoadedMesh("a.vtk", several + scalars("Material double", "1 2"), 2).volume("2") == 1.);
  CHECK_REFUSED(LoadedMesh("a.vtk", several, 2, "rock"),
                "Mesh/Id array: the mesh has no cell data");
  CHECK_REFUSED(LoadedMesh("a.vtk", several + scalars("material float", "1 2.5"), 2), "id 2.5");
}

BOOST_AUTO_TEST_CASE(the_ends_of_a_line_have_deal_iis_ids) {
  const LoadedMesh rod("a.ucd",
                       "3 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 3 0 0\n1 0 line 1 2\n2 0 line 2 3\n", 1);
  BOOST_TEST(rod.boundary("0") == "(0)");
  BOOST_TEST(rod.boundary("1") == "(3)");
}

BOOST_AUTO_TEST_CASE(what_we_cannot_vouch_for_is_refused_by_name) {
  const auto changed = [](const std::string &name, const std::string &from, const std::string &to,
                          unsigned int dimension = 3) {
    return refusal_of([&] { LoadedMesh(name, replaced(sample(name), from, to), dimension); });
  };
  CHECK_CONTAINS(changed("block-51.vtk", "UNSTRUCTURED_GRID", "POLYDATA"), "\"POLYDATA\"");
  CHECK_CONTAINS(changed("block-51.vtk", "\n25\n", "\n42\n"), "VTK type 42");
  CHECK_CONTAINS(changed("block-51.vtk", "Version 5.1", "Version 6.0"), "\"6.0\"");
  CHECK_CONTAINS(changed("block-zlib.vtu", "ZLib", "Zstd"), "vtkZstdDataCompressor");
  CHECK_CONTAINS(changed("block-zlib.vtu", "=\"Unstr", "=\"PUnstr"), "PUnstructuredGrid");
  CHECK_CONTAINS(changed("block-tetrahedra.mesh", "Triangles", "Polygons"), "\"Polygons\"");
  CHECK_CONTAINS(changed("block-tetrahedra.unv", " 118 ", " 119 "), "type 119");
  CHECK_CONTAINS(changed("square.dat", "2 2 2\n", "2 2 2\nZONE\n", 2), "only one ZONE");
  CHECK_CONTAINS(changed("square.obj", "vn", "curv", 2), "\"curv\"");
  CHECK_REFUSED(LoadedMesh("a.mesh", "MFEM mesh v1.0\n", 2), "MFEM");
  const std::string packed = sample("block-zlib.vtu");
  CHECK_REFUSED(internal::read_vtu({"a.vtu", packed, 3, "", 1000}), "fits into memory");
}

BOOST_AUTO_TEST_SUITE_END()
