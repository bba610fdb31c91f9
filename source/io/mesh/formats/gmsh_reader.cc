// The file formats are those of the Gmsh reference manual, chapter "Gmsh file formats".
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/mesh/mesh_limits.h"
#include "io/mesh/parts/file_part.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace splinewave::internal {
namespace {

const std::map<std::int64_t, ElementType> &element_types() {
  using Kind = ShapeKind;
  static const auto types = [] {
    std::map<std::int64_t, ElementType> all{{15, Kind::point},
                                            {7, Kind::pyramid},
                                            {16, {Kind::quadrilateral, 8}},
                                            {17, {Kind::hexahedron, 20}},
                                            {18, {Kind::prism, 15}}};
    const std::map<Kind, std::array<int, CellMap::highest_order>> by_order{
        {Kind::line, {1, 8, 26, 27, 28}},           {Kind::triangle, {2, 9, 21, 23, 25}},
        {Kind::quadrilateral, {3, 10, 36, 37, 38}}, {Kind::tetrahedron, {4, 11, 29, 30, 31}},
        {Kind::hexahedron, {5, 12, 92, 93, 94}},    {Kind::prism, {6, 13, 90, 91, 106}}};
    for (const auto &[kind, numbers] : by_order)
      for (unsigned int order = 1; order <= numbers.size(); ++order)
        all.emplace(numbers[order - 1], ElementType(kind, lattice_of(kind, order).size()));
    return all;
  }();
  return types;
}

std::string_view without_byte_order_mark(std::string_view bytes) {
  return bytes.substr(bytes.substr(0, 3) == "\xEF\xBB\xBF" ? 3 : 0);
}

bool is_wide_text(std::string_view bytes) {
  return bytes.substr(0, 4).find('\0') != std::string_view::npos;
}

class GmshReader {
public:
  explicit GmshReader(std::string_view bytes) : in(bytes) {}
  explicit GmshReader(FilePart &part) : in(part.bytes()) { in.part = &part; }

  FileMesh read() {
    while (!in.peek().empty()) {
      const std::string name = begin_section();
      if (read_section(name)) {
        end_section(name);
      } else {
        in.skip_past("$End" + name);
        if (ignored.size() < 20)
          ignored.insert(name);
      }
    }
    if (!has_elements)
      refuse_mesh_file("the file is truncated or holds no mesh: it has no $Elements section");
    ignored.erase("Comments");
    if (ignored.erase("Periodic") > 0)
      mesh.notices.emplace_back("The $Periodic section of the mesh file is ignored: its faces are "
                                "ordinary boundaries, not periodic ones.");
    for (const std::string &name : ignored)
      mesh.notices.push_back("The $" + name + " section of the mesh file is ignored.");
    return std::move(mesh);
  }

private:
  /// What the format calls an int, a size_t and a double.
  std::int64_t integer() {
    return binary ? static_cast<std::int64_t>(in.value(int_type)) : in.integer();
  }
  std::uint64_t size() {
    if (!binary)
      return in.count();
    std::string bytes(in.take(size_bytes));
    if (!big_endian)
      std::reverse(bytes.begin(), bytes.end());
    return std::accumulate(bytes.begin(), bytes.end(), std::uint64_t{0},
                           [](std::uint64_t sum, unsigned char byte) { return sum << 8U | byte; });
  }
  double real() { return binary ? in.value(real_type) : in.real(); }

  std::string begin_section() {
    in.section.clear();
    const std::string_view heading = in.word();
    const auto is_plain = [](char c) {
      return is_letter(c) || is_digit(c) || c == '_' || c == '-';
    };
    if (heading.size() < 2 || heading.size() > 80 || heading[0] != '$' ||
        !std::all_of(heading.begin() + 1, heading.end(), is_plain))
      in.refuse("expected a section such as $Nodes, but found " + excerpt(heading));
    in.section = heading;
    in.rest_of_line();
    return in.section.substr(1);
  }

  void end_section(const std::string &name) {
    if (const std::string_view found = in.word(); found != "$End" + name)
      in.refuse("expected $End" + name + " after the announced entries, but found " +
                excerpt(found));
  }

  /// The integer 1 tells the byte order. From here on, values are binary.
  void begin_binary(unsigned int bytes_of_size) {
    using namespace std::string_view_literals;
    const std::string_view one = in.take(4);
    big_endian = one == "\0\0\0\1"sv;
    if (!big_endian && one != "\1\0\0\0"sv)
      in.refuse("the mark of the byte order is damaged");
    binary = true;
    size_bytes = bytes_of_size;
    int_type = value_type(big_endian ? ">i4" : "<i4");
    real_type = value_type(big_endian ? ">f8" : "<f8");
  }

  bool read_section(const std::string &name) {
    if (name == "MeshFormat")
      read_format();
    else if (version == 0 && name != "Comments")
      in.refuse("the file does not begin with $MeshFormat; save it in Gmsh's format 4.1 or 2.2");
    else if (name == "PhysicalNames")
      read_names();
    else if (version == 2 && (name == "Nodes" || name == "ParametricNodes"))
      read_node_list(name != "Nodes");
    else if (version == 2 && name == "Elements")
      read_element_list();
    else if (version == 4 && (name == "Entities" || name == "PartitionedEntities"))
      read_entities(name != "Entities");
    else if (name == "Nodes")
      read_node_blocks();
    else if (name == "Elements")
      read_element_blocks();
    else
      return false;
    return true;
  }

