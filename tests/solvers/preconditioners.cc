#include "solvers/input_checks.h"
#include "solvers/projection/projection.h"
#include "solvers/projection/unresolved_share.h"
#include "solvers/slab_iteration.h"
#include "space/sample_mesh.h"

#include <boost/test/unit_test.hpp>

#include <random>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using Point2 = dealii::Point<2>;

WaveData<2> seeded_data(unsigned int seed) {
  std::mt19937 generator(seed);
  const auto random = [&] { return std::uniform_real_distribution(0.1, 0.6)(generator); };
  const Point2 centre = {random(), random()};
  const double speed = random();
  WaveData<2> data;
  data.initial_value = [=](const Point2 &x) { return std::exp(-30 * x.distance_square(centre)); };
  data.initial_velocity = [=](const Point2 &x) { return std::sin(x[0] / speed); };
  data.source = [=](const Point2 &x, double t) {
    return 10 * std::exp(-40 * x.distance_square({speed * t, 0.5}));
  };
  data.point_sources = {{{random(), random()}, [](double t) { return std::sin(9 * t); }}};
  return data;
}

unsigned int multigrid_iterations(MeshKind kind, unsigned int cells, unsigned int degree,
                                  double jump) {
  const SampleMesh<2> mesh(kind, cells, degree);
  const auto space = mesh.space({[jump](const Point2 &x) { return x[1] < 0.5 ? 1 : jump; }});
  SolverSettings settings = {Preconditioner::multigrid, 2};
  settings.tolerance = 1e-8;
  return solve_in_slabs(space, SplineSpace::uniform(0.5, 2, 3), seeded_data(1), settings,
                        [](const auto &) {})
      .iterations;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_preconditioners_agree) {
  unsigned int seed = 0;
  for (const MeshKind kind : {MeshKind::curved, MeshKind::hanging, MeshKind::simplex})
    for (const MassMatrix mass : {MassMatrix::consistent, MassMatrix::lumped}) {
      BOOST_TEST_INFO_SCOPE(kind << ", mass " << int(mass));
      const unsigned int degree = kind != MeshKind::simplex    ? 4
                                  : mass == MassMatrix::lumped ? 1
                                                               : 2;
      const SampleMesh<2> mesh(kind, 6, degree);
      const auto space = mesh.space(
          {[](const Point2 &x) { return 1.5 + x[0]; }, 1., 0.2, Equation::pressure, mass});
      const WaveData<2> data = seeded_data(++seed);
      const SplineSpace time = SplineSpace::uniform(1, 7, 3 + seed % 3, seed % 2 == 0 ? 2 : 1);
      SolverSettings settings = {Preconditioner::schur, 2};
      settings.tolerance = 1e-10;
      const LocalVector expected = final_value(space, time, data, settings);
      for (const Preconditioner other : {Preconditioner::projection, Preconditioner::multigrid}) {
        settings.preconditioner = other;
        BOOST_TEST(relative_difference(final_value(space, time, data, settings), expected) < 1e-8);
      }
    }
}

