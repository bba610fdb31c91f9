#include "space/sample_mesh.h"
#include "time/time_tools.h"

#include <boost/test/unit_test.hpp>

using namespace splinewave;
using namespace splinewave::testing;
using dealii::Point;

namespace {

void check_close(const Norms &found, const Norms &wanted, double tolerance) {
  for (double Norms::*norm :
       {&Norms::l2, &Norms::time_derivative, &Norms::gradient, &Norms::energy, &Norms::h1,
        &Norms::h2, &Norms::final_l2, &Norms::final_time_derivative, &Norms::final_gradient,
        &Norms::final_energy})
    BOOST_CHECK_SMALL(found.*norm - wanted.*norm, tolerance);
}

/// U = x^2 t^2 at the wave speed 2, which every space here holds.
template <int dim>
struct Polynomial {
  explicit Polynomial(MeshKind kind) : box(kind, 2, 2) {
    medium.wave_speed = 2.;
    data.source = [](const Point<dim> &x, double t) { return 2 * x[0] * x[0] - 8 * t * t; };
    data.dirichlet_value = value;
    settings.tolerance = 1e-11;
  }

  static double value(const Point<dim> &x, double t) { return std::pow(x[0] * t, 2); }

  SampleMesh<dim> box;
  SplineSpace time{{0, 0.3, 0.5, 1}, 3};
  typename Discretization<dim>::AdditionalData medium;
  WaveData<dim> data;
  SolverSettings settings = one_slab;
};

template <int dim>
void check_polynomial(MeshKind kind) {
  BOOST_TEST_INFO_SCOPE(dim << "D, " << kind);
  const Polynomial<dim> wave(kind);
  const Solution<dim> solution =
      solve(wave.box.space(wave.medium), wave.time, wave.data, wave.settings);
  using std::sqrt;
  const Norms by_hand = {1. / 5,       2 / sqrt(15),
                         4 / sqrt(15), sqrt(4. / 3),
                         6 / sqrt(15), 2 / sqrt(5) + 8 / sqrt(5) + 8. / 3,
                         1 / sqrt(5),  2 / sqrt(5),
                         4 / sqrt(3),  sqrt(4. / 5 + 16. / 3)};

  ErrorNorms<dim> of_solution({}, {true});
  of_solution.add(solution);
  check_close(of_solution.error(), by_hand, 1e-6);

  const ExactSolution<dim> with_derivatives = {
      wave.value, [](const Point<dim> &x, double t) { return 2 * x[0] * x[0] * t; },
      [](const Point<dim> &x, double t) { return 2 * x[0] * t * t * Point<dim>::unit_vector(0); }};
  for (const ExactSolution<dim> &exact : {ExactSolution<dim>{wave.value}, with_derivatives}) {
    ErrorNorms<dim> norms(exact, {true});
    norms.add(solution);
    check_close(norms.exact(), by_hand, 1e-6);
    check_close(norms.error(), {}, 1e-7);
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(space_time_norms)

BOOST_AUTO_TEST_CASE(norms_of_a_polynomial_on_every_kind_of_cell) {
  check_polynomial<1>(MeshKind::distorted);
  for (const MeshKind kind : {MeshKind::distorted, MeshKind::hanging, MeshKind::simplex})
    check_polynomial<2>(kind);
  check_polynomial<3>(MeshKind::hanging);
  check_polynomial<3>(MeshKind::simplex);
}

BOOST_AUTO_TEST_CASE(slabs_add_up_across_a_restart) {
  Polynomial<2> wave(MeshKind::box);
  const Discretization<2> space = wave.box.space(wave.medium);
  ErrorNorms<2> whole({}, {true});
  whole.add(solve(space, wave.time, wave.data, wave.settings));

  wave.settings.elements_per_slab = 1;
  ErrorNorms<2> in_slabs({}, {true});
  BOOST_CHECK_EXCEPTION(in_slabs.error(), InputError, names("solution"));
  solve_in_slabs(space, wave.time, wave.data, wave.settings, [&](const Solution<2> &slab) {
    ErrorNorms<2> restarted({}, {true});
    restarted.resume(in_slabs.state());
    restarted.add(slab);
    BOOST_CHECK_EXCEPTION(restarted.add(slab), InputError, names("solution"));
    in_slabs = restarted;
  });
  check_close(in_slabs.error(), whole.error(), 1e-7);
}

BOOST_AUTO_TEST_CASE(uncertainty_covers_numerical_derivatives) {
  const SampleMesh<1> box(MeshKind::box, 2, 2);
  const Solution<1> zero = solve(box.space(), SplineSpace::uniform(1, 2, 2), {}, one_slab);
  for (const double k : {1., 10.}) {
    ErrorNorms<1> norms({[k](const Point<1> &x, double t) { return std::sin(k * (x[0] - t)); }});
    norms.add(zero);
    const double by_hand = k * std::sqrt(2 + 2 * std::pow(std::sin(k) / k, 2));
    BOOST_CHECK_SMALL(norms.error().h1 - by_hand, norms.uncertainty().h1);
    BOOST_TEST((norms.uncertainty().h1 > 1e-3 * norms.error().h1) == (k > 1));
    BOOST_TEST(std::isnan(norms.error().h2));
  }
}

BOOST_AUTO_TEST_CASE(a_fault_on_one_rank_is_thrown_on_all) {
  const SampleMesh<1> box(MeshKind::box, 4, 2);
  const Solution<1> zero = solve(box.space(), SplineSpace::uniform(1, 2, 2), {}, one_slab);
  ErrorNorms<1> norms({[](const Point<1> &x) { return std::sqrt(0.9 - x[0]); }});
  BOOST_CHECK_EXCEPTION(norms.add(zero), InputError, names("Problem/Exact solution"));
}

BOOST_AUTO_TEST_SUITE_END()
