// The matrix-free operators against matrices that deal.II assembles.
#include "space/sample_mesh.h"
#include "spacetime/kronecker_operator.h"

#include <Epetra_Vector.h>
#include <boost/test/unit_test.hpp>

#include <random>

namespace {

using namespace splinewave;
using namespace splinewave::testing;
using namespace splinewave::internal;
using Matrix = dealii::TrilinosWrappers::SparseMatrix;

LocalVector times(const Matrix &matrix, LocalVector x) {
  LocalVector product(x.size());
  const Epetra_CrsMatrix &rows = matrix.trilinos_matrix();
  Epetra_Vector to(View, rows.RangeMap(), product.data());
  rows.Multiply(false, Epetra_Vector(View, rows.DomainMap(), x.data()), to);
  return product;
}

void check_kronecker(const SpatialMatrices &matrices, const std::array<Matrix, 3> &assembled,
                     const SplineSpace &time, double tolerance) {
  const TimeForms forms(time, Weight::exponential);
  KroneckerOperator matrix(matrices, forms, Formulation::second_order);
  const BandMatrix in_time[] = {forms.acceleration().without_first(),
                                forms.velocity().without_first(), forms.value().without_first()};
  std::mt19937 generator(time.size());
  MultiVector x = matrix.vector();
  for (std::size_t row = 0; row < x.rows(); ++row)
    std::generate_n(x.row(row), x.columns(), [&] { return generator() / 2e9 - 1; });
  matrices.layout.zero_fixed(x);

  MultiVector expected = matrix.vector();
  MultiVector transposed = matrix.vector();
  for (unsigned int m = 0; m < 3; ++m)
    for (unsigned int j = 0; j < x.columns(); ++j) {
      const LocalVector product = times(assembled[m], x.column(j));
      for (unsigned int i = 0; i < x.columns(); ++i)
        for (std::size_t row = 0; row < x.rows(); ++row) {
          expected(row, i) += in_time[m](i, j) * product[row];
          transposed(row, i) += in_time[m](j, i) * product[row];
        }
    }
  matrices.layout.zero_fixed(expected);
  matrices.layout.zero_fixed(transposed);
  MultiVector found = matrix.vector();
  matrix.transpose();
  matrix.vmult(found, x);
  matrix.transpose();
  BOOST_TEST(relative_difference({found.row(), found.row() + found.size()},
                                 {transposed.row(), transposed.row() + found.size()}) < tolerance);
  for (const unsigned int lanes : {2, 4, 8}) {
    kernel::limit_lanes(lanes);
    matrix.vmult(found, x);
    BOOST_TEST(relative_difference({found.row(), found.row() + found.size()},
                                   {expected.row(), expected.row() + found.size()}) < tolerance);
  }
}

void check_single_vectors(const SpatialOperator &matrices, const std::array<Matrix, 3> &assembled,
                          double tolerance) {
  std::mt19937 generator(7);
  LocalVector x(matrices.locally_owned_size());
  std::generate(x.begin(), x.end(), [&] { return generator() / 2e9 - 1; });
  const auto free_part = [&](LocalVector values) {
    for (const unsigned int row : matrices.fixed_unknowns())
      values[row] = 0;
    return values;
  };
  x = free_part(x);
  for (const unsigned int lanes : {2, 4, 8}) {
    kernel::limit_lanes(lanes);
    const LocalVector found[] = {matrices.mass_times(x), matrices.damping_times(x),
                                 matrices.stiffness_times(x)};
    for (unsigned int m = 0; m < 3; ++m)
      BOOST_TEST(relative_difference(free_part(found[m]), free_part(times(assembled[m], x))) <
                 tolerance);
  }
}

template <int dim>
void check_mesh(MeshKind kind, unsigned int degree, MassMatrix mass, bool varying,
                unsigned int cells = dim == 3 ? 2 : 3) {
  BOOST_TEST_INFO_SCOPE(dim << "D " << kind << ", degree " << degree << ", mass " << int(mass)
                            << ", varying " << varying);
  const SampleMesh<dim> mesh(kind, cells, degree);
  typename SampleMesh<dim>::Data data = {1.5, 0.7, 0.3};
  if (varying)
    data = {[](const auto &x) { return 2 + x[0]; }, [](const auto &x) { return 1 + x.square(); },
            [](const auto &x) { return 1.1 + x[dim - 1]; }};
  data.mass = mass;
  data.absorbing = {kind == MeshKind::curved ? 0U : 2 * dim - 1};
  const SpatialOperator space = mesh.space(data).spatial_operator();
  const std::array<Matrix, 3> assembled = mesh.assemble(data);
  // With a lumped mass, the medium is read 1e-10 cell sizes inside the cell, and so on faces.
  const double tolerance = varying ? 1e-9 : 1e-12;
  check_single_vectors(space, assembled, tolerance);
  for (const unsigned int elements : {1, 3, 20})
    check_kronecker(space.implementation(), assembled, SplineSpace::uniform(2, elements, 2),
                    tolerance);
}

template <int dim>
void check_every_kind() {
  for (const bool varying : {false, true})
    for (const MeshKind kind : {MeshKind::box, MeshKind::sheared, MeshKind::curved,
                                MeshKind::hanging, MeshKind::periodic, MeshKind::simplex})
      for (const unsigned int degree : {1, 2}) {
        check_mesh<dim>(kind, degree, MassMatrix::consistent, varying);
        if (kind != MeshKind::hanging && kind != MeshKind::simplex)
          check_mesh<dim>(kind, degree, MassMatrix::lumped, varying);
      }
}

} // namespace

