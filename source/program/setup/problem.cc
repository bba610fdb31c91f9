#include "program/setup/problem.h"

#include "base/collective.h"
#include "base/message.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

using MaterialId = dealii::types::material_id;
using BoundaryIds = std::set<dealii::types::boundary_id>;

template <int dim>
Coefficient<dim> from_formulas(const MaterialFormulas &formulas, const Mesh<dim> &mesh,
                               const std::string &entry) {
  const Formula *elsewhere = formulas.elsewhere ? &*formulas.elsewhere : nullptr;
  if (formulas.pieces.empty() && elsewhere != nullptr && elsewhere->constant())
    return *elsewhere->constant();

  std::map<MaterialId, const Formula *> by_material;
  for (const MaterialFormulas::Piece &piece : formulas.pieces)
    for (const MaterialId id : mesh.material_ids(piece.material, entry))
      if (!by_material.emplace(id, &piece.formula).second)
        throw InputError(entry,
                         message("material ", mesh.material_numbers().at(id),
                                 " is given two values, the second as \"", piece.material, "\""));

  return [by_material, elsewhere, entry,
          numbers = mesh.material_numbers()](const dealii::Point<dim> &x, MaterialId id) {
    const unsigned int material = numbers.at(id);
    const auto piece = by_material.find(id);
    const Formula *formula = piece == by_material.end() ? elsewhere : piece->second;
    if (formula == nullptr)
      throw InputError(entry, message("material ", material, " has no value; name it, or end the ",
                                      "list with a value for all other materials"));
    return (*formula)(position_of(x), 0, material);
  };
}

template <int dim>
Coefficient<dim> from_grid(const GridDescription &grid, const Mesh<dim> &mesh,
                           std::vector<GriddedModel> &models) {
  const auto &[lower, upper] = mesh.bounding_box().get_boundary_points();
  const GriddedModel model(grid, {position_of(lower), position_of(upper)},
                           communicator_of(mesh.triangulation()));
  models.push_back(model);
  return [model](const dealii::Point<dim> &x) { return model(position_of(x)); };
}

/// The finest spacing of the grids, or 0 without any. Every axis has two or more values.
double finest_spacing(const Parameters &parameters) {
  double finest = 0;
  for (const auto &grid : {parameters.wave_speed_grid, parameters.density_grid})
    for (unsigned int d = 0; grid && d < grid->dimension; ++d)
      if (const double step = std::abs(grid->spacing[d]); finest == 0 || step < finest)
        finest = step;
  return finest;
}

template <int dim>
Coefficient<dim> infinite_where_lossless(const Coefficient<dim> &quality) {
  const auto of = [](double value) { return value < ProblemSection::lossless ? value : HUGE_VAL; };
  if (quality.constant_value())
    return of(*quality.constant_value());
  return [quality, of](const dealii::Point<dim> &x, MaterialId id) { return of(quality(x, id)); };
}

template <int dim>
void set_boundaries(const BoundarySection &boundary, const Mesh<dim> &mesh,
                    typename Discretization<dim>::AdditionalData &data) {
  std::map<dealii::types::boundary_id, std::string> entries;
  const auto claim = [&](const std::vector<std::string> &names, const std::string &entry) {
    BoundaryIds ids;
    for (const std::string &name : names)
      ids.merge(mesh.boundary_ids(name, entry));
    for (const auto id : ids)
      if (const auto [known, is_new] = entries.emplace(id, entry); !is_new)
        throw InputError(entry,
                         message("boundary ", mesh.describe_boundary(id),
                                 known->second == entry ? " has two values"
                                                        : " is also listed in " + known->second));
    return ids;
  };
  data.neumann = claim(boundary.neumann.names, "Boundary/Neumann");
  data.absorbing = claim(boundary.absorbing.names, "Boundary/Absorbing");
  const Wall *of_rest = nullptr;
  for (const Wall &wall : boundary.walls) {
    for (const auto id : claim(wall.boundaries, wall.entry))
      data.impedance.emplace(id, wall.impedance);
    of_rest = wall.boundaries.empty() ? &wall : of_rest;
  }
  for (const auto id : mesh.boundary_ids("all", "Boundary")) {
    if (entries.count(id) != 0)
      continue;
    if (of_rest != nullptr)
      data.impedance.emplace(id, of_rest->impedance);
    else if (boundary.neumann.all || boundary.absorbing.all)
      (boundary.neumann.all ? data.neumann : data.absorbing).insert(id);
  }
  data.absorbing_layer = boundary.absorbing_layer;
  data.layer = boundary.layer;
  data.layer_strength = boundary.layer_strength;
}

