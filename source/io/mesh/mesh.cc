#include "io/mesh/mesh.h"

#include "base/machine_memory.h"
#include "base/rank_boxes.h"
#include "io/mesh/curved_mapping.h"
#include "io/mesh/mesh_input.h"
#include "io/mesh/parts/parted_triangulation.h"
#include "io/mesh/serial_mesh.h"
#include "io/text/input_limits.h"
#include "space/deal_ii_tools.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>

#include <filesystem>
#include <random>

namespace splinewave::internal {
namespace {

using namespace dealii;

void check_settings(const MeshSettings &settings, unsigned int dimension) {
  if (!settings.file.empty() && !settings.generator.empty())
    throw InputError("Mesh/File", "give a File or a Generator, not both");
  if (settings.generator.empty() && !settings.arguments.empty())
    throw InputError("Mesh/Arguments", "there is no Generator to take them");
  if (settings.local_refinements > 0 && !settings.refine_where)
    throw InputError("Mesh/Refine where", "Local refinements needs a condition here");
  if (settings.degree < 1 || settings.degree > limits::space_degree)
    throw InputError("Space/Degree", message("must be from 1 to ", limits::space_degree));
  const unsigned int most = mesh_limits::levels(dimension);
  if (settings.refinements > most || settings.local_refinements > most - settings.refinements)
    throw InputError(settings.refinements > most ? "Mesh/Refinements" : "Mesh/Local refinements",
                     message("uniform and local refinements together are limited to ", most));
}

/// It does not depend on the number of ranks, so that a run on few can be resumed on many.
bool is_for_parts(const MeshSettings &settings, MPI_Comm communicator) {
  constexpr std::uintmax_t large_file = 2U << 20U;
  std::error_code error;
  const bool is_large = std::filesystem::file_size(settings.file, error) >= large_file && !error;
  return !settings.file.empty() && on_any_rank(communicator, settings.in_parts.value_or(is_large));
}

MeshBudget budget_of(const MeshSettings &settings, unsigned int dimension, MPI_Comm communicator) {
  const double bytes = settings.most_bytes > 0 ? settings.most_bytes : unused_bytes(communicator);
  return {dimension,
          settings.degree,
          static_cast<unsigned int>(size_of(communicator)),
          settings.most_cells,
          static_cast<double>(numbers::invalid_dof_index),
          min_over(communicator, bytes),
          is_for_parts(settings, communicator)};
}

/// The multilinear map is close enough to choose cells by, and far cheaper than a curved one.
template <int dim>
Position position_in(const CellAccessor<dim> &cell, const Point<dim> &unit) {
  Point<dim> point;
  for (const unsigned int vertex : cell.vertex_indices())
    point += GeometryInfo<dim>::d_linear_shape_function(unit, vertex) * cell.vertex(vertex);
  return position_of(point);
}

/// The share of the coarse cells in which the condition holds, a little less than sampling finds.
template <int dim>
double refined_share(const Triangulation<dim> &coarse, const MeshSettings &settings) {
  constexpr unsigned int samples = 20'000;
  std::mt19937 random;
  double hits = 0;
  for (unsigned int sample = 0; sample < samples; ++sample) {
    const CellAccessor<dim> cell(&coarse, 0, random() % coarse.n_cells());
    Point<dim> unit;
    for (unsigned int axis = 0; axis < dim; ++axis)
      unit[axis] = (random() + 0.5) / (std::mt19937::max() + 1.);
    hits += settings.refine_where(position_in(cell, unit)) ? 1 : 0;
  }
  return std::max(0., hits - 2 * std::sqrt(hits)) / samples;
}

/// Extreme arguments give a generator curves that fold its cells, or that deal.II cannot follow.
template <int dim>
void check_curves(const Triangulation<dim> &coarse, const Mapping<dim> &mapping) {
  const FE_Q<dim> element(1);
  FEValues<dim> values(mapping, element, QGauss<dim>(2), update_jacobians);
  const auto is_valid = [&](const auto &cell) {
    try {
      values.reinit(cell);
    } catch (const ExceptionBase &) {
      return false;
    }
    return std::all_of(values.get_jacobians().begin(), values.get_jacobians().end(),
                       [](const auto &jacobian) { return jacobian.determinant() > 0; });
  };
  for (const auto &cell : coarse.active_cell_iterators())
    if (!is_valid(cell))
      throw InputError("Mesh/Arguments", "the curved cell at " +
                                             position_text(position_of(cell->center()), dim) +
                                             " would be too distorted");
}

/// A transfinite manifold serves only the triangulation that owns it, and its clones serve none.
/// This one asks the original, so it works in every copy of the mesh.
template <int dim>
class BorrowedManifold : public Manifold<dim> {
public:
  explicit BorrowedManifold(const Manifold<dim> &original) : original(original) {}

