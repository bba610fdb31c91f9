#include "io/mesh/parts/edge_directions.h"

#include "base/mail.h"

#include <boost/pending/disjoint_sets.hpp>

#include <bitset>

namespace splinewave::internal {

namespace {

/// The arrows of cell c are 2 (dimension c + axis) along the axis, and one more against it.
class Sheets {
public:
  Sheets(const CoarseMesh &coarse, const CheckedMesh &mesh, const std::vector<unsigned int> &ids)
      : mesh(mesh), ids(ids), per_cell(2 * mesh.dimension), classes(per_cell * ids.size()),
        labels(per_cell * ids.size(), ~std::uint64_t{0}) {
    join_arrows(coarse);
    for (std::size_t arrow = 0; arrow < labels.size(); ++arrow)
      lower(arrow, std::uint64_t{ids[arrow / per_cell]} * per_cell + arrow % per_cell);
    while (pass_labels_on())
      ;
  }

  /// A bit for each axis that must be reversed.
  unsigned int flips_of(std::size_t cell) {
    unsigned int flips = 0;
    for (unsigned int axis = 0; axis < mesh.dimension; ++axis)
      if (const std::size_t along = per_cell * cell + 2 * axis; label(along + 1) < label(along))
        flips |= 1U << axis;
    return flips;
  }

private:
  std::uint64_t &label(std::size_t arrow) { return labels[classes.find_set(arrow)]; }

  bool lower(std::size_t arrow, std::uint64_t to) {
    const bool changes = to < label(arrow);
    if (changes)
      label(arrow) = to;
    return changes;
  }

  void join_arrows(const CoarseMesh &coarse) {
    // The lower and the higher vertex of an edge, and the arrow from the first to the second.
    std::vector<std::array<unsigned int, 3>> edges;
    edges.reserve(coarse.cells.size() * mesh.dimension << (mesh.dimension - 1));
    for (unsigned int cell = 0; cell < coarse.cells.size(); ++cell)
      for (unsigned int axis = 0; axis < mesh.dimension; ++axis)
        for (unsigned int corner = 0; corner < 1U << mesh.dimension; ++corner) {
          const unsigned int from = coarse.cells[cell].vertices[corner];
          const unsigned int to = coarse.cells[cell].vertices[corner ^ 1U << axis];
          if (from < to)
            edges.push_back({from, to, per_cell * cell + 2 * axis + (corner >> axis & 1U)});
        }
    std::sort(edges.begin(), edges.end());
    const auto owner_of = [&](const auto &edge) {
      return mesh.cells[coarse.cells[edge[2] / per_cell].parent].owner;
    };
    for (std::size_t first = 0, i = 0; i < edges.size(); ++i) {
      first = edges[i][0] == edges[first][0] && edges[i][1] == edges[first][1] ? first : i;
      classes.union_set(edges[first][2], edges[i][2]);
      classes.union_set(edges[first][2] ^ 1U, edges[i][2] ^ 1U);
    }
    // A ghost may share a single vertex with the own cells, and must be turned like its original.
    std::map<unsigned int, std::set<int>> ghost_owners;
    for (const auto &edge : edges)
      for (const unsigned int vertex : {edge[0], edge[1]})
        if (owner_of(edge) != mesh.rank)
          ghost_owners[vertex].insert(owner_of(edge));
    for (unsigned int cell = 0; cell < coarse.cells.size(); ++cell)
      for (const unsigned int vertex : coarse.cells[cell].vertices)
        if (const auto found = ghost_owners.find(vertex);
            found != ghost_owners.end() && mesh.owns(mesh.cells[coarse.cells[cell].parent]))
          for (const int rank : found->second)
            copies.emplace_back(rank, cell);
    sort_distinct(copies);
  }

  bool pass_labels_on() {
    Mail mail(mesh.communicator);
    for (const auto &[rank, cell] : copies) {
      Letter &letter = mail.to(rank) << ids[cell];
      for (unsigned int k = 0; k < per_cell; ++k)
        letter << label(std::size_t{per_cell} * cell + k);
    }
    bool changed = false;
    mail.deliver([&](Letter &letter, int) {
      const std::size_t cell =
          std::lower_bound(ids.begin(), ids.end(), letter.take<unsigned int>()) - ids.begin();
      for (unsigned int k = 0; k < per_cell; ++k)
        changed = lower(per_cell * cell + k, letter.take<std::uint64_t>()) || changed;
    });
    return on_any_rank(mesh.communicator, changed);
  }

  const CheckedMesh &mesh;
  const std::vector<unsigned int> &ids;
  unsigned int per_cell;
  boost::disjoint_sets_with_storage<> classes;
  /// At the representative of each class.
  std::vector<std::uint64_t> labels;
  /// Each rank that has a ghost of an own cell, with that cell.
  std::vector<std::pair<int, unsigned int>> copies;
};

} // namespace

/// An odd number of flips would invert the cell, so its last two axes change places too.
void align_edges(CoarseMesh &coarse, const CheckedMesh &mesh,
                 const std::vector<unsigned int> &ids) {
  Sheets sheets(coarse, mesh, ids);
  const unsigned int last_two = 3U << (mesh.dimension - 2);
  for (std::size_t index = 0; index < coarse.cells.size(); ++index) {
    const unsigned int flips = sheets.flips_of(index);
    const auto is_odd = [](unsigned int bits) { return std::bitset<3>(bits).count() % 2 == 1; };
    CoarseCell &cell = coarse.cells[index];
    std::vector<unsigned int> vertices(cell.vertices.size());
    for (unsigned int corner = 0; corner < vertices.size(); ++corner)
      vertices[corner] = cell.vertices[corner ^ flips ^
                                       (is_odd(flips) && is_odd(corner & last_two) ? last_two : 0)];
    cell.reorder(vertices);
  }
}

} // namespace splinewave::internal
