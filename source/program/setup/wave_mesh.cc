#include "program/setup/wave_mesh.h"

#include "base/mail.h"
#include "space/boundary/matched_layer.h"
#include "space/cell_geometry.h"
#include "space/medium.h"

namespace splinewave::internal {
namespace {

/// Keeps round-off from refining some of a row of equal cells.
constexpr double slack = 1 + 1e-6;
constexpr unsigned int most_levels_at_source = 8;

/// Beyond a plain cell's: for each matched layer that a cell lies in, and for being implicit.
constexpr double cost_in_layer = 1;
constexpr double cost_if_thin = 6;

template <int dim>
Range edge_lengths(const dealii::CellAccessor<dim> &cell) {
  Range lengths = no_values;
  for (unsigned int v = 0; v < 1U << dim; ++v)
    for (unsigned int axis = 0; axis < dim; ++axis)
      if ((v >> axis & 1U) == 0)
        widen(lengths, cell.vertex(v).distance(cell.vertex(v | 1U << axis)));
  return lengths;
}

template <int dim>
double longest_edge(const dealii::CellAccessor<dim> &cell) {
  return edge_lengths(cell).most;
}

} // namespace

template <int dim>
WaveMesh<dim>::WaveMesh(const Parameters &given, MPI_Comm given_communicator)
    : parameters(given), communicator(given_communicator),
      mesh(mesh_settings(parameters), communicator),
      medium(medium_and_boundaries(parameters, mesh, communicator, grids)) {
  if (const double time = parameters.mesh.crossing_time; time > 0 && std::isfinite(time))
    while (refine_once(time))
      ;
  if (parameters.mesh.source_cells > 0 && !parameters.output.receivers.empty())
    refine_around_sources();
  if (parameters.mesh.layer_cells > 0 && medium.layer == Layer::matched)
    refine_layer();
}

/// The probes of a curved cell may lie where the medium is undefined.
template <int dim>
auto WaveMesh<dim>::sample(const dealii::CellAccessor<dim> &cell) const -> Sample {
  Sample found = {longest_edge(cell), {HUGE_VAL, 0}, 0};
  for (const Position &probe : Mesh<dim>::probes_of(cell)) {
    try {
      const double speed = medium.wave_speed(to_point<dim>(probe), cell.material_id());
      if (speed > 0)
        widen(found.wave_speed, speed);
      found.damping =
          std::max(found.damping, medium.damping(to_point<dim>(probe), cell.material_id()));
    } catch (const InputError &) {
      continue;
    }
  }
  return found;
}

template <int dim>
bool WaveMesh<dim>::refine_once(double crossing_time) {
  const auto is_coarse = [&](const dealii::CellAccessor<dim> &cell) {
    const Sample found = sample(cell);
    return found.longest_edge > slack * crossing_time * found.wave_speed.least;
  };
  if (parameters.space.element != Element::spline)
    return mesh.refine(is_coarse, "Mesh/Crossing time");
  bool any = false;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    any = any || (cell->is_locally_owned() && is_coarse(*cell));
  return on_any_rank(communicator, any) &&
         mesh.refine([](const auto &) { return true; }, "Mesh/Crossing time");
}

template <int dim>
void WaveMesh<dim>::refine_around_sources() {
  const double cells = parameters.mesh.source_cells;
  double longest = 0;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    longest = std::max(longest, cell->is_locally_owned() ? longest_edge(*cell) : 0);
  longest = max_over(communicator, longest);
  // The sources whose nearest receiver is too near for some cell, each with that distance.
  std::vector<std::pair<dealii::Point<dim>, double>> crowded;
  const std::vector<Position> &locations = parameters.point_sources.locations;
  for (std::size_t i = 0; i < locations.size(); ++i) {
    const dealii::Point<dim> source = to_point<dim>(locations[i]);
    double square = HUGE_VAL;
    // On a source, the field is infinite in 2D and 3D, so no refinement serves such a receiver.
    for (const Position &receiver :
         parameters.receivers_of(parameters.output.receivers_move ? i : 0))
      if (const double found = source.distance_square(to_point<dim>(receiver));
          dim == 1 || std::sqrt(found) > 1e-6 * longest)
        square = std::min(square, found);
    if (std::sqrt(square) < cells * longest)
      crowded.emplace_back(source, std::sqrt(square));
  }
  const auto is_coarse = [&](const dealii::CellAccessor<dim> &cell) {
    const double edge = longest_edge(cell);
    return std::any_of(crowded.begin(), crowded.end(), [&](const auto &source) {
      return cells * edge > slack * std::max(source.second, source.first.distance(cell.center()));
    });
  };
  for (unsigned int level = 0;
       level < most_levels_at_source && mesh.refine(is_coarse, "Mesh/Source cells");)
    ++level;
}

template <int dim>
std::vector<unsigned int> WaveMesh<dim>::absorbing_sides() const {
  const Box bounds = box_of(mesh.bounding_box());
  const double thickness = medium.absorbing_layer;
  std::vector<unsigned int> sides;
  for (unsigned int side = 0; side < 2 * dim; ++side) {
    bool absorbs = false;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        absorbs = absorbs || (cell->is_locally_owned() && face->at_boundary() &&
                              medium.absorbing.count(face->boundary_id()) > 0 &&
                              distance_from_side(bounds, side, position_of(face->center())) <
                                  1e-6 * thickness);
    if (on_any_rank(communicator, absorbs))
      sides.push_back(side);
  }
  return sides;
}

template <int dim>
void WaveMesh<dim>::refine_layer() {
  const Box bounds = box_of(mesh.bounding_box());
  const double thickness = medium.absorbing_layer;
  const std::vector<unsigned int> sides = absorbing_sides();
  const auto is_coarse = [&](const dealii::CellAccessor<dim> &cell) {
    const Box box = box_of(cell.bounding_box());
    return std::any_of(sides.begin(), sides.end(), [&](unsigned int side) {
      const double low = distance_from_side(bounds, side, box.low);
      const double high = distance_from_side(bounds, side, box.high);
      return slack * std::min(low, high) < thickness &&
             parameters.mesh.layer_cells * std::abs(high - low) > slack * thickness;
    });
  };
  while (mesh.refine(is_coarse, "Mesh/Layer cells"))
    ;
}

/// The solver picks its implicit cells only later. They are those of `sweep` that are flat, and
/// much thinner than the geometric mean of all. Cells that are small all round get mass, which is
/// free.
template <int dim>
void WaveMesh<dim>::balance() {
  if (size_of(communicator) == 1)
    return;
  const Preconditioner solver = parameters.solver.preconditioner;
  const bool has_layer = medium.layer == Layer::matched;
  const bool may_sweep = medium.mass == MassMatrix::lumped &&
                         mesh.finite_element().reference_cell().is_hyper_cube() &&
                         (solver == Preconditioner::sweep ||
                          (solver == Preconditioner::automatic &&
                           (has_layer || parameters.time.formulation == Formulation::first_order)));
  double logarithms = 0;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    logarithms += may_sweep && cell->is_locally_owned() ? std::log(edge_lengths(*cell).least) : 0;
  const double typical =
      std::exp(sum_over(communicator, logarithms) / mesh.triangulation().n_global_active_cells());
  const Box bounds = box_of(mesh.bounding_box());
  const std::vector<unsigned int> sides =
      has_layer ? absorbing_sides() : std::vector<unsigned int>();

  mesh.balance([&](const dealii::CellAccessor<dim> &cell) {
    double cost = 1;
    for (const unsigned int side : sides)
      if (distance_from_side(bounds, side, position_of(cell.center())) < medium.absorbing_layer)
        cost += cost_in_layer;
    if (const Range edges = may_sweep ? edge_lengths(cell) : Range{1, 1};
        4 * edges.least < std::min(typical, edges.most))
      cost += cost_if_thin;
    return cost;
  });
  for (const GriddedModel &grid : grids)
    grid.forget();
}

template <int dim>
double WaveMesh<dim>::wave_speed(const Position &point, dealii::types::material_id material) const {
  try {
    return medium.wave_speed(to_point<dim>(point), material);
  } catch (const InputError &) {
    return HUGE_VAL;
  }
}

template <int dim>
std::pair<Position, dealii::types::material_id>
WaveMesh<dim>::cell_near(const Position &point) const {
  // The distance, minus the speed, the centre and the material: the least wins.
  using Key = std::array<double, 6>;
  Key best = {HUGE_VAL};
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (const double distance = to_point<dim>(point).distance(cell->center());
        cell->is_locally_owned() && distance <= best[0]) {
      const Position x = position_of(cell->center());
      best = std::min(best, Key{distance, -wave_speed(x, cell->material_id()), x[0], x[1], x[2],
                                1. * cell->material_id()});
    }
  best = merged_over(communicator, std::vector{best}, [](std::vector<Key> &keys) {
    keys = {*std::min_element(keys.begin(), keys.end())};
  })[0];
  return {{best[2], best[3], best[4]}, static_cast<dealii::types::material_id>(best[5])};
}

template class WaveMesh<1>;
template class WaveMesh<2>;
template class WaveMesh<3>;

} // namespace splinewave::internal
