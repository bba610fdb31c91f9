// deal.II's DataOut holds points in single precision, which map coordinates do not survive.
#include "io/output/snapshot.h"

#include "base/collective.h"
#include "io/output/vtu_file.h"

#include <splinewave/error.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>

#include <numeric>

namespace splinewave::internal {
namespace {

/// The points of one cell on the unit cell, and its VTK cells as positions among them.
template <int dim>
struct Pattern {
  dealii::Quadrature<dim> points;
  std::uint8_t cell_type;
  unsigned int points_of_cell;
  std::vector<unsigned int> connectivity;
};

/// A simplex is one linear or quadratic cell, whose points deal.II and VTK number alike. Any other
/// cell is divided as often as its degree.
template <int dim>
Pattern<dim> pattern_of(const dealii::FiniteElement<dim> &element) {
  if (!element.reference_cell().is_hyper_cube()) {
    const dealii::FE_SimplexP<dim> shown(std::min(element.degree, 2U));
    std::vector<unsigned int> all(shown.n_dofs_per_cell());
    std::iota(all.begin(), all.end(), 0);
    const std::array<std::uint8_t, 4> types = {5, 22, 10, 24};
    return {shown.get_unit_support_points(), types[2 * (dim / 3) + shown.degree - 1],
            shown.n_dofs_per_cell(), all};
  }
  const unsigned int n = element.degree + 1;
  Pattern<dim> pattern = {dealii::QIterated<dim>(dealii::QTrapezoid<1>(), element.degree),
                          std::array<std::uint8_t, 3>{3, 9, 12}[dim - 1],
                          1U << dim,
                          {}};
  const std::array<unsigned int, 4> square = {0, 1, n + 1, n};
  for (unsigned int first = 0; first < pattern.points.size(); ++first)
    if (first % n + 1 < n && first / n % n + 1 < n && first / n / n + 1 < n)
      for (unsigned int corner = 0; corner < 1U << dim; ++corner)
        pattern.connectivity.push_back(first + square[corner % 4] + corner / 4 * n * n);
  return pattern;
}

/// The solver does not use these points, so a medium that is undefined there is no error.
template <int dim>
float value_or_nan(const Coefficient<dim> &coefficient, const dealii::Point<dim> &point,
                   dealii::types::material_id material) {
  try {
    return coefficient(point, material);
  } catch (const InputError &) {
    return std::numeric_limits<float>::quiet_NaN();
  }
}

template <int dim>
VtuPiece sample_cells(const Discretization<dim> &space,
                      const std::array<typename Solution<dim>::Vector, 2> &vectors) {
  const Pattern<dim> pattern = pattern_of(space.dof_handler().get_fe());
  dealii::FEValues<dim> values(space.mapping(), space.dof_handler().get_fe(), pattern.points,
                               dealii::update_values | dealii::update_quadrature_points);
  const auto &medium = space.additional_data();
  VtuPiece piece;
  piece.cell_type = pattern.cell_type;
  piece.points_of_cell = pattern.points_of_cell;
  std::vector<double> at_points(pattern.points.size());
  for (const auto &cell : space.dof_handler().active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    if (piece.connectivity.size() + pattern.connectivity.size() >
        std::numeric_limits<std::int32_t>::max())
      throw RunError("one rank's part of a snapshot has too many cells; use more ranks");
    for (const unsigned int point : pattern.connectivity)
      piece.connectivity.push_back(piece.points.size() / 3 + point);
    values.reinit(cell);
    for (unsigned int field = 0; field < 2; ++field) {
      values.get_function_values(vectors[field], at_points);
      piece.fields[field].insert(piece.fields[field].end(), at_points.begin(), at_points.end());
    }
    const dealii::Point<dim> center = cell->center();
    for (const dealii::Point<dim> &point : values.get_quadrature_points()) {
      for (unsigned int d = 0; d < 3; ++d)
        piece.points.push_back(d < dim ? point[d] : 0);
      // A coefficient that jumps at a face has to be read from inside the cell.
      const dealii::Point<dim> inside = point + 1e-6 * (center - point);
      unsigned int field = 2;
      for (const auto *coefficient : {&medium.wave_speed, &medium.density, &medium.damping})
        piece.fields[field++].push_back(value_or_nan(*coefficient, inside, cell->material_id()));
    }
  }
  return piece;
}

} // namespace

template <int dim>
std::string snapshot_piece(const Solution<dim> &solution, double time) {
  const std::array vectors = {solution.value(time), solution.velocity(time)};
  std::string text;
  collectively(solution.space().spatial_operator().communicator(), [&] {
    const VtuPiece piece = sample_cells<dim>(solution.space(), vectors);
    if (!piece.points.empty())
      text = vtu_text(piece);
  });
  return text;
}

template std::string snapshot_piece(const Solution<1> &, double);
template std::string snapshot_piece(const Solution<2> &, double);
template std::string snapshot_piece(const Solution<3> &, double);

} // namespace splinewave::internal
