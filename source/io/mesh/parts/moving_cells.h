#pragma once

#include "io/mesh/checked_mesh.h"

#include <algorithm>
#include <functional>
#include <numeric>

// How the cells of a CheckedMesh pass between its ranks. All calls are collective.
namespace splinewave::internal {

/// Sends each own cell to some ranks, and returns those that come, with their nodes and no labels.
CheckedMesh exchange_cells(const CheckedMesh &mesh,
                           const std::function<std::vector<int>(const CheckedCell &)> &ranks_for);

/// Gives each own cell the owner at its index, and drops the ghosts.
void move_cells(CheckedMesh &mesh, const std::vector<int> &owners);

/// Replaces the ghosts by what their owners have now. A rank without cells gets one of no owner,
/// since deal.II has no empty triangulation.
void renew_ghosts(CheckedMesh &mesh);

/// From stretches of the file to compact parts with their ghosts. A face or an entry of a node set
/// goes to the ranks whose cells have its first node.
void spread_over_ranks(CheckedMesh &mesh, std::vector<FileElement> &faces,
                       std::map<unsigned int, std::vector<unsigned int>> &node_sets);

/// Puts the nodes of a FileMesh or a CheckedMesh into the order of their numbers. It is local.
template <typename AnyMesh, typename Elements>
void sort_nodes(AnyMesh &mesh, Elements &elements) {
  std::vector<unsigned int> order(mesh.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return mesh.node_numbers[a] < mesh.node_numbers[b]; });
  std::vector<unsigned int> places(order.size());
  std::vector<Position> nodes(order.size());
  for (unsigned int place = 0; place < order.size(); ++place) {
    places[order[place]] = place;
    nodes[place] = mesh.nodes[order[place]];
  }
  mesh.nodes = std::move(nodes);
  std::sort(mesh.node_numbers.begin(), mesh.node_numbers.end());
  for (FileElement &element : elements)
    for (unsigned int &node : element.nodes)
      node = places[node];
}

} // namespace splinewave::internal