  std::unique_ptr<Manifold<dim>> clone() const override {
    return std::make_unique<BorrowedManifold>(original);
  }
  Point<dim> get_new_point(const ArrayView<const Point<dim>> &points,
                           const ArrayView<const double> &weights) const override {
    return original.get_new_point(points, weights);
  }
  void get_new_points(const ArrayView<const Point<dim>> &points, const Table<2, double> &weights,
                      ArrayView<Point<dim>> new_points) const override {
    original.get_new_points(points, weights, new_points);
  }

private:
  const Manifold<dim> &original;
};

template <int dim>
std::unique_ptr<Triangulation<dim>> distribute(const Triangulation<dim> &coarse,
                                               MPI_Comm communicator) {
  using Shared = parallel::shared::Triangulation<dim>;
  std::unique_ptr<Triangulation<dim>> triangulation;
  if constexpr (dim > 1)
    if (is_distributable(coarse))
      triangulation = std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);
  if (!triangulation)
    triangulation = std::make_unique<Shared>(communicator, Triangulation<dim>::none, true,
                                             Shared::partition_zorder);
  triangulation->copy_triangulation(coarse);
  for (const types::manifold_id id : coarse.get_manifold_ids())
    if (id != numbers::flat_manifold_id &&
        dynamic_cast<const TransfiniteInterpolationManifold<dim> *>(&coarse.get_manifold(id)))
      triangulation->set_manifold(id, BorrowedManifold<dim>(coarse.get_manifold(id)));
  return triangulation;
}

} // namespace

template <int dim>
struct Mesh<dim>::Parts {
  Parts(const MeshSettings &settings, MPI_Comm communicator)
      : communicator(communicator), budget(budget_of(settings, dim, communicator)) {
    collectively(communicator, [&] { check_settings(settings, dim); });
    if (budget.in_parts)
      make_in_parts(settings);
    else
      make_whole(settings);
    if (details.curved_cells)
      triangulation->signals.post_refinement.connect(
          [this] { move_vertices_onto_curved_cells(*details.curved_cells, *triangulation); });
    triangulation->refine_global(settings.refinements);
    unsigned int done = 0;
    // A region that only touches a cell does not refine it.
    const auto is_in_region = [&](const CellAccessor<dim> &cell) {
      const std::vector<Position> probes = probes_of(cell);
      return std::any_of(probes.begin(), probes.end(), std::cref(settings.refine_where));
    };
    while (done < settings.local_refinements && refine(is_in_region, "Mesh/Local refinements"))
      ++done;
    if (done < settings.local_refinements)
      details.notices.push_back(message("Refine where holds in no cell after ", done, " of ",
                                        settings.local_refinements, " local refinements; a region ",
                                        "much smaller than the cells needs more Refinements."));
    find_bounding_box();
  }

  void make_whole(const MeshSettings &settings) {
    collectively(communicator, [&] {
      SerialMesh<dim> serial(settings, budget);
      whole = std::move(serial.triangulation);
      details = std::move<MeshDetails &>(serial);
      check_size(settings);
      choose_element_and_mapping(settings, *whole);
      if (has_manifolds())
        check_curves(*whole, *mapping);
    });
    triangulation = distribute(*whole, communicator);
    if (!has_manifolds())
      whole.reset();
  }

  void make_in_parts(const MeshSettings &settings) {
    blaming_the_file(settings, [&] {
      CheckedMesh cells = check_mesh(read_mesh_in_parts<dim>(settings, budget, communicator), dim);
      const bool split = split_within_budget(cells, settings, budget);
      details = {nullptr, cells.boundaries, cells.materials, cells.notices};
      auto parted = std::make_unique<PartedTriangulation<dim>>(std::move(cells), split);
      details.curved_cells = parted->curved_cells();
      triangulation = std::move(parted);
    });
    choose_element_and_mapping(settings, *triangulation);
  }

