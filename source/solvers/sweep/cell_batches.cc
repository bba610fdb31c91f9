#include "solvers/sweep/cell_batches.h"

#include "solvers/sweep/cell_order.h"

#include <algorithm>
#include <bitset>

namespace splinewave::internal {

namespace {

template <typename Number>
kernel::FoldedOf<Number> rounded(const kernel::Folded &matrix) {
  kernel::FoldedOf<Number> result = {};
  for (int i = 0; i < 5; ++i) {
    std::copy_n(matrix.even[i], 5, result.even[i]);
    std::copy_n(matrix.odd[i], 5, result.odd[i]);
  }
  return result;
}

/// The directions in which a share has something to do explicitly.
unsigned int explicit_directions(const Splitting::Cell &cell, const CellShare &share) {
  unsigned int directions = 0;
  for (unsigned int d = 0; d < share.cells->tensor_basis().dim; ++d)
    if (!share.cells->is_box() || share.cells->box_factor(share.cell, d) != 0)
      directions |= 1U << d;
  return directions & ~cell.implicit_directions;
}

} // namespace

template <typename Number>
CellBatches<Number>::CellBatches(const Splitting &splitting, double unit)
    : kernel(kernel::select_step<Number>()), basis(splitting.matrices.tensor_basis) {
  const unsigned int lanes = kernel.lanes;
  CellOrder order(splitting, lanes);
  places = std::move(order.places);
  rim = order.rim;
  // Empty lanes reach past the last row, and use the last place where they must be gathered.
  n_places = (places.size() / lanes + 2) * lanes;
  array_size = n_places + (basis != nullptr ? basis->size * lanes : 0);
  const SparseShare &last = splitting.explicit_shares.back();
  keepers.resize(last.first_variable + last.law.n_memory_variables());
  if (basis == nullptr)
    return;
  shapes.stiffness = rounded<Number>(basis->shapes.stiffness);
  shapes.derivative = rounded<Number>(basis->shapes.derivative);
  shapes.derivative_transposed = rounded<Number>(basis->shapes.derivative_transposed);
  std::copy_n(basis->shapes.face_weights, std::size(shapes.face_weights), shapes.face_weights);

  std::vector<unsigned int> last_batch(n_places, 0);
  for (const std::vector<unsigned int> &cells : order.batches) {
    for (const unsigned int cell : cells) {
      const CellShare &share = splitting.cells[cell].shares[0];
      for (unsigned int node = 0; node < basis->size; ++node)
        last_batch[places[share.cells->row(share.cell, node)]] = batches.size();
    }
    const std::vector<Lanes> groups = group_shares(splitting, cells);
    for (const Lanes &group : groups)
      add_application(splitting, cells, group, unit);
    batches.push_back({static_cast<unsigned int>(groups.size()), add_places(splitting, cells), 0});
  }
  // Updates come in stretches that are worth a call.
  constexpr unsigned int stretch = 256;
  for (unsigned int b = rim[0], finished = 0; b < batches.size(); ++b) {
    while (finished < n_places && last_batch[finished] <= b)
      ++finished;
    batches[b].finished = finished / stretch * stretch;
  }
}

/// Returns the number of nodes that must be staged.
template <typename Number>
unsigned int CellBatches<Number>::add_places(const Splitting &splitting,
                                             const std::vector<unsigned int> &cells) {
  unsigned int n_staged = 0;
  std::vector<unsigned int> of_lanes(kernel.lanes, n_places - 1);
  for (unsigned int node = 0; node < basis->size; ++node) {
    bool side_by_side = true;
    for (unsigned int lane = 0; lane < cells.size(); ++lane) {
      const CellShare &share = splitting.cells[cells[lane]].shares[0];
      of_lanes[lane] = places[share.cells->row(share.cell, node)];
      side_by_side = side_by_side && of_lanes[lane] == of_lanes[0] + lane;
    }
    node_places.push_back(side_by_side ? of_lanes[0] : n_places + kernel.lanes * n_staged++);
    if (!side_by_side)
      staged_places.insert(staged_places.end(), of_lanes.begin(), of_lanes.end());
  }
  return n_staged;
}

/// Each lane has a rate of its own, so shares of different terms can go together. A share joins the
/// group to which it adds the fewest directions.
template <typename Number>
auto CellBatches<Number>::group_shares(const Splitting &splitting,
                                       const std::vector<unsigned int> &cells) const
    -> std::vector<Lanes> {
  std::vector<Lanes> groups;
  for (unsigned int lane = 0; lane < cells.size(); ++lane) {
    const Splitting::Cell &cell = splitting.cells[cells[lane]];
    for (const CellShare &share : cell.shares) {
      const unsigned char variables =
          splitting.explicit_shares[share.share].law.n_memory_variables();
      const unsigned int directions = explicit_directions(cell, share);
      if (directions == 0 && variables > 0)
        continue;
      Lanes *best = nullptr;
      std::size_t fewest = 4;
      for (Lanes &group : groups) {
        const std::size_t added =
            std::bitset<3>(directions & ~group.application.directions).count();
        if (group.application.memory_variables == variables && group.shares[lane] == nullptr &&
            added < fewest) {
          best = &group;
          fewest = added;
        }
      }
      if (best == nullptr)
        best = &groups.emplace_back(
            Lanes{{false, 0, variables}, std::vector<const CellShare *>(cells.size())});
      best->shares[lane] = &share;
      best->application.directions |= directions;
      best->application.general = best->application.general || !share.cells->is_box();
    }
  }
  return groups;
}

template <typename Number>
void CellBatches<Number>::add_application(const Splitting &splitting,
                                          const std::vector<unsigned int> &cells,
                                          const Lanes &group, double unit) {
  const kernel::Application &application = applications.emplace_back(group.application);
  const auto add_pack = [&](const auto &factor_of) {
    for (unsigned int lane = 0; lane < kernel.lanes; ++lane)
      factors.push_back(lane < cells.size() && group.shares[lane] != nullptr
                            ? factor_of(*group.shares[lane], splitting.cells[cells[lane]])
                            : 0);
  };
  const auto scale = [unit](const Splitting::Cell &cell, unsigned int d) {
    return (cell.implicit_directions >> d & 1U) != 0 ? 0 : unit;
  };
  if (application.memory_variables > 0)
    add_pack([&](const CellShare &share, const Splitting::Cell &) {
      return splitting.explicit_shares[share.share].law.rate;
    });
  for (unsigned int q = 0; q < (application.general ? basis->size : 1); ++q)
    for (unsigned int d = 0; d < basis->dim; ++d)
      for (unsigned int e = d; e < (application.general ? basis->dim : d + 1); ++e)
        add_pack([&](const CellShare &share, const Splitting::Cell &cell) {
          return scale(cell, d) * (application.general
                                       ? share.cells->point_factor(share.cell, q, d, e)
                                       : share.cells->box_factor(share.cell, d));
        });

  for (unsigned int k = 0; k < application.memory_variables; ++k) {
    for (unsigned int lane = 0; lane < cells.size(); ++lane)
      if (const CellShare *const share = group.shares[lane])
        keepers[splitting.explicit_shares[share->share].first_variable + k].push_back(
            {share->cells, share->cell, memory_size + lane});
    memory_size += basis->size * kernel.lanes;
  }
}

template <typename Number>
kernel::Step<Number> CellBatches<Number>::context() const {
  return {.shapes = &shapes,
          .dim = basis != nullptr ? basis->dim : 1,
          .points = basis != nullptr ? basis->n : 2,
          .batches = batches.data(),
          .n_batches = batches.size(),
          .places = node_places.data(),
          .staged_places = staged_places.data(),
          .applications = applications.data(),
          .factors = factors.data(),
          .n_places = n_places};
}

template <typename Number>
void CellBatches<Number>::spread(unsigned int variable, const MultiVector &values,
                                 Number *memory) const {
  const double *const entries = values.row();
  for (const Keeper &keeper : keepers[variable])
    for (unsigned int node = 0; node < basis->size; ++node)
      memory[keeper.first + node * kernel.lanes] = entries[keeper.cells->row(keeper.cell, node)];
}

template class CellBatches<float>;
template class CellBatches<double>;

} // namespace splinewave::internal