  void read_format() {
    if (version != 0)
      in.refuse("a second mesh begins here; merge the meshes in Gmsh");
    const std::string_view number = in.word();
    const std::uint64_t file_type = in.count();
    const std::uint64_t data_size = in.count();
    if (number != "4.1" && number != "2.2" && number != "2.1" && number != "2.0" && number != "2")
      in.refuse("the format version is " + excerpt(number) + "; save the mesh as 4.1 or 2.2");
    version = number[0] - '0';
    if (file_type > 1 || (file_type == 1 && data_size != 8 && (data_size != 4 || version == 2)))
      in.refuse("the file type or the data size is unknown");
    in.rest_of_line();
    if (file_type == 1)
      begin_binary(data_size);
  }

  unsigned int checked_dimension(std::uint64_t dimension) const {
    if (dimension > 3)
      in.refuse("the dimension of an entity is not 0, 1, 2 or 3");
    return dimension;
  }

  /// A sign only says that the group holds the entity reversed.
  unsigned int group_tag(std::int64_t tag) const {
    if (tag < -mesh_limits::group_tag || tag > mesh_limits::group_tag)
      in.refuse(message("the physical tag ", tag, " is above ", mesh_limits::group_tag));
    return std::abs(tag);
  }

  void read_names() {
    for (auto count = in.count(); count > 0; --count) {
      const unsigned int dimension = checked_dimension(in.count());
      const unsigned int tag = group_tag(in.integer());
      const std::string_view name = trimmed(unquoted(in.rest_of_line()));
      if (!name.empty())
        mesh.names[dimension][tag] = trimmed(decode_text(name, "Mesh/File"));
    }
  }

  void skip_integers(std::uint64_t count) {
    for (; count > 0; --count)
      integer();
  }

  void skip_reals(unsigned int count) {
    for (; count > 0; --count)
      real();
  }

  void read_entities(bool partitioned) {
    if (has_elements)
      in.refuse("the section must come before $Elements");
    if (partitioned) {
      size();
      for (auto ghosts = size(); ghosts > 0; --ghosts)
        skip_integers(2);
    }
    const std::array<std::uint64_t, 4> counts{size(), size(), size(), size()};
    for (unsigned int dimension = 0; dimension < 4; ++dimension)
      for (auto count = counts[dimension]; count > 0; --count)
        read_entity(dimension, partitioned);
  }

  void read_entity(unsigned int dimension, bool partitioned) {
    const std::int64_t tag = integer();
    bool is_cut_between_partitions = false;
    if (partitioned) {
      is_cut_between_partitions = integer() != dimension;
      integer();
      skip_integers(size());
    }
    skip_reals(dimension == 0 ? 3 : 6);
    std::set<unsigned int> groups;
    for (auto count = size(); count > 0; --count)
      groups.insert(group_tag(integer()));
    if (groups.size() > mesh_limits::groups_of_entity)
      in.refuse(message("an entity is in more than ", mesh_limits::groups_of_entity, " groups"));
    if (is_cut_between_partitions)
      groups.clear();
    entity_groups[dimension][tag].assign(groups.begin(), groups.end());
    if (dimension > 0)
      skip_integers(size());
  }

  /// Begins a list of so many nodes or elements, which may come in several blocks.
  void begin_list(std::uint64_t total) {
    if (in.part == nullptr)
      return;
    if (!lists.insert(in.section).second)
      in.refuse("the section comes a second time");
    own = Share(total, in.part->communicator);
    n_unread = total;
    n_passed = 0;
  }

  void end_list() const {
    if (n_unread != 0)
      in.refuse("the blocks do not add up to the announced entries");
  }

  /// Calls `read` for those of the next `count` records that are this rank's. In a binary file each
  /// has `bytes`.
  template <typename Read>
  void read_records(std::uint64_t count, std::uint64_t bytes, const Read &read) {
    if (in.part == nullptr) {
      for (; count > 0; --count)
        read();
      return;
    }
    if (count > n_unread || count > in.part->bytes().size() / (binary ? bytes : 1))
      in.refuse("a block holds more entries than the section announces or the file has");
    const std::uint64_t end = n_passed + count;
    const auto skip_to = [&](std::uint64_t number) {
      const std::uint64_t skipped = std::clamp(number, n_passed, end) - n_passed;
      n_passed += skipped;
      if (binary)
        in.take(skipped * bytes);
      else
        in.skip_lines(skipped);
    };
    for (skip_to(own.first); n_passed < std::min(own.end, end); ++n_passed) {
      const std::size_t start = in.offset();
      read();
      if (!binary)
        in.end_record(start);
    }
    skip_to(end);
    n_unread -= count;
  }

  /// The records of a block start on the line after its head.
  std::uint64_t read_block_size() {
    const std::uint64_t count = size();
    if (in.part != nullptr && !binary)
      in.end_record(in.offset());
    return count;
  }