  bool has_manifolds() const {
    const auto ids = whole ? whole->get_manifold_ids() : std::vector<types::manifold_id>();
    return std::any_of(ids.begin(), ids.end(),
                       [](auto id) { return id != numbers::flat_manifold_id; });
  }

  void check_size(const MeshSettings &settings) const {
    const Triangulation<dim> &coarse = *whole;
    const double uniform = std::ldexp(coarse.n_cells(), dim * settings.refinements);
    budget.check_cells("Mesh/Refinements", coarse.n_cells(), uniform, is_distributable(coarse));
    if (settings.local_refinements > 0)
      budget.check_cells(
          "Mesh/Local refinements", coarse.n_cells(),
          std::ldexp(uniform * refined_share(coarse, settings), dim * settings.local_refinements),
          is_distributable(coarse));
  }

  unsigned int degree_on_simplices(const MeshSettings &settings) {
    constexpr unsigned int highest = mesh_limits::simplex_degree;
    if (settings.degree <= highest)
      return settings.degree;
    details.notices.push_back(message("Space/Degree: is not set, so it is ", highest,
                                      ", the highest on ", dim == 2 ? "triangles" : "tetrahedra",
                                      "; a higher one splits them"));
    return highest;
  }

  void choose_element_and_mapping(const MeshSettings &settings, const Triangulation<dim> &cells) {
    if (cells.all_reference_cells_are_hyper_cube()) {
      element = std::make_unique<FE_Q<dim>>(settings.degree);
      mapping =
          std::make_unique<MappingQ<dim>>(has_manifolds() ? std::max(settings.degree, 2U) : 1);
    } else {
      element = std::make_unique<FE_SimplexP<dim>>(degree_on_simplices(settings));
      mapping = std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
    }
    if (details.curved_cells)
      mapping = make_curved_mapping<dim>(details.curved_cells);
  }

  /// Returns whether any cell was refined. A shared triangulation needs all flags on all ranks.
  bool refine(const CellTest &is_coarse, const std::string &entry) {
    const bool distributed = is_distributable(*triangulation);
    double flagged = 0;
    collectively(communicator, [&] {
      for (const auto &cell : triangulation->active_cell_iterators())
        if ((!distributed || cell->is_locally_owned()) && is_coarse(*cell)) {
          if (cell->level() + 1U > mesh_limits::levels(dim))
            throw InputError(
                entry, message("it needs more than ", cell->level(), " levels of refinement"));
          cell->set_refine_flag();
          flagged += cell->is_locally_owned() ? 1 : 0;
        }
    });
    flagged = sum_over(communicator, flagged);
    if (flagged == 0)
      return false;
    budget.check_cells(entry, triangulation->n_global_coarse_cells(),
                       triangulation->n_global_active_cells() + flagged * ((1U << dim) - 1),
                       distributed);
    triangulation->execute_coarsening_and_refinement();
    if (constexpr double bearable = 1.5; budget.in_parts)
      balance([](const CellAccessor<dim> &) { return 1.; }, bearable);
    return true;
  }

  /// It acts if a rank has more than `bearable` times the mean cost.
  void balance(const CellCost &cost, double bearable) {
    if (size_of(communicator) == 1)
      return;
    std::vector<double> costs(triangulation->n_active_cells());
    double own = 0;
    collectively(communicator, [&] {
      for (const auto &cell : triangulation->active_cell_iterators())
        if (cell->is_locally_owned())
          own += costs[cell->active_cell_index()] = cost(*cell);
    });
    const double mean = sum_over(communicator, own) / size_of(communicator);
    if (max_over(communicator, own) <= bearable * mean)
      return;
    const auto known = [&](const CellAccessor<dim> &cell) {
      return costs[cell.active_cell_index()];
    };
    if (budget.in_parts)
      return static_cast<PartedTriangulation<dim> &>(*triangulation).balance(known);
    if constexpr (dim > 1)
      if (auto *const forest =
              dynamic_cast<parallel::distributed::Triangulation<dim> *>(triangulation.get())) {
        const boost::signals2::scoped_connection connection = forest->signals.weight.connect(
            [&](const auto &cell, auto) -> unsigned int { return std::lround(10 * known(*cell)); });
        forest->repartition();
      }
  }

