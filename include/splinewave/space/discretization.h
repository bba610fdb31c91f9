#pragma once

#include <splinewave/space/choices.h>
#include <splinewave/space/field.h>
#include <splinewave/space/impedance.h>
#include <splinewave/space/spatial_operator.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <limits>
#include <map>
#include <set>

namespace splinewave {

namespace internal {
template <int dim>
class Space;
}

/// The values that a coefficient takes at the quadrature points of all ranks.
struct Range {
  double least;
  double most;
};

/**
 * The wave equation in space, on a caller's mesh.
 *
 * The element is FE_Q of degree 1 to 8, or FE_SimplexP. The constraints are closed and
 * homogeneous, such as those of hanging nodes and periodicity, and cover the locally relevant
 * degrees of freedom. Leave Dirichlet conditions out of them: every boundary that is not periodic,
 * Neumann, absorbing or given an impedance is a Dirichlet boundary. SplitMesh opens every degree of
 * FE_Q to triangles and tetrahedra.
 *
 * With Element::lagrange, the unknowns are the degrees of freedom of the DoFHandler. With
 * Element::spline they are B-spline coefficients, and to_dof_vector() converts them.
 *
 * The mapping and the DoFHandler must outlive this object and stay unchanged. Copies are cheap and
 * share their data. The constructor and all calls that return a vector are collective.
 */
template <int dim>
class Discretization {
public:
  struct AdditionalData {
    Coefficient<dim> wave_speed = 1.;
    Coefficient<dim> density = 1.;
    Coefficient<dim> damping = 0.;
    Equation equation = Equation::displacement;
    MassMatrix mass = MassMatrix::consistent;
    Element element = Element::lagrange;
    /// Where the flux k dU/dn is given.
    std::set<dealii::types::boundary_id> neumann = {};
    /// Where k dU/dn + sqrt(m k) U_t = 0.
    std::set<dealii::types::boundary_id> absorbing = {};
    /// The thickness of a layer inside the mesh, along the absorbing boundaries.
    double absorbing_layer = 0;
    /// A matched layer calls for Formulation::first_order.
    Layer layer = Layer::damping;
    /// The length on which wave speed and density vary, such as the spacing of their grid. Cells
    /// longer than their degree times this project the medium. With 0, all cells sample it.
    double medium_resolution = 0;
    /// Told on every rank of what the user should know, such as a receiver that was moved onto the
    /// mesh, or that lies in the layer.
    std::function<void(const std::string &)> notice = {};
    /// Walls. They call for Formulation::first_order if they depend on the frequency.
    std::map<dealii::types::boundary_id, Impedance> impedance = {};
    /// A constant Q of the modulus rho c^2, from 2 on. It calls for Formulation::first_order.
    Coefficient<dim> quality_factor = std::numeric_limits<double>::infinity();
    /// With a Q, the frequency at which `wave_speed` is the phase speed, in cycles a unit of time.
    double reference_frequency = 0;
    /// Where Q is constant. Zeros stand for 1/8 to 15/4 of the reference frequency, which suits a
    /// Ricker wavelet that peaks there.
    Range frequency_band = {0, 0};
    /// A matched layer returns exp(-this cos a) of a wave at the angle a, if its cells resolve
    /// that.
    double layer_strength = 14;
  };

  /// What the medium turned out to be on the mesh.
  struct Statistics {
    double volume;
    Range wave_speed;
    Range density;
    /// With a damping layer.
    Range damping;
    /// The time that a wave takes along the longest edge of a cell.
    Range cell_crossing_time;
    /// The cells that project the medium.
    std::uint64_t projected_cells = 0;
    /// Of the thinnest side of a matched layer, which may end at cell faces. Zero without one.
    double layer_thickness = 0;
    /// The fewest cells across such a layer.
    double cells_across_layer = 0;
    Range quality_factor = {std::numeric_limits<double>::infinity(),
                            std::numeric_limits<double>::infinity()};
    /// The largest relative error of the lowest and the highest Q over the band.
    double quality_error = 0;
  };

  Discretization(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                 const dealii::AffineConstraints<double> &constraints,
                 const AdditionalData &data = {});

  const dealii::Mapping<dim> &mapping() const;
  const dealii::DoFHandler<dim> &dof_handler() const;
  const AdditionalData &additional_data() const;
  const Statistics &statistics() const;
  SpatialOperator spatial_operator() const;

  /// The unknowns of the interpolant of `f` at time `t`.
  LocalVector interpolate(const Field<dim> &f, double t = 0) const;

  /// The integrals of `f` at time `t` against every basis function.
  LocalVector load(const Field<dim> &f, double t = 0) const;

  /// The same function as a vector of the DoFHandler, with constraints and ghosts filled in.
  dealii::LinearAlgebra::distributed::Vector<double>
  to_dof_vector(const LocalVector &unknowns) const;

  /// @cond internal
  const internal::Space<dim> &implementation() const { return *space; }
  /// @endcond

private:
  std::shared_ptr<const internal::Space<dim>> space;
};

} // namespace splinewave