  void add_node(std::uint64_t tag) {
    const Position position = {real(), real(), real()};
    if (in.part != nullptr)
      in.part->add_node(tag, n_passed, position);
    else
      nodes.add(in, tag, position, mesh);
  }

  void read_node_list(bool parametric) {
    const auto count = in.count();
    in.rest_of_line();
    if (in.part != nullptr && parametric)
      in.refuse("the nodes differ in length");
    begin_list(count);
    read_records(count, 28, [&] {
      add_node(integer());
      if (parametric) {
        const unsigned int dimension = checked_dimension(integer());
        integer();
        skip_reals(dimension % 3);
      }
    });
  }

  /// The number of blocks; the range of tags after it is redundant.
  std::uint64_t read_block_count() {
    const std::array<std::uint64_t, 4> head = {size(), size(), size(), size()};
    begin_list(head[1]);
    return head[0];
  }

  void read_node_blocks() {
    for (auto blocks = read_block_count(); blocks > 0; --blocks) {
      const unsigned int dimension = checked_dimension(integer());
      integer();
      const unsigned int n_parameters = integer() != 0 ? dimension : 0;
      const std::uint64_t count = read_block_size();
      // The tags and then the coordinates are two lists of the same nodes.
      const auto before = std::pair(n_passed, n_unread);
      std::vector<std::uint64_t> tags;
      read_records(count, size_bytes, [&] { tags.push_back(size()); });
      std::tie(n_passed, n_unread) = before;
      auto tag = tags.begin();
      read_records(count, 8 * (3 + n_parameters), [&] {
        add_node(*tag++);
        skip_reals(n_parameters);
      });
    }
    end_list();
  }

  const ElementType &read_element_type() {
    const std::int64_t number = integer();
    const auto found = element_types().find(number);
    if (found == element_types().end())
      in.refuse(message("element type ", number, " is not supported; save cells up to order ",
                        CellMap::highest_order, ", complete ones above order 2 ",
                        "(Mesh.SecondOrderIncomplete = 0), and pyramids of first order only"));
    return found->second;
  }

  void add_element(const ElementType &type, std::uint64_t tag, const Groups &groups) {
    mesh.elements.push_back(type.element(tag, groups, [&] {
      const std::uint64_t node = version == 2 ? integer() : size();
      return in.part != nullptr ? in.part->index_of(node) : nodes.find(in, node);
    }));
  }

  /// The first of an element's tags is its group, where 0 stands for none.
  Groups read_element_tags(std::int64_t n_tags) {
    if (n_tags <= 0)
      return {};
    const unsigned int group = group_tag(integer());
    skip_integers(n_tags - 1);
    return group == 0 ? Groups{} : Groups{group};
  }

  void read_element_list() {
    auto count = in.count();
    in.rest_of_line();
    begin_list(count);
    if (!binary)
      read_records(std::exchange(count, 0), 0, [&] {
        const std::int64_t tag = integer();
        const ElementType &type = read_element_type();
        add_element(type, tag, read_element_tags(integer()));
      });
    while (count > 0) {
      const ElementType &type = read_element_type();
      const auto in_block = static_cast<std::uint64_t>(integer());
      const std::int64_t n_tags = integer();
      if (in_block > count)
        in.refuse("a block holds more elements than the section announces");
      count -= in_block;
      read_records(in_block, 4 * (1 + std::max<std::int64_t>(n_tags, 0) + type.n_nodes()), [&] {
        const std::int64_t tag = integer();
        add_element(type, tag, read_element_tags(n_tags));
      });
    }
    has_elements = true;
  }

  void read_element_blocks() {
    for (auto blocks = read_block_count(); blocks > 0; --blocks) {
      const unsigned int dimension = checked_dimension(integer());
      const std::int64_t entity = integer();
      const ElementType &type = read_element_type();
      const Groups &groups = entity_groups[dimension][entity];
      read_records(read_block_size(), size_bytes * (1 + type.n_nodes()),
                   [&] { add_element(type, size(), groups); });
    }
    end_list();
    has_elements = true;
  }

  Scanner in;
  bool binary = false;
  bool big_endian = false;
  unsigned int size_bytes = 8;
  ValueType int_type, real_type;
  FileMesh mesh;
  int version = 0;
  bool has_elements = false;
  std::array<std::map<std::int64_t, Groups>, 4> entity_groups;
  NodeTags nodes;
  /// For a part of the file: the lists so far, and this rank's share of the last and its place
  /// there.
  std::set<std::string> lists;
  Share own = {0, 0, 1};
  std::uint64_t n_passed = 0;
  std::uint64_t n_unread = 0;
  std::set<std::string> ignored;
};

} // namespace

FileMesh read_gmsh_part(FilePart &part) {
  return GmshReader(part).read();
}

FileMesh read_gmsh(const MeshFile &file) {
  if (is_wide_text(file.bytes))
    return GmshReader(text_of(file)).read();
  return GmshReader(without_byte_order_mark(file.bytes)).read();
}

} // namespace splinewave::internal
