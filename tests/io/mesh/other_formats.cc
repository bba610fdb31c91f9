#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "io/scratch_folder.h"
#include "mesh_checks.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_out.h>

using namespace splinewave;
using namespace splinewave::testing;

namespace {

struct MeshFiles : ScratchFolder {
  MeshSettings from_text(const std::string &suffix, const std::string &text) const {
    return from_file(write("mesh" + suffix, text));
  }
};

/// The cube (0, 2)^dim with the material 7 and numbered sides, as GridOut writes it.
template <int dim>
std::string cube_as_vtu(bool serialize, bool refine_a_corner = false) {
  dealii::Triangulation<dim> cube;
  dealii::GridGenerator::hyper_cube(cube, 0, 2, /*colorize*/ true);
  cube.begin()->set_material_id(7);
  cube.refine_global(1);
  if (refine_a_corner) {
    cube.begin_active()->set_refine_flag();
    cube.execute_coarsening_and_refinement();
  }
  dealii::GridOutFlags::Vtu flags;
  flags.serialize_triangulation = serialize;
  dealii::GridOut writer;
  writer.set_flags(flags);
  std::ostringstream text;
  writer.write_vtu(cube, text);
  return text.str();
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(other_formats, MeshFiles)

// Quadratic cells miss the disc by 8e-4, or by 5e-5 with the 16 edges of the quadrilaterals.
BOOST_AUTO_TEST_CASE(cells_of_high_order_follow_their_curves) {
  check_volume<2>(from_sample("disc-quadrilaterals-3.msh"), M_PI, 1.5e-5);
  check_volume<2>(from_sample("disc-quadrilaterals-4.msh", 1), M_PI, 1e-7);
  check_volume<2>(from_sample("disc-triangles-4.msh", 3), M_PI, 2e-6);
  check_volume<3>(from_sample("cylinder-prisms-3.msh"), M_PI, 2e-4);
}

BOOST_AUTO_TEST_CASE(vtu_of_deal_ii) {
  check_volume<1>(from_text(".vtu", cube_as_vtu<1>(true)), 2);
  check_volume<2>(from_text(".vtu", cube_as_vtu<2>(true)), 4);
  const std::string cube = cube_as_vtu<3>(true);
  const Mesh<3> mesh(from_text(".vtu", cube), MPI_COMM_WORLD);
  BOOST_TEST(mesh.triangulation().n_global_active_cells() == 8U);
  CHECK_NEAR(Measures<3>(mesh).volume("7"), 8, 1e-12);
  CHECK_NEAR(Measures<3>(mesh).area("5"), 4, 1e-12);

  CHECK_CONTAINS(refusal<2>(from_text(".vtu", cube)), "Mesh/File");
  CHECK_CONTAINS(refusal<3>(from_text(".vtu", cube_as_vtu<2>(true))), "Mesh/File");
  CHECK_CONTAINS(refusal<3>(from_text(".vtu", cube.substr(0, cube.size() - 100))), "truncated");
  CHECK_CONTAINS(refusal<2>(from_text(".vtu", cube_as_vtu<2>(true, true))), "locally refined");
  check_volume<2>(from_text(".vtu", cube_as_vtu<2>(false)), 4);
}

#ifndef DEAL_II_TRILINOS_WITH_SEACAS
BOOST_AUTO_TEST_CASE(exodus_is_refused_by_name) {
  for (const char *suffix : {".e", ".exo"})
    CHECK_CONTAINS(refusal<3>(from_text(suffix, "CDF\x01")), "Exodus II");
}
#endif

BOOST_AUTO_TEST_SUITE_END()
