#include <splinewave/space/spatial_operator.h>

#include "algebra/spatial_matrices.h"

namespace splinewave {

SpatialOperator::SpatialOperator(std::shared_ptr<const internal::SpatialMatrices> implementation)
    : matrices(std::move(implementation)) {}

MPI_Comm SpatialOperator::communicator() const {
  return matrices->layout.communicator();
}

std::uint64_t SpatialOperator::size() const {
  return matrices->layout.global_size();
}

std::size_t SpatialOperator::locally_owned_size() const {
  return matrices->layout.n_owned();
}

const std::vector<unsigned int> &SpatialOperator::fixed_unknowns() const {
  return matrices->layout.fixed;
}

std::vector<std::vector<unsigned int>> SpatialOperator::memory_unknowns() const {
  std::vector<std::vector<unsigned int>> unknowns;
  for (std::size_t j = 0; j < matrices->terms.size(); ++j)
    for (unsigned int k = 0; k < matrices->terms[j].law.n_memory_variables(); ++k)
      unknowns.push_back(matrices->supports()[j].owned);
  return unknowns;
}

LocalVector SpatialOperator::mass_times(const LocalVector &x) const {
  const internal::MultiVector source = matrices->layout.checked_vector(x, "SpatialOperator");
  internal::MultiVector product = matrices->layout.vector();
  matrices->add(product, &source, nullptr);
  return product.column();
}

LocalVector SpatialOperator::damping_times(const LocalVector &x) const {
  const internal::MultiVector source = matrices->layout.checked_vector(x, "SpatialOperator");
  internal::MultiVector scaled = matrices->layout.vector();
  scaled.add(matrices->uniform_damping, source);
  internal::MultiVector product = matrices->layout.vector();
  matrices->add(product, &scaled, nullptr);
  for (const internal::Term &term : matrices->terms)
    if (term.law.power == 1) {
      scaled.assign(term.law.factor.constant, source, 0, source);
      matrices->add(product, term, scaled);
    }
  return product.column();
}

LocalVector SpatialOperator::stiffness_times(const LocalVector &x) const {
  const internal::MultiVector source = matrices->layout.checked_vector(x, "SpatialOperator");
  internal::MultiVector product = matrices->layout.vector();
  matrices->add_restoring(product, source);
  return product.column();
}

} // namespace splinewave
