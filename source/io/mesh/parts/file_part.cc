#include "io/mesh/parts/file_part.h"

#include "base/mail.h"
#include "io/mesh/parts/moving_cells.h"
#include "io/text/input_file.h"

#include <sys/mman.h>

#include <utility>

namespace splinewave::internal {

namespace {

/// The most of the file that stays in memory.
constexpr std::size_t window = 1U << 20U;

} // namespace

FilePart::FilePart(const std::filesystem::path &path, MPI_Comm communicator)
    : communicator(communicator) {
  collectively(communicator, [&] {
    const InputFile file(path);
    size = file.size();
    mapping = file.mapped();
  });
  constexpr std::size_t blocks_of_rank = 16;
  block_size = size / (blocks_of_rank * size_of(communicator)) + 4096;
  const Share own((size + block_size - 1) / block_size, communicator);
  std::vector<std::uint64_t> counts;
  for (std::size_t block = own.first; block < own.end; ++block)
    counts.push_back(count_line_ends(block * block_size, std::min(size, (block + 1) * block_size)));
  lines_before = {0};
  for (const std::uint64_t count : gather_on_all(communicator, counts))
    lines_before.push_back(lines_before.back() + count);
}

void FilePart::passed(std::size_t position) {
  if (position >= last_release && position < last_release + window)
    return;
  ::madvise(mapping.get(), size, MADV_DONTNEED);
  last_release = position;
}

std::uint64_t FilePart::count_line_ends(std::size_t from, std::size_t to) {
  std::uint64_t count = 0;
  for (; from < to; from += window) {
    passed(from);
    count += std::count(mapping.get() + from, mapping.get() + std::min(to, from + window), '\n');
  }
  return count;
}

std::size_t FilePart::after_lines(std::size_t position, std::uint64_t count) {
  if (count > lines_before.back())
    return size;
  if (const std::size_t block = position / block_size; count > block_size / 64) {
    const std::uint64_t line =
        lines_before[block] + count_line_ends(block * block_size, position) + count;
    const std::size_t target =
        std::lower_bound(lines_before.begin(), lines_before.end(), line) - lines_before.begin() - 1;
    position = std::min(size, target * block_size);
    count = line - lines_before[target];
  }
  for (; count > 0 && position < size; --count) {
    passed(position);
    position = std::min(bytes().find('\n', position), size - 1) + 1;
  }
  return position;
}

void FilePart::add_node(std::uint64_t tag, std::uint64_t number, const Position &position) {
  listed.push_back({tag, number, position});
}

unsigned int FilePart::index_of(std::uint64_t tag) {
  return indices.emplace(tag, indices.size()).first->second;
}

/// Each node goes to the home of its tag, where the ranks then ask for it.
void FilePart::fetch_nodes(FileMesh &mesh) {
  Mail mail(communicator);
  for (const Node &node : std::exchange(listed, {}))
    mail.to_home_of(node.tag) << node;
  std::vector<Node> at_home;
  mail.deliver([&](Letter &letter, int) { at_home.push_back(letter.take<Node>()); });
  const auto by_tag = [](const Node &a, const Node &b) { return a.tag < b.tag; };
  std::sort(at_home.begin(), at_home.end(), by_tag);
  std::string fault;
  for (std::size_t i = 1; i < at_home.size(); ++i)
    if (at_home[i].tag == at_home[i - 1].tag)
      fault = message("node ", at_home[i].tag, " is defined twice");

  for (const auto &[tag, index] : indices)
    mail.to_home_of(tag) << tag;
  mail.deliver([&](Letter &letter, int rank) {
    const Node wanted = {letter.take<std::uint64_t>(), 0, {}};
    if (const auto [found, end] = std::equal_range(at_home.begin(), at_home.end(), wanted, by_tag);
        found != end)
      mail.to(rank) << *found;
    else
      fault = message("an element has node ", wanted.tag, ", which the file does not define");
  });
  if (fault = first_text(communicator, fault); !fault.empty())
    refuse_mesh_file(fault);

  mesh.nodes.resize(indices.size());
  mesh.node_numbers.resize(indices.size());
  mail.deliver([&](Letter &letter, int) {
    const auto node = letter.take<Node>();
    mesh.nodes[indices.at(node.tag)] = node.position;
    mesh.node_numbers[indices.at(node.tag)] = node.number;
  });
  sort_nodes(mesh, mesh.elements);
}

} // namespace splinewave::internal
