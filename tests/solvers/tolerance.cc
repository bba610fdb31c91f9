// The tolerance keeps its meaning when the data or the equations differ wildly in size, and over
// many slabs.
#include "space/sample_mesh.h"

#include <deal.II/grid/grid_tools.h>

#include <boost/test/unit_test.hpp>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using Point2 = dealii::Point<2>;

constexpr std::array<Preconditioner, 3> preconditioners = {
    Preconditioner::schur, Preconditioner::projection, Preconditioner::multigrid};

double bump(const Point2 &x) {
  return std::exp(-60 * x.distance_square({0.4, 0.5}));
}

/// Against a factorisation, which is exact up to round-off whatever the tolerance.
void check_iterative_solvers(const Discretization<2> &space, const SplineSpace &time,
                             const WaveData<2> &data) {
  const LocalVector expected = final_value(space, time, data, {Preconditioner::schur, 4});
  for (const Preconditioner other : {Preconditioner::projection, Preconditioner::multigrid}) {
    BOOST_TEST_INFO_SCOPE(to_string(other));
    BOOST_TEST(relative_difference(final_value(space, time, data, {other, 4}), expected) < 3e-5);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(tiny_data_give_a_solution_in_proportion) {
  const SampleMesh<2> mesh(MeshKind::box, 8, 3);
  const auto space = mesh.space();
  const auto scaled_back = [&](double size, Preconditioner preconditioner) {
    WaveData<2> data;
    data.initial_value = [=](const Point2 &x) { return size * x[0] * (1 - x[0]) * x[1]; };
    data.dirichlet_value = [=](const Point2 &x, double t) {
      return size * x[0] * (1 - x[0]) * x[1] * std::cos(t);
    };
    data.source = [=](const Point2 &x, double t) { return size * t * bump(x); };
    data.point_sources = {{{0.3, 0.6}, [=](double t) { return size * t * t; }}};
    LocalVector value =
        final_value(space, SplineSpace::uniform(0.5, 8, 3), data, {preconditioner, 4});
    for (double &entry : value)
      entry /= size;
    return value;
  };
  const LocalVector expected = scaled_back(1, Preconditioner::schur);
  for (const Preconditioner preconditioner : preconditioners)
    for (const double size : {1e-100, 1e-158, 1e-170, 1e-300}) {
      BOOST_TEST_INFO_SCOPE(to_string(preconditioner) << ", size " << size);
      BOOST_TEST(relative_difference(scaled_back(size, preconditioner), expected) < 3e-5);
    }
}

BOOST_AUTO_TEST_CASE(a_short_first_element_does_not_loosen_the_tolerance) {
  const SampleMesh<2> mesh(MeshKind::box, 24, 3);
  WaveData<2> data;
  data.initial_velocity = bump;
  for (const double first : {1e-4, 1e-7}) {
    BOOST_TEST_INFO_SCOPE("first element " << first);
    check_iterative_solvers(mesh.space(), SplineSpace({0, first, 0.05, 0.1, 0.15}, 3), data);
  }
}

BOOST_AUTO_TEST_CASE(a_thin_cell_at_a_driven_boundary_does_not_loosen_the_tolerance) {
  const SampleMesh<2> mesh(MeshKind::box, 16, 2);
  dealii::GridTools::transform(
      [](const Point2 &x) { return Point2(x[0] > 0 && x[0] < 0.1 ? 1e-7 : x[0], x[1]); },
      *mesh.triangulation);
  WaveData<2> data;
  data.dirichlet_value = [](const Point2 &x, double t) { return bump({x[0] + 0.4, x[1]}) * t * t; };
  check_iterative_solvers(mesh.space(), SplineSpace::uniform(0.4, 8, 3), data);
}

BOOST_AUTO_TEST_CASE(many_slabs_of_projection_stay_within_the_tolerance) {
  const SampleMesh<2> mesh(MeshKind::box, 16, 4);
  const auto space = mesh.space({1., 1., 0., Equation::pressure, MassMatrix::lumped});
  WaveData<2> data;
  data.initial_value = bump;
  const auto solved_by = [&](Preconditioner preconditioner) {
    return final_value(space, SplineSpace::uniform(2, 200, 4), data, {preconditioner, 2});
  };
  BOOST_TEST(relative_difference(solved_by(Preconditioner::projection),
                                 solved_by(Preconditioner::schur)) < SolverSettings().tolerance);
}