  void find_bounding_box() {
    Box own = no_box;
    collectively(communicator, [&] {
      for (const auto &cell : triangulation->active_cell_iterators())
        if (cell->is_locally_owned() && cell->at_boundary()) {
          const BoundingBox<dim> of_cell = mapping->get_bounding_box(cell);
          const auto &[lower, upper] = of_cell.get_boundary_points();
          extend(own, {position_of(lower), position_of(upper)});
        }
    });
    const Box all = box_over(communicator, own);
    box = BoundingBox<dim>(std::make_pair(to_point<dim>(all.low), to_point<dim>(all.high)));
  }

  MPI_Comm communicator;
  MeshBudget budget;
  MeshDetails details;
  /// The unrefined mesh, while its manifolds are needed.
  std::unique_ptr<Triangulation<dim>> whole;
  std::unique_ptr<Triangulation<dim>> triangulation;
  std::unique_ptr<Mapping<dim>> mapping;
  std::unique_ptr<FiniteElement<dim>> element;
  BoundingBox<dim> box;
};

template <int dim>
Mesh<dim>::Mesh(const MeshSettings &settings, MPI_Comm communicator)
    : parts(std::make_unique<Parts>(settings, communicator)) {}

template <int dim>
Mesh<dim>::~Mesh() = default;

template <int dim>
const Triangulation<dim> &Mesh<dim>::triangulation() const {
  return *parts->triangulation;
}

template <int dim>
Triangulation<dim> &Mesh<dim>::triangulation() {
  return *parts->triangulation;
}

template <int dim>
const Mapping<dim> &Mesh<dim>::mapping() const {
  return *parts->mapping;
}

template <int dim>
const FiniteElement<dim> &Mesh<dim>::finite_element() const {
  return *parts->element;
}

template <int dim>
const BoundingBox<dim> &Mesh<dim>::bounding_box() const {
  return parts->box;
}

template <int dim>
bool Mesh<dim>::is_in_parts() const {
  return parts->budget.in_parts;
}

template <int dim>
void Mesh<dim>::balance(const CellCost &cost) {
  constexpr double bearable = 1.05;
  parts->balance(cost, bearable);
}

template <int dim>
bool Mesh<dim>::refine(const CellTest &is_coarse, const std::string &entry) {
  return parts->refine(is_coarse, entry);
}

template <int dim>
std::vector<Position> Mesh<dim>::probes_of(const CellAccessor<dim> &cell) {
  std::vector<Position> probes(Utilities::pow(3, dim));
  for (unsigned int index = 0; index < probes.size(); ++index) {
    Point<dim> unit;
    for (unsigned int axis = 0, digits = index; axis < dim; ++axis, digits /= 3)
      unit[axis] = std::array{0.5, 0.01, 0.99}[digits % 3];
    probes[index] = position_in(cell, unit);
  }
  return probes;
}

template <int dim>
std::set<types::boundary_id> Mesh<dim>::boundary_ids(const std::string &word,
                                                     const std::string &entry) const {
  return parts->details.boundaries.find(word, entry);
}

template <int dim>
std::set<types::material_id> Mesh<dim>::material_ids(const std::string &word,
                                                     const std::string &entry) const {
  return parts->details.materials.find(word, entry);
}

template <int dim>
const std::map<unsigned int, unsigned int> &Mesh<dim>::material_numbers() const {
  return parts->details.materials.numbers;
}

template <int dim>
std::string Mesh<dim>::describe_boundary(types::boundary_id id) const {
  const Labels &labels = parts->details.boundaries;
  for (const auto &[tags, combined] : labels.combinations)
    if (combined == id)
      return labels.describe(tags);
  return std::to_string(id);
}

template <int dim>
const std::vector<std::string> &Mesh<dim>::notices() const {
  return parts->details.notices;
}

template class Mesh<1>;
template class Mesh<2>;
template class Mesh<3>;

} // namespace splinewave::internal