BOOST_AUTO_TEST_CASE(every_variant_of_projection_is_a_solver_at_any_basis_size) {
  using namespace splinewave::internal;
  const SampleMesh<2> mesh(MeshKind::sheared, 8, 3);
  const auto space = mesh.space({1., 1., 0., Equation::displacement, MassMatrix::lumped});
  const SplineSpace time = SplineSpace::uniform(1, 24, 4);
  WaveData<2> wave = seeded_data(5);
  wave.source = 0.;
  const SystemData data = discretize(space, wave);
  SolverSettings settings = {Preconditioner::schur, SolverSettings::all};
  settings.tolerance = 1e-9;
  Solver reference(space.spatial_operator(), time, data, settings);
  const SolverState start = reference.state();
  reference.advance();

  const SpatialOperator in_space = space.spatial_operator();
  const SpatialMatrices &matrices = in_space.implementation();
  const TimeForms forms(time, Weight::exponential);
  const KroneckerOperator matrix(matrices, forms, Formulation::second_order);
  const RightHandSide load(matrix, forms, data, {start.value, start.velocity, start.memory}, 0);
  settings.preconditioner = Preconditioner::projection;
  for (const int variant : {0, 1, 2})
    for (const std::size_t capacity : {16, 1000}) {
      Plan plan = make_plan(matrices, time, data, settings);
      auto &choices = std::any_cast<ProjectionChoices &>(plan.choices);
      choices.solve_free = variant == 0;
      choices.direct = variant == 1;
      // Where a second pass is not possible, a full basis restarts GMRES instead.
      const bool restarts = capacity == 16 && !lanczos_repeats(matrices, choices);
      choices.basis_capacity = restarts ? 128 : capacity;
      MultiVector change = matrices.layout.vector(time.size() - 1);
      SolverReport report;
      SlabSystem system(matrices, plan, settings);
      system.prepare(forms);
      solve_slab(system, time, {{load, change, false, report}});
      LocalVector found = change.column(time.size() - 2);
      std::transform(found.begin(), found.end(), start.value.begin(), found.begin(), std::plus());
      BOOST_TEST(relative_difference(found, reference.state().value) < 1e-7);
      BOOST_TEST(report.iterations <= (restarts ? 20U : 2U));
    }
}

BOOST_AUTO_TEST_CASE(multigrid_iterations_stay_level) {
  for (const double jump : {1, 10})
    for (const auto &[kind, degree] : {std::pair{MeshKind::box, 4U},
                                       {MeshKind::hanging, 2U},
                                       {MeshKind::simplex, 2U},
                                       {MeshKind::sheared, 1U}}) {
      const unsigned int cells = degree == 4 ? 16 : 48;
      const unsigned int coarse = multigrid_iterations(kind, cells, degree, jump);
      const unsigned int fine = multigrid_iterations(kind, 4 * cells, degree, jump);
      BOOST_TEST_INFO_SCOPE(kind << ", jump " << jump);
      BOOST_TEST_MESSAGE(kind << ", jump " << jump << ": " << coarse << " and " << fine);
      BOOST_TEST(fine <= 30U);
      // A small mesh of degree 1 is solved directly, and gives nothing to compare with.
      BOOST_TEST((fine <= coarse + 6 || coarse == 1));
    }
}

