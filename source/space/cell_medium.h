#pragma once

#include "space/fine_rule.h"
#include "space/medium.h"

#include <map>

namespace splinewave::internal {

/**
 * The medium at the quadrature points of one cell after the other.
 *
 * Samples of a medium that varies between those points alias. So a cell with an edge longer than
 * its degree times AdditionalData::medium_resolution takes the projection P of a FineRule:
 *
 *     m  becomes  P m,
 *     k  becomes  (P k) (1 - N) + N / P(1 / k),
 *
 * where N = n n^T for layers with the normal n. These are the means of Backus: the flux across
 * layers is continuous, which calls for the harmonic mean, and so is the gradient along them, which
 * calls for the arithmetic one. N is the mean over the cell, and 1 / dim if no direction stands
 * out. In a matched layer only the diagonal of k is kept, since tilted anisotropy can make it
 * unstable.
 */
template <int dim>
class CellMedium {
public:
  explicit CellMedium(const Space<dim> &space);

  /// Moves to a cell, and samples the medium whatever its resolution.
  void sample(const Cell<dim> &cell);
  /// Moves to a cell, and projects the medium if the cell is too coarse for it.
  /// Returns whether the cell projects.
  bool reinit(const Cell<dim> &cell);

  const CellGeometry<dim> &geometry() const { return mapped; }
  double longest_edge() const { return edge; }
  /// Whether at() is the same on the whole mesh.
  bool is_constant() const { return constant; }
  /// Where the medium is sampled.
  dealii::Point<dim> point(unsigned int q) const {
    return space.element.lumped ? nudged(mapped.point(q), centre) : mapped.point(q);
  }
  /// Its m and k may be projected. The rest are samples.
  const Medium &at(unsigned int q) const { return values[constant ? 0 : q]; }
  /// Whether k is a tensor, which only k() gives.
  bool is_anisotropic() const { return !tensors.empty(); }
  dealii::Tensor<2, dim> k(unsigned int q) const;

  /// Told a sample of the medium with the derivatives by its m and k.
  using Visitor = std::function<void(const dealii::Point<dim> &, const Medium &, double, double)>;
  /// The chain rule through reinit(), from derivatives by at(q).m and k(q).
  void pull_back(const std::vector<double> &by_m, std::vector<dealii::Tensor<2, dim>> by_k,
                 const Visitor &visit);

private:
  bool keeps_diagonal(unsigned int q) const {
    return space.matched_layer && space.matched_layer->reaches(position_of<dim>(point(q)), 0);
  }
  FineRule<dim> &fine_rule();
  void project(const Cell<dim> &cell);

  const Space<dim> &space;
  bool constant;
  CellGeometry<dim> mapped;
  dealii::Point<dim> centre;
  double edge = 0;
  std::vector<Medium> values;
  std::vector<dealii::Tensor<2, dim>> tensors;
  /// If the cell projects: the medium at the points of its rule, N, and P(1 / k).
  std::vector<Medium> samples;
  dealii::Tensor<2, dim> across;
  std::vector<double> compliances;
  std::map<typename FineRule<dim>::Counts, FineRule<dim>> rules;
};

} // namespace splinewave::internal
