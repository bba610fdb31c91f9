#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "io/mesh/generator_call.h"
#include "io/text/text_tools.h"
#include "mesh_checks.h"

#include <splinewave/io/split_mesh.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

#include <random>

using namespace splinewave;
using namespace splinewave::internal;
using namespace splinewave::testing;

namespace {

constexpr double pi = dealii::numbers::PI;

MeshSettings generated(const std::string &name, const std::string &arguments,
                       unsigned int refinements = 0) {
  MeshSettings settings;
  settings.generator = name;
  settings.arguments = arguments;
  settings.refinements = refinements;
  settings.degree = name.find("simplices") == std::string::npos ? 3 : 2;
  return settings;
}

MeshSettings refined_left_of(double x, unsigned int times, MeshSettings settings) {
  settings.refine_where = [x](const Position &point) { return point[0] < x; };
  settings.local_refinements = times;
  return settings;
}

template <int dim>
void check_same_cells_on_one_rank(const MeshSettings &settings) {
  const Mesh<dim> together(settings, MPI_COMM_WORLD);
  const Mesh<dim> alone(settings, MPI_COMM_SELF);
  std::map<dealii::CellId, dealii::Point<dim>> centres;
  for (const auto &cell : alone.triangulation().active_cell_iterators())
    centres[cell->id()] = cell->center();
  BOOST_TEST(together.triangulation().n_global_active_cells() == centres.size());
  for (const auto &cell : together.triangulation().active_cell_iterators())
    if (cell->is_locally_owned())
      BOOST_TEST(centres.at(cell->id()).distance(cell->center()) < 1e-13);
}

} // namespace

BOOST_AUTO_TEST_CASE(boxes_have_numbered_sides) {
  check_volume<1>({}, 1);
  check_volume<2>({}, 1);
  check_volume<3>({}, 1);
  check_volume<1>(generated("subdivided_hyper_rectangle", "1, 2 : 0 : 3", 2), 3);
  check_volume<2>(generated("subdivided_hyper_rectangle", "0.5, 1.5; 3 : 0, 0 : 2, 3"), 6);
  check_volume<2>(generated("subdivided_hyper_cube_with_simplices", "1", 2), 1);
  for (const char *name :
       {"subdivided_hyper_rectangle", "subdivided_hyper_rectangle_with_simplices"}) {
    const Mesh<3> mesh(generated(name, "2, 1, 3 : 0, 0, -1 : 2, 3, 4 : true", 1), MPI_COMM_WORLD);
    const Measures<3> measures(mesh);
    for (unsigned int side = 0; side < 6; ++side)
      CHECK_NEAR(measures.area(message(side)), (std::array{15, 10, 6}[side / 2]), 1e-12);
    BOOST_TEST(mesh.bounding_box().lower_bound(2) == -1);
    BOOST_TEST(mesh.bounding_box().upper_bound(1) == 3);
  }
}

BOOST_AUTO_TEST_CASE(curved_generators_keep_their_geometry) {
  check_volume<2>(generated("hyper_ball", "1, 1 : 2", 2), 4 * pi, 1e-5);
  check_volume<2>(generated("hyper_shell", "0, 0 : 1 : 2", 1), 3 * pi, 1e-5);
  check_volume<2>(generated("plate_with_a_hole", "", 1), 24 - 0.16 * pi, 1e-6);
  check_volume<2>(generated("channel_with_cylinder", "", 1), 2.2 * 0.41 - 0.0025 * pi, 1e-6);
  check_volume<3>(generated("hyper_ball", "", 1), 4 * pi / 3, 1e-3);
  check_volume<3>(generated("cylinder", "1 : 2", 1), 4 * pi, 1e-4);
  check_volume<3>(generated("torus", "2 : 0.5"), pi * pi, 1e-3);
}

