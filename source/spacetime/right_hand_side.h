#pragma once

#include <splinewave/spacetime/system_data.h>

#include "spacetime/slab_state.h"

namespace splinewave::internal {

/**
 * The right-hand side for the change of U on one slab:
 *
 *     f = int F phi' w dt - b (x) K u_0 + impulse (x) M v_0 - what the further terms start from
 *
 * TimeMatrices has the time vectors. Separable loads stay products of a spatial and a time vector.
 * Only a general load takes the memory of a space-time vector. All calls are collective.
 */
class RightHandSide {
public:
  /// A separable load, with its integrals in time.
  struct Source {
    const SystemData::SeparableLoad &given;
    std::vector<double> integrals;
  };

  /// `matrix`, `data` and what `start` refers to must outlive the calls on this object.
  RightHandSide(const KroneckerOperator &matrix, const TimeForms &forms, const SystemData &data,
                const SlabStart &start, unsigned int extra_quadrature_points);
  /// Of separable loads alone, whose integrals are known.
  RightHandSide(const KroneckerOperator &matrix, const SlabStart &start,
                std::vector<Source> given_sources);

  /// Told of some rows as soon as they are final, while they are in the cache.
  using RowObserver = std::function<void(std::size_t first_row, std::size_t count, const double *)>;

  /// Sets `dst` to factor f - sign dst, with zeros in the fixed rows. With the sign 0 it may hold
  /// anything before.
  void subtract(MultiVector &dst, double factor, double sign, const RowObserver &observer) const;
  /// Tells the observer of the rows of factor f, and stores none.
  void observe(double factor, const RowObserver &observer) const;
  /// Takes factor times all but the general load out of `dst`.
  void leave_general_load(MultiVector &dst, double factor) const;

  const SlabStart start;
  /// Those with entries on this rank.
  std::vector<Source> sources;
  bool has_general_load() const { return general.columns() > 0; }

private:
  unsigned int add_time_vector(std::vector<double> entries, double factor);
  void add_initial_fields(const KroneckerOperator &matrix);
  void add_further_terms(const KroneckerOperator &matrix, Entries &entries);
  void integrate_load(const TimeForms &forms, const SystemData::VectorFunction &load,
                      unsigned int n_points);
  /// Sets some rows at a time to a dst + b (general load) + c (the rest). Without `dst`, they lie
  /// in a buffer.
  void combine(MultiVector *dst, double a, double b, double c, const RowObserver &observer) const;

  const Layout &layout;
  unsigned int columns;
  /// Padded like the rows of a MultiVector.
  std::vector<double> time_vectors;
  /// Spatial vectors with all their entries, and the number of each one's time vector.
  std::vector<std::pair<const double *, unsigned int>> full_vectors;
  /// K u_0 and M v_0, side by side in each row. They have the first two time vectors.
  std::vector<double> initial_products;
  /// The others, as one column for each time vector.
  SparseRows sparse_vectors;
  MultiVector general;
};

/// Calls a user's function on `values`, which it zeroes first, and checks the size that comes back.
void call(const SystemData::VectorFunction &function, double t, std::vector<double> &values,
          MPI_Comm communicator);

} // namespace splinewave::internal
