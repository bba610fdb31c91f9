#include "space/sample_mesh.h"

#include <boost/test/unit_test.hpp>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using Point1 = dealii::Point<1>;

double travelling(const Point1 &x, double t) {
  return std::sin(5 * (x[0] - t));
}

WaveData<1> travelling_data() {
  WaveData<1> data;
  data.initial_value = data.dirichlet_value = travelling;
  data.initial_velocity = [](const Point1 &x) { return -5 * std::cos(5 * x[0]); };
  return data;
}

} // namespace

BOOST_AUTO_TEST_CASE(slabs_with_dirichlet_values_keep_the_order) {
  const SampleMesh<1> mesh(MeshKind::box, 8, 8);
  const auto space = mesh.space();
  for (const unsigned int degree : {2, 3, 4, 5})
    for (const unsigned int per_slab : {1U, 4U, SolverSettings::all}) {
      SolverSettings settings = {Preconditioner::schur, per_slab};
      settings.tolerance = 1e-10;
      std::vector<double> errors;
      for (const unsigned int elements : {32, 64}) {
        ErrorNorms<1> norms({travelling});
        norms.add(
            solve(space, SplineSpace::uniform(2, elements, degree), travelling_data(), settings));
        errors.push_back(norms.error().l2);
      }
      BOOST_TEST_INFO_SCOPE("degree " << degree << ", " << per_slab << " elements a slab");
      BOOST_TEST(std::log2(errors[0] / errors[1]) > degree + 0.75);
    }
}

BOOST_AUTO_TEST_CASE(a_thousand_slabs_stay_bounded) {
  const SampleMesh<1> mesh(MeshKind::box, 16, 2);
  WaveData<1> data;
  data.initial_value = [](const Point1 &x) { return 1 - 2 * std::abs(x[0] - 0.5); };
  double most = 0;
  const SolverReport report = solve_in_slabs(
      mesh.space(), SplineSpace::uniform(250, 2000, 3), data, {Preconditioner::automatic, 2},
      [&](const Solution<1> &slab) { most = std::max(most, slab.energy(slab.end())); });
  BOOST_TEST(report.slabs == 1000U);
  // The exact energy is 2, and the weight allows it to grow by the factor e.
  BOOST_TEST(most > 1.5);
  BOOST_TEST(most < 2 * M_E);
}

BOOST_AUTO_TEST_CASE(a_resumed_solver_goes_on_like_an_unbroken_one) {
  const SampleMesh<1> mesh(MeshKind::box, 8, 3);
  const auto space = mesh.space();
  const auto start = [&] {
    return Solver(space.spatial_operator(), SplineSpace::uniform(1, 9, 4),
                  discretize(space, travelling_data()), {Preconditioner::schur, 4});
  };
  Solver unbroken = start();
  unbroken.advance();
  Solver resumed = start();
  resumed.resume(unbroken.state());
  for (Solver *solver : {&unbroken, &resumed})
    while (!solver->finished())
      solver->advance();
  BOOST_TEST(resumed.report().slabs == 3U);
  BOOST_TEST(relative_difference(resumed.state().value, unbroken.state().value) < 1e-12);
  BOOST_TEST(relative_difference(resumed.state().value, space.interpolate(travelling, 1)) < 1e-3);
}