BOOST_AUTO_TEST_CASE(every_kind_of_mesh_and_simd_width) {
  check_every_kind<2>();
  check_every_kind<3>();
}

BOOST_AUTO_TEST_CASE(meshes_on_which_rows_share_their_slots) {
  for (const bool varying : {false, true}) {
    for (const MeshKind kind :
         {MeshKind::sheared, MeshKind::hanging, MeshKind::periodic, MeshKind::simplex})
      check_mesh<2>(kind, 2, MassMatrix::consistent, varying, 16);
    check_mesh<2>(MeshKind::box, 3, MassMatrix::lumped, varying, 16);
    check_mesh<3>(MeshKind::box, 2, MassMatrix::consistent, varying, 5);
  }
}

BOOST_AUTO_TEST_CASE(every_degree) {
  for (unsigned int degree = 1; degree <= 8; ++degree)
    for (const MassMatrix mass : {MassMatrix::consistent, MassMatrix::lumped})
      for (const bool varying : {false, true}) {
        check_mesh<1>(MeshKind::hanging, degree, mass, varying);
        check_mesh<2>(varying ? MeshKind::sheared : MeshKind::box, degree, mass, varying);
        if (degree <= 4)
          check_mesh<3>(varying ? MeshKind::sheared : MeshKind::box, degree, mass, varying);
      }
}

BOOST_AUTO_TEST_CASE(high_degrees_in_3d_integrate_polynomials) {
  for (unsigned int degree = 5; degree <= 8; ++degree)
    for (const MassMatrix mass : {MassMatrix::consistent, MassMatrix::lumped})
      for (const MeshKind kind : {MeshKind::box, MeshKind::sheared}) {
        const SampleMesh<3> mesh(kind, 2, degree);
        const auto space = mesh.space({1., 1., 0., Equation::displacement, mass});
        const LocalVector u = space.interpolate([](const auto &x) { return x[0] * x[1] + x[2]; });
        const auto form = [&](const LocalVector &product) {
          return dealii::Utilities::MPI::sum(
              std::inner_product(u.begin(), u.end(), product.begin(), 0.), MPI_COMM_WORLD);
        };
        BOOST_CHECK_CLOSE(form(space.spatial_operator().mass_times(u)), 25. / 36, 1e-9);
        BOOST_CHECK_CLOSE(form(space.spatial_operator().stiffness_times(u)), 5. / 3, 1e-9);
      }
}

BOOST_AUTO_TEST_CASE(diagonals_equal_the_assembled_ones) {
  for (const MeshKind kind : {MeshKind::box, MeshKind::curved, MeshKind::simplex}) {
    const SampleMesh<3> mesh(kind, 2, 2);
    SampleMesh<3>::Data data = {2., 3., [](const auto &x) { return x.square(); }};
    data.neumann = kind == MeshKind::curved ? std::set{0U} : std::set{0U, 1U, 2U, 3U, 4U, 5U};
    const SpatialOperator space = mesh.space(data).spatial_operator();
    const Diagonals &found = space.implementation().diagonals();
    const std::array<Matrix, 3> assembled = mesh.assemble(data);
    const LocalVector *const diagonals[] = {&found.mass, &found.terms.at(0), &found.stiffness};
    for (unsigned int m = 0; m < 3; ++m) {
      LocalVector expected;
      for (const auto i : mesh.dofs.locally_owned_dofs())
        expected.push_back(assembled[m].diag_element(i));
      BOOST_TEST(relative_difference(*diagonals[m], expected) < 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_callers_matrices) {
  const SampleMesh<2> mesh(MeshKind::hanging, 4, 2);
  std::array<Matrix, 3> matrices = mesh.assemble({2., 1., [](const auto &x) { return x[0]; }});
  const dealii::IndexSet none(mesh.dofs.n_dofs());
  const SpatialOperator space(matrices[0], matrices[2], none, &matrices[1]);
  check_single_vectors(space, matrices, 1e-13);
  check_kronecker(space.implementation(), matrices, SplineSpace::uniform(1, 5, 3), 1e-13);

  if (mesh.dofs.locally_owned_dofs().is_element(0))
    matrices[2].add(0, std::next(matrices[2].begin(0))->column(), 1.);
  matrices[2].compress(dealii::VectorOperation::add);
  BOOST_TEST(refusal([&] { SpatialOperator(matrices[0], matrices[2], none); }) ==
             "stiffness matrix");
}
