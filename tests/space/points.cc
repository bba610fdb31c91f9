#include "space/deal_ii_tools.h"
#include "space/point_search.h"
#include "space/sample_mesh.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/fe/mapping_manifold.h>

#include <deal.II/grid/grid_tools.h>

#include <random>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using dealii::Point;

/// What receivers record at the start of a wave that is the sum of the coordinates less `origin`.
template <int dim>
std::vector<double> recorded(const Discretization<dim> &space,
                             const std::vector<Point<dim>> &points, const Point<dim> &origin = {}) {
  WaveData<dim> data;
  data.dirichlet_value = data.initial_value = [origin](const Point<dim> &x, double) {
    const internal::Position offset = internal::position_of<dim>(x - origin);
    return offset[0] + offset[1] + offset[2];
  };
  const Receivers<dim> receivers(space, points);
  return receivers.sample(solve(space, SplineSpace::uniform(1, 1, 2), data, one_slab), {0.})[0];
}

template <int dim>
void check_any_scale(MeshKind kind, std::mt19937 &random) {
  std::uniform_real_distribution<double> uniform(0.05, 0.55);
  for (const double scale : {1e-9, 1., 1e7}) {
    BOOST_TEST_INFO_SCOPE(kind << " in " << dim << "D at the scale " << scale);
    SampleMesh<dim> mesh(kind, 2, 2);
    const Point<dim> origin = scale * internal::to_point<dim>({452310.5, 5411270.25, -80});
    dealii::GridTools::scale(scale, *mesh.triangulation);
    dealii::GridTools::shift(origin, *mesh.triangulation);
    std::vector<Point<dim>> points(20);
    std::vector<double> expected;
    for (Point<dim> &x : points) {
      const internal::Position offset = {scale * uniform(random), scale * uniform(random),
                                         dim == 3 ? scale * uniform(random) : 0};
      x = origin + internal::to_point<dim>(offset);
      expected.push_back(offset[0] + offset[1] + offset[2]);
    }
    BOOST_TEST(relative_difference(recorded(mesh.space({scale}), points, origin), expected) < 1e-7);
  }
}

struct Listener {
  template <int dim>
  Discretization<dim> space(const SampleMesh<dim> &mesh,
                            typename Discretization<dim>::AdditionalData data = {}) {
    data.notice = [this](const std::string &text) { heard += text; };
    return mesh.space(data);
  }
  bool told(const std::string &words) {
    BOOST_TEST_MESSAGE(heard);
    return std::exchange(heard, "").find(words) != std::string::npos;
  }
  std::string heard;
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(points, Listener)

BOOST_AUTO_TEST_CASE(are_found_at_any_scale_and_offset) {
  std::mt19937 random(9);
  for (const MeshKind kind : {MeshKind::distorted, MeshKind::simplex}) {
    check_any_scale<2>(kind, random);
    check_any_scale<3>(kind, random);
  }
}

BOOST_AUTO_TEST_CASE(that_rounding_left_outside_are_moved_and_others_refused) {
  for (const MeshKind kind : {MeshKind::box, MeshKind::simplex}) {
    const SampleMesh<3> mesh(kind, 3, 2);
    const auto box = space(mesh);
    const std::vector<double> found =
        recorded<3>(box, {{0.5, 0.5, 0.5}, {1 + 5e-8, 0.3, 0.4}, {1 + 5e-8, 1 + 5e-8, 0.1}});
    BOOST_TEST(relative_difference(found, {1.5, 1.7, 2.1}) < 1e-12);
    BOOST_TEST(told("receiver 2 at (1, 0.3, 0.4) and 1 more lie just outside"));
    BOOST_TEST(refusal([&] { Receivers<3>(box, {{1.001, 0.3, 0.4}}); }) == "Output/Receivers");
  }
}

BOOST_AUTO_TEST_CASE(on_a_circle_are_moved_onto_its_chords) {
  SampleMesh<2> disc(MeshKind::curved, 4, 2);
  disc.mapping = std::make_unique<dealii::MappingQ<2>>(1);
  double radius = 0;
  unsigned int chords = 0;
  for (const auto &cell : disc.triangulation->active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (cell->is_locally_owned() && face->at_boundary()) {
        radius = face->vertex(0).norm();
        ++chords;
      }
  radius = dealii::Utilities::MPI::max(radius, MPI_COMM_WORLD);
  const double half = M_PI / dealii::Utilities::MPI::sum(chords, MPI_COMM_WORLD);
  const double angle = M_PI / 4 + half;
  const Point<2> on_arc = {radius * std::cos(angle), radius * std::sin(angle)};
  BOOST_CHECK_CLOSE(recorded<2>(space(disc), {on_arc})[0], (on_arc[0] + on_arc[1]) * std::cos(half),
                    1e-9);
  BOOST_TEST(told("will be moved onto it"));
  const Point<2> beyond = on_arc * (1 + 1.5 * half * half);
  BOOST_TEST(refusal([&] { Receivers<2>(space(disc), {beyond}); }) == "Output/Receivers");
}

BOOST_AUTO_TEST_CASE(are_found_under_a_mapping_that_is_no_polynomial) {
  SampleMesh<2> disc(MeshKind::curved, 2, 2);
  disc.mapping = std::make_unique<dealii::MappingManifold<2>>();
  const Discretization<2> curved = disc.space();
  for (const auto &cell : disc.triangulation->active_cell_iterators())
    if (cell->active_cell_index() == 0) {
      const Point<2> unit = {0.2, 0.7};
      Point<2> x = disc.mapping->transform_unit_to_real_cell(cell, unit);
      x = dealii::Utilities::MPI::broadcast(MPI_COMM_WORLD, x);
      const auto places = internal::find_places<2>(curved.implementation(), {x});
      const bool is_first = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
      BOOST_TEST(places.own.size() == (is_first ? 1U : 0U));
      for (const auto &place : places.own)
        BOOST_TEST(place.in_cell.distance(unit) < 1e-8);
    }
}

BOOST_AUTO_TEST_CASE(in_a_layer_or_on_a_fixed_wall_get_a_notice) {
  const SampleMesh<2> mesh(MeshKind::box, 8, 2);
  for (const Layer layer : {Layer::damping, Layer::matched}) {
    Discretization<2>::AdditionalData data;
    data.absorbing = {1};
    data.neumann = {3};
    data.absorbing_layer = 0.25;
    data.layer = layer;
    const auto open = space(mesh, data);
    const Receivers<2> well_placed(open, {{0.75, 0.5}, {0.5, 1}, {0.01, 0.01}});
    BOOST_TEST(heard == "");
    const Receivers<2> in_layer(open, {{0.5, 0.5}, {0.8, 0.5}});
    BOOST_TEST(told("receiver 2 at (0.8, 0.5) lies in the absorbing layer"));
    const Receivers<2> on_wall(open, {{0.3, 0}});
    BOOST_TEST(told("receiver 1 at (0.3, 0) lies on a Dirichlet boundary"));
    WaveData<2> wave;
    wave.point_sources = {{{0.9, 0.4}, [](double t) { return t; }}};
    discretize(open, wave);
    BOOST_TEST(told("source 1 at (0.9, 0.4) lies in the absorbing layer"));
  }
}

BOOST_AUTO_TEST_SUITE_END()