/// A source that depends on space alone, or on time alone, is separable as well.
template <int dim>
void add_source(const Formula &source, WaveData<dim> &data) {
  if (source.is_zero())
    return;
  if (!source.uses(Variable::t))
    data.separable_sources.push_back({to_field<dim>(source), [](double) { return 1.; }});
  else if (!source.uses_space())
    data.separable_sources.push_back({1., std::cref(source)});
  else
    data.source = to_field<dim>(source);
}

} // namespace

MeshSettings mesh_settings(const Parameters &parameters) {
  MeshSettings settings;
  settings.generator = parameters.mesh.generator;
  settings.arguments = parameters.mesh.arguments;
  settings.file = parameters.mesh.file.string();
  settings.id_array = parameters.mesh.id_array;
  settings.in_parts = parameters.mesh.in_parts;
  settings.refinements = parameters.mesh.refinements;
  if (const auto &condition = parameters.mesh.refine_where)
    settings.refine_where = [&condition](const Position &x) { return (*condition)(x) != 0; };
  settings.local_refinements = parameters.mesh.local_refinements;
  settings.degree = parameters.space.degree;
  settings.degree_is_default = !parameters.settings.has("Space/Degree");
  settings.split = parameters.accuracy > 0 || parameters.mesh.follows_waves();
  settings.lumped = parameters.space.mass == MassMatrix::lumped;
  return settings;
}

template <int dim>
typename Discretization<dim>::AdditionalData
medium_and_boundaries(const Parameters &parameters, const Mesh<dim> &mesh, MPI_Comm communicator,
                      std::vector<GriddedModel> &grids) {
  const ProblemSection &problem = parameters.problem;
  typename Discretization<dim>::AdditionalData data;
  data.equation = problem.equation;
  data.mass = parameters.space.mass;
  data.element = parameters.space.element;
  // Between its values a grid has kinks, which cost up to 1% unless the quadrature is finer still.
  data.medium_resolution = finest_spacing(parameters) / (parameters.accuracy > 0 ? 2 : 1);
  collectively(communicator, [&] {
    set_boundaries(parameters.boundary, mesh, data);
    data.wave_speed = parameters.wave_speed_grid
                          ? from_grid(*parameters.wave_speed_grid, mesh, grids)
                          : from_formulas(problem.wave_speed, mesh, "Problem/Wave speed");
    data.density = parameters.density_grid
                       ? from_grid(*parameters.density_grid, mesh, grids)
                       : from_formulas(problem.density, mesh, "Problem/Density");
    data.damping = from_formulas(problem.damping, mesh, "Problem/Damping");
    data.quality_factor = parameters.quality_grid
                              ? from_grid(*parameters.quality_grid, mesh, grids)
                              : infinite_where_lossless(from_formulas(problem.quality_factor, mesh,
                                                                      "Problem/Quality factor"));
  });
  data.reference_frequency = problem.reference_frequency;
  if (!problem.frequency_band.empty())
    data.frequency_band = {problem.frequency_band[0], problem.frequency_band[1]};
  return data;
}

template <int dim>
WaveData<dim> wave_data(const Parameters &parameters, std::size_t shot) {
  const ProblemSection &problem = parameters.problem;
  WaveData<dim> data;
  data.initial_value = to_field<dim>(problem.initial_value);
  data.initial_velocity = to_field<dim>(problem.initial_velocity);
  add_source(problem.source, data);
  if (problem.source_profile && problem.source_signal)
    data.separable_sources.push_back(
        {to_field<dim>(*problem.source_profile), std::cref(*problem.source_signal)});
  const PointSourcesSection &points = parameters.point_sources;
  for (auto [i, end] = points.of_shot(shot); i < end; ++i)
    data.point_sources.push_back({to_point<dim>(points.locations[i]), std::cref(points.signal(i))});
  data.dirichlet_value = to_field<dim>(parameters.boundary.dirichlet_value);
  data.neumann_value = to_field<dim>(parameters.boundary.neumann_value);
  return data;
}

template Discretization<1>::AdditionalData
medium_and_boundaries(const Parameters &, const Mesh<1> &, MPI_Comm, std::vector<GriddedModel> &);
template Discretization<2>::AdditionalData
medium_and_boundaries(const Parameters &, const Mesh<2> &, MPI_Comm, std::vector<GriddedModel> &);
template Discretization<3>::AdditionalData
medium_and_boundaries(const Parameters &, const Mesh<3> &, MPI_Comm, std::vector<GriddedModel> &);
template WaveData<1> wave_data(const Parameters &, std::size_t);
template WaveData<2> wave_data(const Parameters &, std::size_t);
template WaveData<3> wave_data(const Parameters &, std::size_t);

} // namespace splinewave::internal
