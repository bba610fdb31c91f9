#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "file_measures.h"
#include "io/scratch_folder.h"

using namespace splinewave;
using namespace splinewave::testing;

namespace {

const char *const cube_nodes = "*Node\n1, 0, 0, 0\n2, 6, 0, 0\n3, 6, 6, 0\n4, 0, 6, 0\n"
                               "5, 0, 0, 6\n6, 6, 0, 6\n7, 6, 6, 6\n8, 0, 6, 6\n";

std::string sides_of(const std::string &element, unsigned int n_sides) {
  std::string text = cube_nodes + element;
  for (unsigned int side = 1; side <= n_sides; ++side)
    text += internal::message("\n*Surface, name=SS", side, "\n1, S", side);
  const LoadedMesh cell("a.inp", text, 3);
  std::string centres;
  for (unsigned int side = 1; side <= n_sides; ++side)
    centres += cell.boundary(std::to_string(side));
  return centres;
}

} // namespace

BOOST_AUTO_TEST_SUITE(abaqus_files, *boost::unit_test::tolerance(1e-12))

BOOST_AUTO_TEST_CASE(instances_are_placed_and_keep_their_names) {
  const LoadedMesh assembly = load_sample("assembly.inp", 2);
  BOOST_TEST(assembly.volume() == 4.);
  for (const char *const word : {"4", "EB4", "2", "far", "Water-2"})
    BOOST_TEST(assembly.volume(word) == 2., word);
  BOOST_TEST(assembly.volume("Turned.Far") == 1.);
  BOOST_TEST(assembly.boundary("door") == "(-0.5, 3)");
  BOOST_TEST(assembly.boundary("12") == "(0.5, 1) (1.5, 1)");
  BOOST_TEST(assembly.boundary("SS12") == assembly.boundary("12"));
  BOOST_TEST(assembly.boundary("Floor") == "(0, 3.5) (0, 4.5) (0.5, 0) (1.5, 0)");
  BOOST_TEST(assembly.centres("0").size() == 10U);
  CHECK_CONTAINS(assembly.notices(), "ignored: *Acoustic Medium, *Material, *Step.");
}

BOOST_AUTO_TEST_CASE(sets_of_one_name_stay_apart) {
  const auto with = [](const std::string &cards) {
    return LoadedMesh(
        "a.inp", replaced(sample("assembly.inp"), "*End Assembly", cards + "\n*End Assembly"), 2);
  };
  const LoadedMesh own = with("*Nset, nset=Floor, instance=Left\n14, 15\n"
                              "*Elset, elset=Far, instance=Left\n8");
  BOOST_TEST(own.boundary("Floor") == "(0.5, 1)");
  BOOST_TEST(own.boundary("Left.Floor") == "(0.5, 0) (1.5, 0)");
  BOOST_TEST(own.volume("Far") == 0.5);
  BOOST_TEST(with("*Nset, nset=Corner, elset=Left.EB4").boundary("Corner") ==
             "(0, 0.5) (0.5, 0) (0.5, 1)");
  CHECK_CONTAINS(with("*Elset, elset=Water-2\nLeft.7").notices(), "stands for both");
  const LoadedMesh numbered("a.inp",
                            std::string(cube_nodes) +
                                "*Element, type=C3D4, elset=1\n1, 1, 2, 4, 5\n2, 2, 3, 4, 5\n"
                                "*Elset, elset=Rock\n1\n*Solid Section, elset=1, material=Both",
                            3);
  BOOST_TEST(numbered.volume("Rock") == 36.);
  BOOST_TEST(numbered.volume("Both") == 72.);
}

// By the figures of the Abaqus elements guide.
BOOST_AUTO_TEST_CASE(sides_have_their_numbers) {
  BOOST_TEST(sides_of("*Element, type=AC3D8R\n1, 1, 2, 3, 4, 5, 6, 7, 8", 6) ==
             "(3, 3, 0)(3, 3, 6)(3, 0, 3)(6, 3, 3)(3, 6, 3)(0, 3, 3)");
  BOOST_TEST(sides_of("*Element, type=C3D4\n1, 1, 2, 4, 5", 4) ==
             "(2, 2, 0)(2, 0, 2)(2, 2, 2)(0, 2, 2)");
  BOOST_TEST(sides_of("*Element, type=DC3D6\n1, 1, 2, 4, 5, 6, 8", 5) ==
             "(2, 2, 0)(2, 2, 6)(3, 0, 3)(3, 3, 3)(0, 3, 3)");
}

BOOST_AUTO_TEST_CASE(includes_stand_for_their_lines) {
  const ScratchFolder folder;
  folder.write("parts/nodes.inp", "1, 0, 0\r\n2, 2.D0, 0\r\n*Include, input=more.inp\r\n");
  folder.write("parts/more.inp", "** the last\n3, 0, 3\n");
  folder.write("cells.txt", "1, 1, 2, 3");
  const std::string text =
      "*NODE\n*INCLUDE, INPUT=parts\\nodes.inp\n*Element, type=CPS3, input=\"cells.txt\"\n";
  const std::filesystem::path path = folder.write("a.inp", text);
  BOOST_TEST(LoadedMesh(path, text, 2).volume() == 3.);
  BOOST_TEST(internal::included_mesh_files(path).size() == 3U);
  folder.write("cells.txt", "1, 1, 2, 4");
  CHECK_REFUSED(LoadedMesh(path, text, 2), "line 1 of \"cells.txt\": element 1 has node 4");
  folder.write("cells.txt", "*Include, input=cells.txt");
  CHECK_REFUSED(LoadedMesh(path, text, 2), "include itself");
  CHECK_REFUSED(LoadedMesh(path, "*Include, input=lost.inp", 2), "does not exist");
}

BOOST_AUTO_TEST_CASE(what_may_change_the_mesh_is_refused_by_name) {
  const auto changed = [](const std::string &from, const std::string &to) {
    return refusal_of([&] { LoadedMesh("a.inp", replaced(sample("assembly.inp"), from, to), 2); });
  };
  for (const std::string keyword : {"*Tie", "*Ngen", "*Elcopy", "*Nmap", "*Equation", "*Fancy"})
    CHECK_CONTAINS(changed("*End Assembly", keyword + ", name=a"), "\"" + keyword + "\"");
  CHECK_CONTAINS(changed("*Node\n", "*System\n1., 0., 0.\n*Node\n"), "\"*System\"");
  CHECK_CONTAINS(changed("nset=all", "system=C"), "system=\"c\"");
  CHECK_CONTAINS(changed("AC2D3", "ACIN2D3"), "line 16: the element type \"ACIN2D3\"");
  CHECK_CONTAINS(changed(" 8, 2, 3, 16", " 8, 2, 3"), "needs its number and 3 nodes");
  CHECK_CONTAINS(changed(" 8, 2, 3, 16", " 7, 2, 3, 16"), "element 7 is defined twice");
  CHECK_CONTAINS(changed("Left.9, S2", "Left.9, S4"), "element 9 has no side \"s4\"");
  CHECK_CONTAINS(changed("Left.9", "Right.9"), "no element or set \"Right.9\"");
  CHECK_CONTAINS(changed("Left, part=\"A box\"", "Left, part=B"), "no part \"B\"");
  CHECK_CONTAINS(changed(" 8, 9, 1", " 1, 1e14"), "fit into memory");
}

BOOST_AUTO_TEST_SUITE_END()