BOOST_AUTO_TEST_CASE(multigrid_holds_where_a_shift_resonates_with_any_level) {
  for (const auto &[kind, cells, degree] : {std::tuple{MeshKind::box, 16U, 4U},
                                            {MeshKind::box, 48U, 3U},
                                            {MeshKind::sheared, 96U, 1U},
                                            {MeshKind::simplex, 48U, 2U}}) {
    const SampleMesh<2> mesh(kind, cells, degree);
    const auto space = mesh.space({[](const Point2 &x) { return x[1] < 0.5 ? 1 : 1.7; }});
    WaveData<2> data = seeded_data(3);
    data.source = 0.;
    for (const double step_over_cell : {0.06, 0.12, 0.25, 0.5, 1., 2., 4.}) {
      BOOST_TEST_INFO_SCOPE(kind << ", degree " << degree << ", step " << step_over_cell);
      BOOST_TEST(solve_in_slabs(space, SplineSpace::uniform(4 * step_over_cell / cells, 4, 5), data,
                                {Preconditioner::multigrid, 4}, [](const auto &) {})
                     .iterations <= 20U);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_unresolved_share_is_that_of_the_fast_mode) {
  // Sines are eigenvectors of linear elements with a lumped mass.
  const SampleMesh<1> mesh(MeshKind::box, 64, 1);
  const auto space = mesh.space({1., 1., 0., Equation::displacement, MassMatrix::lumped});
  SystemData data;
  data.initial_velocity = space.interpolate([](const dealii::Point<1> &x) {
    return 4 * std::sin(M_PI * x[0]) + 3 * std::sin(20 * M_PI * x[0]);
  });
  const SpatialOperator in_space = space.spatial_operator();
  const internal::SpatialMatrices &matrices = in_space.implementation();
  BOOST_CHECK_CLOSE(internal::unresolved_share(matrices, data, 2), 1., 1e-6);
  BOOST_CHECK_CLOSE(internal::unresolved_share(matrices, data, 30), 0.6, 1e-6);
  BOOST_CHECK_SMALL(internal::unresolved_share(matrices, data, 70), 1e-9);
}

BOOST_AUTO_TEST_CASE(auto_goes_on_with_schur_if_its_choice_does_not_converge) {
  const SampleMesh<2> mesh(MeshKind::box, 64, 4);
  const auto space = mesh.space();
  const SplineSpace time = SplineSpace::uniform(0.02, 3, 5);
  SolverSettings settings = {Preconditioner::automatic, 3};
  settings.max_iterations = 1;
  Solver solver(space.spatial_operator(), time, discretize(space, seeded_data(4)), settings);
  BOOST_TEST(to_string(solver.plan().preconditioner) == "multigrid");
  solver.advance();
  BOOST_TEST(to_string(solver.plan().preconditioner) == "schur");
  BOOST_TEST(relative_difference(
                 solver.state().value,
                 final_value(space, time, seeded_data(4), {Preconditioner::multigrid, 3})) < 1e-4);
}

BOOST_AUTO_TEST_CASE(projection_solves_stay_level) {
  WaveData<2> data;
  data.point_sources = {{{0.3, 0.4}, [](double t) { return std::exp(-std::pow(10 * t - 4, 2)); }}};
  for (const double jump : {1, 10}) {
    std::vector<std::uint64_t> solves;
    for (const unsigned int cells : {16, 64}) {
      const SampleMesh<2> mesh(MeshKind::box, cells, 2);
      const auto space = mesh.space({[jump](const Point2 &x) { return x[1] < 0.5 ? 1 : jump; }});
      solves.push_back(solve_in_slabs(space, SplineSpace::uniform(1, 48, 4), data,
                                      {Preconditioner::projection, SolverSettings::all},
                                      [](const auto &) {})
                           .spatial_solves);
    }
    BOOST_TEST_MESSAGE("jump " << jump << ": " << solves[0] << " and " << solves[1] << " solves");
    BOOST_TEST(solves[0] > 0U);
    BOOST_TEST(solves[1] <= 1.5 * solves[0]);
  }
}

BOOST_AUTO_TEST_CASE(what_cannot_work_is_refused_or_fails_aloud) {
  const SampleMesh<2> mesh(MeshKind::box, 16, 3);
  SampleMesh<2>::Data open;
  open.absorbing = {0};
  const auto space = mesh.space(open);
  const SplineSpace time = SplineSpace::uniform(1, 64, 4);
  const auto run = [&](const SolverSettings &settings) {
    solve(space, time, seeded_data(2), settings);
  };
  BOOST_TEST(refusal([&] { run({Preconditioner::projection}); }) == "Solver/Preconditioner");
  BOOST_TEST(refusal([&] { run({Preconditioner::multigrid, 64}); }) == "Time/Elements per slab");
  BOOST_TEST(refusal([&] { run({static_cast<Preconditioner>(99)}); }) == "Solver/Preconditioner");
  SolverSettings settings;
  settings.memory_limit_mb = 0.1;
  BOOST_TEST(refusal([&] { run(settings); }) == "Mesh");
  settings = {Preconditioner::multigrid};
  settings.max_iterations = 2;
  BOOST_CHECK_THROW(run(settings), RunError);
  settings = {Preconditioner::schur, 2};
  settings.tolerance = 1e-19;
  BOOST_CHECK_THROW(run(settings), RunError);
}
