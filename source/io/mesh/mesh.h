#pragma once

#include "io/mesh/mesh_settings.h"

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace splinewave::internal {

/**
 * The refined and distributed mesh of a parameter file, with a mapping and an element that fit it.
 *
 * Its cells and their CellIds do not depend on the number of ranks. The constructor is collective,
 * and refuses bad input on every rank with an InputError whose entry is "Mesh/Generator",
 * "Mesh/Arguments", "Mesh/File", "Mesh/Refinements", "Mesh/Refine where", "Mesh/Local refinements"
 * or "Space/Degree". Only refine() and balance() communicate too, and each call gives the same
 * answer on every rank.
 */
template <int dim>
class Mesh {
public:
  Mesh(const MeshSettings &settings, MPI_Comm communicator);
  ~Mesh();

  /// A parallel triangulation: a fully distributed one for a file in parts, else p4est where it
  /// applies, and a shared one in 1D and for simplices.
  const dealii::Triangulation<dim> &triangulation() const;
  /// Curved cells keep their shape when it is refined.
  dealii::Triangulation<dim> &triangulation();
  const dealii::Mapping<dim> &mapping() const;
  /// FE_Q or FE_SimplexP.
  const dealii::FiniteElement<dim> &finite_element() const;
  const dealii::BoundingBox<dim> &bounding_box() const;
  bool is_in_parts() const;

  using CellTest = std::function<bool(const dealii::CellAccessor<dim> &)>;
  /// Refines the cells that `is_coarse` picks once, and tells whether there were any. A mesh that
  /// grows too large is an InputError for `entry`. Collective.
  bool refine(const CellTest &is_coarse, const std::string &entry);
  using CellCost = std::function<double(const dealii::CellAccessor<dim> &)>;
  /// Deals the cells out by their costs, which are 1 or more, unless the ranks are nearly even or
  /// all hold the whole mesh. Collective.
  void balance(const CellCost &cost);
  /// The centre of a cell, and points just inside its vertices, edges and faces.
  static std::vector<Position> probes_of(const dealii::CellAccessor<dim> &cell);

  /// The boundary ids that `word` stands for: a number, a name from the file, or "all".
  /// An unknown word is an InputError for `entry` that lists what exists.
  std::set<dealii::types::boundary_id> boundary_ids(const std::string &word,
                                                    const std::string &entry) const;
  /// The same for materials.
  std::set<dealii::types::material_id> material_ids(const std::string &word,
                                                    const std::string &entry) const;

  /// For each material id of the cells, the number that formulas see as `material`.
  const std::map<unsigned int, unsigned int> &material_numbers() const;
  /// "3", or "3 ("wall")": the groups of a boundary id, for messages.
  std::string describe_boundary(dealii::types::boundary_id id) const;

  /// What was repaired, changed or ignored: one sentence each, without a prefix.
  const std::vector<std::string> &notices() const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};

} // namespace splinewave::internal
