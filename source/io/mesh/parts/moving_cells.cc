#include "io/mesh/parts/moving_cells.h"

#include "base/mail.h"
#include "io/mesh/parts/partition.h"

#include <unordered_map>
#include <utility>

namespace splinewave::internal {

namespace {

void write_cell(Letter &letter, const CheckedMesh &mesh, const CheckedCell &cell) {
  letter << cell.shape->kind << cell.tag << cell.groups << cell.number << cell.owner
         << cell.inverted << cell.material << cell.boundary_ids << cell.nodes.size();
  for (const unsigned int node : cell.nodes)
    letter << mesh.node_numbers[node] << mesh.nodes[node];
}

/// `indices` has the index in the mesh for the number of each node.
void read_cell(Letter &letter, CheckedMesh &mesh,
               std::unordered_map<std::uint64_t, unsigned int> &indices) {
  CheckedCell &cell = mesh.cells.emplace_back();
  cell.shape = &shape_of(letter.take<ShapeKind>());
  letter >> cell.tag >> cell.groups >> cell.number >> cell.owner >> cell.inverted >>
      cell.material >> cell.boundary_ids;
  cell.nodes.resize(letter.take<std::size_t>());
  for (unsigned int &node : cell.nodes) {
    const auto [entry, is_new] = indices.emplace(letter.take<std::uint64_t>(), mesh.nodes.size());
    const auto position = letter.take<Position>();
    node = entry->second;
    if (is_new) {
      mesh.node_numbers.push_back(entry->first);
      mesh.nodes.push_back(position);
    }
  }
}

void take_cells(CheckedMesh &mesh, CheckedMesh from) {
  mesh.node_numbers = std::move(from.node_numbers);
  mesh.nodes = std::move(from.nodes);
  mesh.cells = std::move(from.cells);
}

/// One beyond all nodes for a number that this rank lacks.
unsigned int index_of(const CheckedMesh &mesh, std::uint64_t number) {
  const auto found = std::lower_bound(mesh.node_numbers.begin(), mesh.node_numbers.end(), number);
  return found != mesh.node_numbers.end() && *found == number ? found - mesh.node_numbers.begin()
                                                              : mesh.nodes.size();
}

/// For the nodes whose home is this rank, the ranks whose own cells have them.
using Users = std::multimap<std::uint64_t, int>;

Users users_of_nodes(const CheckedMesh &mesh) {
  std::vector<bool> used(mesh.nodes.size());
  for (const CheckedCell &cell : mesh.cells)
    for (unsigned int corner = 0; corner < cell.shape->n_corners && mesh.owns(cell); ++corner)
      used[cell.nodes[corner]] = true;
  Mail mail(mesh.communicator);
  for (std::size_t node = 0; node < used.size(); ++node)
    if (used[node])
      mail.to_home_of(mesh.node_numbers[node]) << mesh.node_numbers[node];
  Users users;
  mail.deliver(
      [&](Letter &letter, int rank) { users.emplace(letter.take<std::uint64_t>(), rank); });
  return users;
}

void fill_empty_ranks(CheckedMesh &mesh) {
  if (!on_any_rank(mesh.communicator, mesh.cells.empty()))
    return;
  Letter letter;
  if (!mesh.cells.empty())
    write_cell(letter, mesh, mesh.cells[0]);
  letter.bytes = first_text(mesh.communicator, letter.bytes);
  if (!mesh.cells.empty())
    return;
  std::unordered_map<std::uint64_t, unsigned int> indices;
  read_cell(letter, mesh, indices);
  mesh.cells[0].owner = -1;
  sort_nodes(mesh, mesh.cells);
}

/// The home of a node tells each of its users of the others.
void add_ghosts(CheckedMesh &mesh, const Users &users) {
  Mail mail(mesh.communicator);
  for (const auto &[number, rank] : users)
    for (auto [other, end] = users.equal_range(number); other != end; ++other)
      if (other->second != rank)
        mail.to(rank) << number << other->second;
  std::map<unsigned int, std::vector<int>> sharers;
  mail.deliver([&](Letter &letter, int) {
    std::vector<int> &ranks = sharers[index_of(mesh, letter.take<std::uint64_t>())];
    ranks.push_back(letter.take<int>());
  });
  take_cells(mesh, exchange_cells(mesh, [&](const CheckedCell &cell) {
               std::vector<int> ranks = {mesh.rank};
               for (const unsigned int node : cell.nodes)
                 if (const auto found = sharers.find(node); found != sharers.end())
                   ranks.insert(ranks.end(), found->second.begin(), found->second.end());
               sort_distinct(ranks);
               return ranks;
             }));
  fill_empty_ranks(mesh);
}

/// A face, or a node of a set, by the numbers of its nodes.
struct Mark {
  bool is_face;
  ShapeKind kind;
  Groups groups;
  std::vector<std::uint64_t> nodes;