/// Each generator gets plausible arguments, of which some are then replaced by odd ones.
template <int dim>
void check_all_generators(std::mt19937 &random) {
  const auto point = [](const char *x) { return x + std::string(",0,0").substr(0, 2 * dim - 2); };
  const std::string ones = std::string("1,1,1,1,1,1").substr(0, 2 * dim - 1);
  const std::string corners = std::array{"0;1", "0,0;1,0;0,1", "0,0,0;1,0,0;0,1,0;0,0,1"}[dim - 1];
  const std::string box = ones + ":" + point("0") + ":" + ones + ":true";
  const std::string ring = point("0") + ":1:2:0:true";
  const std::map<std::string, std::string> plausible{
      {"hyper_cube", "0:1:true"},
      {"subdivided_hyper_cube", "2:0:1:true"},
      {"subdivided_hyper_cube_with_simplices", "2:0:1:true"},
      {"hyper_rectangle", point("0") + ":" + ones},
      {"subdivided_hyper_rectangle", box},
      {"subdivided_hyper_rectangle_with_simplices", box},
      {"general_cell", std::array{"0;1", "0,0;1,0;0,1;2,2",
                                  "0,0,0;1,0,0;0,1,0;1,1,0;0,0,1;1,0,1;0,1,1;1,1,2"}[dim - 1]},
      {"simplex", corners},
      {"cheese", ones},
      {"hyper_cross", ones + "," + ones},
      {"hyper_L", "-1:1:false"},
      {"hyper_cube_slit", "0:1:true"},
      {"enclosed_hyper_cube", "0:1:1:true"},
      {"hyper_shell", ring},
      {"half_hyper_shell", ring},
      {"quarter_hyper_shell", ring},
      {"eccentric_hyper_shell", point("0") + ":" + point("0.2") + ":1:2:6"},
      {"concentric_hyper_shells", point("0") + ":1:2:2:0.1:0:true"},
      {"cylinder", "1:1"},
      {"subdivided_cylinder", "2:1:1"},
      {"truncated_cone", "1:0.5:1"},
      {"cylinder_shell", "1:1:2:0:0"},
      {"hyper_cube_with_cylindrical_hole", "0.25:0.5:0.5:1:true"},
      {"plate_with_a_hole", "0.4:1:1:1:0:1:" + point("0") + ":0:1:1:2:true"},
      {"channel_with_cylinder", "0.03:2:2:true"},
      {"torus", "2:0.5:6:3"},
      {"moebius", "12:0:2:0.5"},
      {"pipe_junction", "-4,0,0:1 | 4,3,0:1 | 4,-3,0:1 = 0,0,0:1 = 0.5"}};
  for (const Generator &generator : generators()) {
    if (generator.dimensions.find(message(dim)) == std::string::npos)
      continue;
    const bool is_ball = generator.name.find("ball") != std::string::npos;
    const std::string good = is_ball ? point("0") + ":1" : plausible.at(generator.name);
    for (unsigned int trial = 0; trial < 8; ++trial) {
      std::string arguments = good;
      if (trial > 0) {
        const std::size_t start = good.find_last_of(":,;", random() % good.size()) + 1;
        const std::array odd{"0", "-1", "1", "2", "3", "0.5", "1e-9", "1e9", "x", "true"};
        arguments.replace(start, good.find_first_of(":,;", start) - start, odd[random() % 10]);
      }
      MeshSettings settings = generated(generator.name, arguments);
      settings.degree = 1;
      settings.most_cells = 2000;
      BOOST_TEST_CONTEXT(dim << "D " << generator.name << " " << arguments) try {
        BOOST_TEST_CHECKPOINT(dim << "D " << generator.name << " " << arguments);
        const Mesh<dim> mesh(settings, MPI_COMM_WORLD);
        BOOST_TEST(mesh.bounding_box().volume() > 0);
        if (trial == 0)
          BOOST_TEST(Measures<dim>(mesh).is_positive());
      } catch (const InputError &error) {
        BOOST_TEST((trial > 0 && error.entry() == "Mesh/Arguments"), error.what());
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(every_generator_works_or_refuses_its_arguments) {
  // The Debug library then reports a distorted cell as the checks after it would: by an exception.
  dealii::deal_II_exceptions::disable_abort_on_exception();
  std::mt19937 random(3);
  check_all_generators<1>(random);
  check_all_generators<2>(random);
  check_all_generators<3>(random);
}

BOOST_AUTO_TEST_CASE(bad_settings_are_refused_by_entry) {
  CHECK_CONTAINS(refusal<2>(generated("hyper_bal", "")), "Mesh/Generator: there is no generator");
  CHECK_CONTAINS(refusal<1>(generated("hyper_ball", "")), "Mesh/Generator");
  CHECK_CONTAINS(refusal<2>(generated("hyper_cube", "1 : 0")), "Mesh/Arguments: left must be");
  CHECK_CONTAINS(refusal<2>(generated("hyper_cube", "0,5 : 1")), "left must be one number");
  CHECK_CONTAINS(refusal<2>(generated("simplex", "0,0; 0,1; 1,0")), "inverted");
  CHECK_CONTAINS(refusal<3>(generated("subdivided_hyper_cube", "100000")), "Mesh/Arguments");
  CHECK_CONTAINS(refusal<2>(generated("hyper_cube", "", 20)), "Mesh/Refinements");
  CHECK_CONTAINS(refusal<3>(generated("hyper_cube", "", 4'000'000'000)), "Mesh/Refinements");
  CHECK_CONTAINS(refusal<2>(from_sample("plate-41.msh", 20)), "Mesh/Refinements");
  CHECK_CONTAINS(refusal<2>(refined_left_of(0.1, 20, {})), "Mesh/Local refinements");
  CHECK_CONTAINS(refusal<2>(from_file("nowhere.msh")), "Mesh/File: nowhere.msh");
  MeshSettings settings = from_sample("plate-41.msh", 6);
  settings.most_bytes = 1e6;
  CHECK_CONTAINS(refusal<2>(settings), "memory");
  settings = generated("hyper_cube", "", 10);
  settings.most_bytes = 1e18;
  if (sizeof(dealii::types::global_dof_index) == 4)
    CHECK_CONTAINS(refusal<3>(settings), "indices");
}

BOOST_AUTO_TEST_CASE(an_error_on_one_rank_reaches_all) {
  MeshSettings settings = refined_left_of(0, 1, generated("hyper_cube", "", 3));
  settings.refine_where = [](const Position &point) {
    if (point[0] == 1 / 16. && point[1] == 1 / 16.)
      throw InputError("Mesh/Refine where", "not finite");
    return false;
  };
  CHECK_CONTAINS(refusal<2>(settings), "Mesh/Refine where: not finite");
}

BOOST_AUTO_TEST_CASE(local_refinement_covers_the_region_and_no_more) {
  const MeshSettings half = refined_left_of(0.5, 1, generated("hyper_cube", "", 2));
  BOOST_TEST(Mesh<1>(half, MPI_COMM_WORLD).triangulation().n_global_active_cells() == 2 + 2 * 2U);
  BOOST_TEST(Mesh<2>(half, MPI_COMM_WORLD).triangulation().n_global_active_cells() == 8 + 8 * 4U);
  check_volume<3>(half, 1);
  CHECK_CONTAINS(Mesh<2>(refined_left_of(-1, 1, {}), MPI_COMM_WORLD).notices().at(0), "no cell");
  const MeshSettings simplices =
      refined_left_of(0.1, 1, generated("subdivided_hyper_cube_with_simplices", "2 : 0 : 1 : on"));
  check_volume<3>(simplices, 1);
  const Mesh<2> mesh(simplices, MPI_COMM_WORLD);
  CHECK_CONTAINS(joined(mesh.notices(), " "), "8 cells were split into 24 quadrilaterals");
  CHECK_NEAR(Measures<2>(mesh).area("3"), 1, 1e-12);
}

BOOST_AUTO_TEST_CASE(cells_do_not_depend_on_the_ranks) {
  std::mt19937 random(4);
  for (unsigned int trial = 0; trial < 4; ++trial) {
    const Position centre{random() % 100 / 100., random() % 100 / 100., 0};
    MeshSettings settings = refined_left_of(0, 3, generated("subdivided_hyper_cube", "3"));
    settings.refine_where = [&](const Position &x) {
      return length_of(difference(x, centre)) < 0.15;
    };
    check_same_cells_on_one_rank<2>(settings);
    check_same_cells_on_one_rank<3>(settings);
  }
  check_same_cells_on_one_rank<1>(refined_left_of(0.3, 3, {}));
  check_same_cells_on_one_rank<2>(refined_left_of(-0.7, 2, from_sample("disc-triangles.msh")));
  check_same_cells_on_one_rank<3>(from_sample("cylinder-tetrahedra.msh", 1));
}

BOOST_AUTO_TEST_CASE(every_gmsh_format_gives_the_same_groups) {
  for (const char *name :
       {"41", "41-binary", "22", "22-binary", "partitioned", "parametric-22", "mixed"})
    BOOST_TEST_CONTEXT(name) {
      const Mesh<2> mesh(from_sample(message("plate-", name, ".msh"), 1), MPI_COMM_WORLD);
      const Measures<2> measures(mesh);
      for (const auto &[word, length] : std::map<std::string, double>{
               {"left end", 1}, {"ends", 2}, {"2000000000", 2}, {"0", 2}, {"all", 6}})
        CHECK_NEAR(measures.area(word), length, 1e-12);
      CHECK_NEAR(measures.volume("water"), 1, 1e-12);
      CHECK_NEAR(measures.volume("fluid"), 2, 1e-12);
    }
  const Mesh<1> rod(from_sample("rod.msh", 2), MPI_COMM_WORLD);
  CHECK_NEAR(Measures<1>(rod).volume("steel"), 3, 1e-12);
  CHECK_NEAR(Measures<1>(rod).area("tip"), 1, 1e-12);
  check_volume<3>(from_sample("pyramids.msh"), 2);
  const Mesh<3> box(from_sample("pyramids.msh"), MPI_COMM_WORLD);
  CHECK_NEAR(Measures<3>(box).area("floor"), 1, 1e-12);
  CHECK_NEAR(Measures<3>(box).area(), 10, 1e-12);
}

BOOST_AUTO_TEST_CASE(a_split_mesh_keeps_curves_and_ids_when_its_caller_refines_it) {
  const double disc = 4 * std::sin(pi / 4) + 32 * std::sin(pi / 8) * (1 - std::cos(pi / 8)) / 3;
  const MeshSettings sample = from_sample("disc-triangles.msh");
  const Mesh<2> triangles(sample, MPI_COMM_SELF);
  SplitMesh<2> of_file(sample.file, MPI_COMM_WORLD);
  SplitMesh<2> of_cells(triangles.triangulation(), MPI_COMM_WORLD, &triangles.mapping());
  BOOST_TEST((of_file.boundary_ids("rim") == of_cells.boundary_ids("1")));
  BOOST_TEST((of_file.material_ids("inside") == of_cells.material_ids("2")));
  BOOST_CHECK_THROW(of_file.boundary_ids("roof"), InputError);
  for (SplitMesh<2> *mesh : {&of_file, &of_cells}) {
    BOOST_TEST(mesh->triangulation().n_global_active_cells() ==
               3 * triangles.triangulation().n_cells());
    for (const auto &cell : mesh->triangulation().active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] > 0)
        cell->set_refine_flag();
    mesh->triangulation().execute_coarsening_and_refinement();
    const dealii::FE_Q<2> element(4);
    dealii::FEValues<2> values(mesh->mapping(), element, dealii::QGauss<2>(5),
                               dealii::update_JxW_values);
    double area = 0;
    for (const auto &cell : mesh->triangulation().active_cell_iterators())
      if (cell->is_locally_owned()) {
        values.reinit(cell);
        area =
            std::accumulate(values.get_JxW_values().begin(), values.get_JxW_values().end(), area);
        BOOST_TEST(
            mesh->mapping().transform_unit_to_real_cell(cell, {1, 1}).distance(cell->vertex(3)) <
            1e-13);
      }
    CHECK_NEAR(dealii::Utilities::MPI::sum(area, MPI_COMM_WORLD), disc, 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(second_order_cells_keep_their_geometry) {
  // An octagon and eight parabolic segments, each two thirds of its chord times its height.
  const double disc = 4 * std::sin(pi / 4) + 32 * std::sin(pi / 8) * (1 - std::cos(pi / 8)) / 3;
  const auto variants = [](const std::string &name) {
    MeshSettings cubic = refined_left_of(-0.6, 1, from_sample(name));
    cubic.degree = 3;
    return std::array{from_sample(name), from_sample(name, 1), cubic};
  };
  for (const char *name : {"triangles", "quadrilaterals", "serendipity"})
    for (const MeshSettings &settings : variants(message("disc-", name, ".msh")))
      check_volume<2>(settings, disc);
  for (const char *name : {"prisms", "hexahedra", "serendipity"})
    for (const MeshSettings &settings : variants(message("cylinder-", name, ".msh")))
      check_volume<3>(settings, disc);
  const Mesh<3> tetrahedra(from_sample("cylinder-tetrahedra.msh"), MPI_COMM_WORLD);
  const Measures<3> measures(tetrahedra);
  CHECK_NEAR(measures.area("lid"), disc, 1e-12);
  CHECK_NEAR(measures.volume(), pi, 5e-3);
  for (const MeshSettings &settings : variants("cylinder-tetrahedra.msh"))
    check_volume<3>(settings, measures.volume());
}
