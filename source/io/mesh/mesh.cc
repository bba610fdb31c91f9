#include "io/mesh/mesh.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "io/mesh/curved_mapping.h"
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

MeshBudget budget_of(const MeshSettings &settings, unsigned int dimension, MPI_Comm communicator) {
  const double bytes =
      settings.most_bytes > 0 ? settings.most_bytes : unused_bytes(ranks_on_machine(communicator));
  return {dimension,
          settings.degree,
          static_cast<unsigned int>(size_of(communicator)),
          settings.most_cells,
          static_cast<double>(numbers::invalid_dof_index),
          min_over(communicator, bytes)};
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
    collectively(communicator, [&] {
      check_settings(settings, dim);
      serial = std::make_unique<SerialMesh<dim>>(settings, budget);
      check_size(settings);
      choose_element_and_mapping(settings);
      if (has_manifolds())
        check_curves(*serial->triangulation, *mapping);
    });
    triangulation = distribute(*serial->triangulation, communicator);
    if (!has_manifolds())
      serial->triangulation.reset();

    if (serial->curved_cells)
      triangulation->signals.post_refinement.connect(
          [this] { move_vertices_onto_curved_cells(*serial->curved_cells, *triangulation); });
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
      serial->notices.push_back(message("Refine where holds in no cell after ", done, " of ",
                                        settings.local_refinements, " local refinements; a region ",
                                        "much smaller than the cells needs more Refinements."));
    find_bounding_box();
  }

  bool has_manifolds() const {
    const auto ids = serial->triangulation->get_manifold_ids();
    return std::any_of(ids.begin(), ids.end(),
                       [](auto id) { return id != numbers::flat_manifold_id; });
  }

  void check_size(const MeshSettings &settings) const {
    const Triangulation<dim> &coarse = *serial->triangulation;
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
    serial->notices.push_back(message("Space/Degree: is not set, so it is ", highest,
                                      ", the highest on ", dim == 2 ? "triangles" : "tetrahedra",
                                      "; a higher one splits them"));
    return highest;
  }

  void choose_element_and_mapping(const MeshSettings &settings) {
    if (serial->triangulation->all_reference_cells_are_hyper_cube()) {
      element = std::make_unique<FE_Q<dim>>(settings.degree);
      mapping =
          std::make_unique<MappingQ<dim>>(has_manifolds() ? std::max(settings.degree, 2U) : 1);
    } else {
      element = std::make_unique<FE_SimplexP<dim>>(degree_on_simplices(settings));
      mapping = std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
    }
    if (serial->curved_cells)
      mapping = make_curved_mapping<dim>(serial->curved_cells);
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
    budget.check_cells(entry, triangulation->n_cells(0),
                       triangulation->n_global_active_cells() + flagged * ((1U << dim) - 1),
                       distributed);
    triangulation->execute_coarsening_and_refinement();
    return true;
  }

  void find_bounding_box() {
    Point<dim> lower = to_point<dim>({HUGE_VAL, HUGE_VAL, HUGE_VAL});
    Point<dim> upper = -lower;
    collectively(communicator, [&] {
      for (const auto &cell : triangulation->active_cell_iterators())
        if (cell->is_locally_owned() && cell->at_boundary()) {
          const BoundingBox<dim> of_cell = mapping->get_bounding_box(cell);
          for (unsigned int axis = 0; axis < dim; ++axis) {
            lower[axis] = std::min(lower[axis], of_cell.lower_bound(axis));
            upper[axis] = std::max(upper[axis], of_cell.upper_bound(axis));
          }
        }
    });
    for (unsigned int axis = 0; axis < dim; ++axis) {
      lower[axis] = min_over(communicator, lower[axis]);
      upper[axis] = max_over(communicator, upper[axis]);
    }
    box = BoundingBox<dim>(std::make_pair(lower, upper));
  }

  MPI_Comm communicator;
  MeshBudget budget;
  std::unique_ptr<SerialMesh<dim>> serial;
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
bool Mesh<dim>::has_simplices() const {
  return !parts->element->reference_cell().is_hyper_cube();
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
  return parts->serial->boundaries.find(word, entry);
}

template <int dim>
std::set<types::material_id> Mesh<dim>::material_ids(const std::string &word,
                                                     const std::string &entry) const {
  return parts->serial->materials.find(word, entry);
}

template <int dim>
const std::map<unsigned int, unsigned int> &Mesh<dim>::material_numbers() const {
  return parts->serial->materials.numbers;
}

template <int dim>
std::string Mesh<dim>::describe_boundary(types::boundary_id id) const {
  const Labels &labels = parts->serial->boundaries;
  for (const auto &[tags, combined] : labels.combinations)
    if (combined == id)
      return labels.describe(tags);
  return std::to_string(id);
}

template <int dim>
const std::vector<std::string> &Mesh<dim>::notices() const {
  return parts->serial->notices;
}

template class Mesh<1>;
template class Mesh<2>;
template class Mesh<3>;

} // namespace splinewave::internal
