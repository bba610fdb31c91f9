#include <splinewave/error.h>

#include "base/collective.h"
#include "base/message.h"
#include "space/sampling.h"
#include "space/unknown_keys.h"

#include <deal.II/dofs/dof_tools.h>

namespace splinewave {

using namespace dealii;

namespace internal {

namespace {

template <int dim>
const FiniteElement<dim> &only_element(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs) {
  if (dofs.get_fe_collection().size() == 0 || dofs.n_dofs() == 0)
    throw InputError("DoFHandler", "it has no degrees of freedom; call distribute_dofs first");
  if (dofs.get_fe_collection().size() > 1)
    throw InputError("DoFHandler", "it must have one element for all cells");
  if (!mapping.is_compatible_with(dofs.get_fe().reference_cell()))
    throw InputError("Mapping", "it is made for another shape of cell than the mesh has");
  return dofs.get_fe();
}

/// The mean number of unknowns that share a cell with one, on a regular mesh.
template <int dim>
double entries_per_row(const Space<dim> &space) {
  const double degree = space.element.fe.degree;
  if (space.numbering.splines)
    return std::pow(2 * degree + 1, dim);
  return std::pow(degree + 2, dim) * (space.element.tensor ? 1 : dim == 2 ? 0.75 : 0.5);
}

} // namespace

template <int dim>
Space<dim>::Space(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler,
                  const AffineConstraints<double> &constraints, const Data &data,
                  std::shared_ptr<const DoFHandler<dim>> own_dofs, const Space *finer)
    : own_dofs(std::move(own_dofs)), mapping(mapping), dof_handler(dof_handler), data(data),
      element(only_element(mapping, dof_handler), data.mass) {
  const bool lagrange = data.element == Element::lagrange;
  if (!lagrange && element.lumped)
    throw InputError("Space/Mass", "splines have no lumped mass");
  if (!(data.medium_resolution >= 0) || !std::isfinite(data.medium_resolution))
    throw InputError("medium_resolution",
                     message(data.medium_resolution,
                             " is no length; give "
                             "that on which the medium varies, or 0 to sample it"));
  auto built = Numbering<dim>::build(mapping, dof_handler, constraints, element, data.element);
  numbering = std::move(built.first);
  matrices = std::make_unique<SpatialMatrices>(std::move(built.second));
  classify_boundary(*this);
  damping_layer = add_absorbing_boundary(*this);
  if (finer != nullptr && finer->matched_layer) {
    // Other quadrature points can meet other speeds and levels, but all degrees need the same laws.
    matched_layer = finer->matched_layer;
    for (const Term &term : finer->matrices->terms)
      matrices->term(term.law);
    add_walls(*this);
    add_cells(*this);
    matrices->terms.resize(finer->matrices->terms.size());
  } else {
    if (data.layer == Layer::matched)
      matched_layer = survey_matched_layer(*this);
    add_walls(*this);
    add_cells(*this);
  }

  matrices->dimension = dim;
  matrices->entries_per_row = entries_per_row(*this);
  matrices->suits_multigrid = matrices->suits_multigrid && lagrange;
  if (lagrange && element.tensor)
    matrices->tensor_basis = &*element.tensor;
  if (lagrange && element.fe.degree > 1)
    matrices->lower_degree = [this] { return lower_degree(*this); };
}

UnknownKey cell_key(const CellId &id, unsigned int dimension) {
  const auto children = id.get_child_indices();
  const unsigned int in_word = 32 / dimension;
  if (children.size() > 2 * in_word)
    throw RunError(message("a checkpoint holds at most ", 2 * in_word, " levels of refinement"));
  UnknownKey key = {static_cast<std::uint32_t>(id.get_coarse_cell_id()),
                    static_cast<std::uint32_t>(4 * children.size() + dimension)};
  for (unsigned int level = 0; level < children.size(); ++level)
    key[2 + level / in_word] |= std::uint32_t{children[level]} << (level % in_word * dimension);
  return key;
}

template <int dim>
std::vector<UnknownKey> unknown_keys(const Discretization<dim> &discretization) {
  const Space<dim> &space = discretization.implementation();
  const Layout &layout = space.layout();
  std::vector<UnknownKey> keys(layout.n_owned(), UnknownKey{~0U, ~0U, ~0U, ~0U, ~0U});
  if (space.numbering.splines) {
    for (std::size_t row = 0; row < keys.size(); ++row) {
      const std::uint64_t index = layout.global_index(row);
      keys[row] = {static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(index >> 32U)};
    }
    return keys;
  }
  std::vector<types::global_dof_index> dofs(space.element.size());
  for (const auto &cell : space.dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      cell->get_dof_indices(dofs);
      UnknownKey candidate = cell_key(cell->id(), dim);
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (layout.owns(dofs[i])) {
          UnknownKey &key = keys[layout.row_of(dofs[i])];
          candidate.back() = i;
          key = std::min(key, candidate);
        }
    }
  return keys;
}

template class Space<1>;
template class Space<2>;
template class Space<3>;
template std::vector<UnknownKey> unknown_keys(const Discretization<1> &);
template std::vector<UnknownKey> unknown_keys(const Discretization<2> &);
template std::vector<UnknownKey> unknown_keys(const Discretization<3> &);

} // namespace internal

template <int dim>
Discretization<dim>::Discretization(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler,
                                    const AffineConstraints<double> &constraints,
                                    const AdditionalData &data)
    : space(std::make_shared<internal::Space<dim>>(mapping, dof_handler, constraints, data)) {}

template <int dim>
const Mapping<dim> &Discretization<dim>::mapping() const {
  return space->mapping;
}

template <int dim>
const DoFHandler<dim> &Discretization<dim>::dof_handler() const {
  return space->dof_handler;
}

template <int dim>
auto Discretization<dim>::additional_data() const -> const AdditionalData & {
  return space->data;
}

template <int dim>
auto Discretization<dim>::statistics() const -> const Statistics & {
  return space->statistics;
}

template <int dim>
SpatialOperator Discretization<dim>::spatial_operator() const {
  return SpatialOperator({space, space->matrices.get()});
}

template <int dim>
LocalVector Discretization<dim>::interpolate(const Field<dim> &f, double t) const {
  return internal::interpolate(*space, f, t, "interpolate");
}

template <int dim>
LocalVector Discretization<dim>::load(const Field<dim> &f, double t) const {
  LocalVector integrals(space->layout().n_owned(), 0.);
  internal::Integrator<dim>(*space).add(f, t, "load", integrals);
  return integrals;
}

template <int dim>
LinearAlgebra::distributed::Vector<double>
Discretization<dim>::to_dof_vector(const LocalVector &unknowns) const {
  const internal::MultiVector values = space->layout().checked_vector(unknowns, "to_dof_vector");
  space->layout().expand(values);
  if (!space->partitioner)
    space->partitioner = std::make_shared<Utilities::MPI::Partitioner>(
        space->dof_handler.locally_owned_dofs(),
        DoFTools::extract_locally_relevant_dofs(space->dof_handler),
        internal::communicator_of(space->dof_handler));
  LinearAlgebra::distributed::Vector<double> vector(space->partitioner);
  for (std::size_t i = 0; i < space->numbering.dof_rows.size(); ++i)
    vector.local_element(i) = values(space->numbering.dof_rows[i]);
  vector.update_ghost_values();
  return vector;
}

template class Discretization<1>;
template class Discretization<2>;
template class Discretization<3>;

} // namespace splinewave
