#include "space/numbering.h"

#include <splinewave/error.h>

#include "base/collective.h"

#include <numeric>
#include <unordered_map>

namespace splinewave::internal {

using namespace dealii;

namespace {

using Dofs = std::vector<types::global_dof_index>;

/// The degrees of freedom that are combinations of unknowns.
struct DerivedRows {
  bool has(types::global_dof_index dof) const { return !weights.empty() && place.count(dof) > 0; }
  void add(types::global_dof_index dof, std::vector<WeightedUnknown> combination) {
    place[dof] = weights.size();
    weights.push_back(std::move(combination));
  }

  std::unordered_map<types::global_dof_index, unsigned int> place;
  std::vector<std::vector<WeightedUnknown>> weights;
};

template <int dim>
Dofs dofs_of(const std::vector<Cell<dim>> &cells, const ReferenceElement<dim> &element) {
  Dofs all;
  all.reserve(cells.size() * element.size());
  Dofs of_cell(element.size());
  for (const Cell<dim> &cell : cells) {
    cell->get_dof_indices(of_cell);
    for (const unsigned int i : element.dof_of_node)
      all.push_back(of_cell[i]);
  }
  return all;
}

DerivedRows from_constraints(const AffineConstraints<double> &constraints, const Dofs &dofs) {
  if (constraints.has_inhomogeneities())
    throw InputError("constraints", "they must be homogeneous; give boundary values as "
                                    "WaveData::dirichlet_value");
  DerivedRows derived_rows;
  if (constraints.n_constraints() == 0)
    return derived_rows;
  for (const types::global_dof_index dof : dofs)
    if (constraints.is_constrained(dof) && !derived_rows.has(dof)) {
      const auto &entries = *constraints.get_constraint_entries(dof);
      for (const auto &entry : entries)
        if (constraints.is_constrained(entry.first))
          throw InputError("constraints", "one refers to another; call close() first");
      derived_rows.add(dof, {entries.begin(), entries.end()});
    }
  return derived_rows;
}

template <int dim>
std::vector<Box> boxes_of(const Mapping<dim> &mapping, const std::vector<Cell<dim>> &cells,
                          const ReferenceElement<dim> &element) {
  if (!element.tensor)
    SplineGrid::refuse_mesh();
  CellGeometry<dim> geometry(mapping, element.quadrature, element.fe.reference_cell());
  std::vector<Box> boxes;
  for (const Cell<dim> &cell : cells) {
    const BoundingBox<dim> box = mapping.get_bounding_box(cell);
    geometry.reinit(cell);
    for (unsigned int q = 0; q < element.quadrature.size(); ++q)
      if (std::abs(geometry.determinant(q) / box.volume() - 1) > 1e-9)
        SplineGrid::refuse_mesh();
    boxes.push_back(box_of(box));
  }
  return boxes;
}

template <int dim>
DerivedRows from_splines(const Mapping<dim> &mapping, const Numbering<dim> &numbering,
                         const ReferenceElement<dim> &element, const Dofs &dofs) {
  DerivedRows derived_rows;
  CellGeometry<dim> geometry(mapping, element.nodes, element.fe.reference_cell());
  auto dof = dofs.begin();
  for (const Cell<dim> &cell : numbering.cells) {
    geometry.reinit(cell);
    const Position centre = position_of<dim>(mapping.get_center(cell));
    for (unsigned int node = 0; node < element.size(); ++node, ++dof)
      if (!derived_rows.has(*dof))
        derived_rows.add(*dof,
                         numbering.splines->values(centre, position_of<dim>(geometry.point(node))));
  }
  return derived_rows;
}

Layout layout_for(MPI_Comm communicator, std::size_t n_owned, const Dofs &dofs,
                  const DerivedRows &derived_rows) {
  const std::uint64_t first = sum_before(communicator, n_owned);
  std::vector<std::uint64_t> ghosts;
  const auto note = [&](std::uint64_t index) {
    if (index < first || index >= first + n_owned)
      ghosts.push_back(index);
  };
  for (const types::global_dof_index dof : dofs)
    if (!derived_rows.has(dof))
      note(dof);
  for (const std::vector<WeightedUnknown> &weights : derived_rows.weights)
    for (const WeightedUnknown &weighted : weights)
      note(weighted.first);

  Layout layout(communicator, n_owned, std::move(ghosts));
  collectively(communicator, [&] {
    as_int(layout.n_shared() + derived_rows.weights.size(), "nodes on one rank");
  });
  for (const std::vector<WeightedUnknown> &weights : derived_rows.weights) {
    for (const auto &[index, weight] : weights)
      layout.derived.add(layout.row_of(index), weight);
    layout.derived.end_row();
  }
  return layout;
}

} // namespace

template <int dim>
std::pair<Numbering<dim>, Layout>
Numbering<dim>::build(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler,
                      const AffineConstraints<double> &constraints,
                      const ReferenceElement<dim> &element, Element kind) {
  const MPI_Comm communicator = communicator_of(dof_handler);
  Numbering numbering;
  numbering.nodes_per_cell = element.size();
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      numbering.cells.push_back(cell);
  const Dofs dofs = dofs_of(numbering.cells, element);
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const std::uint64_t first = sum_before(communicator, owned.n_elements());

  DerivedRows derived_rows;
  std::vector<Box> boxes;
  collectively(communicator, [&] {
    if (owned.n_elements() > 0 && (!owned.is_contiguous() || owned.nth_index_in_set(0) != first))
      throw InputError("DoFHandler", "the ranks must own consecutive ranges of indices");
    derived_rows = from_constraints(constraints, dofs);
    if (kind == Element::spline && !derived_rows.weights.empty())
      SplineGrid::refuse_mesh();
    if (kind == Element::spline)
      boxes = boxes_of(mapping, numbering.cells, element);
  });
  numbering.has_zero_constraints = on_any_rank(
      communicator, std::any_of(derived_rows.weights.begin(), derived_rows.weights.end(),
                                [](const auto &weights) { return weights.empty(); }));
  if (kind == Element::spline) {
    numbering.splines.emplace(communicator, dim, element.fe.degree, boxes);
    derived_rows = from_splines(mapping, numbering, element, dofs);
  }

  Layout layout = layout_for(communicator,
                             numbering.splines ? numbering.splines->n_owned() : owned.n_elements(),
                             dofs, derived_rows);
  const auto row_of = [&](types::global_dof_index dof) -> unsigned int {
    return derived_rows.has(dof) ? layout.n_shared() + derived_rows.place[dof] : layout.row_of(dof);
  };
  numbering.cell_rows.resize(dofs.size());
  std::transform(dofs.begin(), dofs.end(), numbering.cell_rows.begin(), row_of);
  numbering.dof_rows.resize(owned.n_elements());
  for (unsigned int i = 0; i < numbering.dof_rows.size(); ++i) {
    numbering.dof_rows[i] = row_of(first + i);
    if (!numbering.splines && numbering.dof_rows[i] != i)
      layout.fixed.push_back(i);
  }
  return {std::move(numbering), std::move(layout)};
}

template struct Numbering<1>;
template struct Numbering<2>;
template struct Numbering<3>;

} // namespace splinewave::internal