  void write(Letter &letter) const { letter << is_face << kind << groups << nodes; }
  static Mark read(Letter &letter) {
    Mark mark = {};
    letter >> mark.is_face >> mark.kind >> mark.groups >> mark.nodes;
    return mark;
  }
};

} // namespace

CheckedMesh exchange_cells(const CheckedMesh &mesh,
                           const std::function<std::vector<int>(const CheckedCell &)> &ranks_for) {
  Mail mail(mesh.communicator);
  for (const CheckedCell &cell : mesh.cells)
    for (const int rank : mesh.owns(cell) ? ranks_for(cell) : std::vector<int>())
      write_cell(mail.to(rank), mesh, cell);
  CheckedMesh received;
  std::unordered_map<std::uint64_t, unsigned int> indices;
  mail.deliver([&](Letter &letter, int) { read_cell(letter, received, indices); });
  sort_nodes(received, received.cells);
  std::sort(received.cells.begin(), received.cells.end(),
            [](const CheckedCell &a, const CheckedCell &b) { return a.number < b.number; });
  return received;
}

void move_cells(CheckedMesh &mesh, const std::vector<int> &owners) {
  take_cells(mesh, exchange_cells(mesh, [&](const CheckedCell &cell) {
               return std::vector{owners[&cell - mesh.cells.data()]};
             }));
  for (CheckedCell &cell : mesh.cells)
    cell.owner = mesh.rank;
}

void renew_ghosts(CheckedMesh &mesh) {
  if (size_of(mesh.communicator) > 1)
    add_ghosts(mesh, users_of_nodes(mesh));
}

void spread_over_ranks(CheckedMesh &mesh, std::vector<FileElement> &faces,
                       std::map<unsigned int, std::vector<unsigned int>> &node_sets) {
  Mail mail(mesh.communicator);
  const auto send_home = [&](const Mark &mark) { mark.write(mail.to_home_of(mark.nodes[0])); };
  for (const FileElement &face : std::exchange(faces, {})) {
    Mark mark = {true, face.shape->kind, face.groups, {}};
    for (unsigned int corner = 0; corner < face.shape->n_corners; ++corner)
      mark.nodes.push_back(mesh.node_numbers[face.nodes[corner]]);
    send_home(mark);
  }
  for (const auto &[tag, nodes] : std::exchange(node_sets, {}))
    for (const unsigned int node : nodes)
      if (node < mesh.nodes.size())
        send_home({false, ShapeKind::point, {tag}, {mesh.node_numbers[node]}});

  std::vector<float> weights;
  weights.reserve(mesh.cells.size());
  for (const CheckedCell &cell : mesh.cells)
    weights.push_back(cell.shape->n_corners);
  move_cells(mesh, partition(mesh, weights));
  const Users users = users_of_nodes(mesh);
  add_ghosts(mesh, users);

  // A face whose first node is in no cell stays at its home, to be counted as off the mesh.
  mail.deliver([&](Letter &letter, int) {
    const Mark mark = Mark::read(letter);
    if (users.count(mark.nodes[0]) == 0)
      mark.write(mail.to(mesh.rank));
    for (auto [user, end] = users.equal_range(mark.nodes[0]); user != end; ++user)
      mark.write(mail.to(user->second));
  });
  mail.deliver([&](Letter &letter, int) {
    const Mark mark = Mark::read(letter);
    std::vector<unsigned int> &nodes =
        mark.is_face
            ? faces.emplace_back(FileElement{&shape_of(mark.kind), 0, {}, mark.groups}).nodes
            : node_sets[mark.groups[0]];
    for (const std::uint64_t number : mark.nodes)
      nodes.push_back(index_of(mesh, number));
  });
}

} // namespace splinewave::internal
