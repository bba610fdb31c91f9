// The I-DEAS universal file: datasets between lines of -1, as the University of Cincinnati's SDRL
// lists them. 2411 has the nodes, 2412 the elements, and 2467 and its kin the groups.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <set>

namespace splinewave::internal {
namespace {

/// By the element's descriptor. Plane stress and thin shell elements differ by 50.
const ElementType *element_type(std::int64_t descriptor) {
  using Kind = ShapeKind;
  static const std::map<std::int64_t, ElementType> types{
      {11, Kind::line},
      {21, Kind::line},
      {22, {Kind::line, "0 01 1"}},
      {24, {Kind::line, "0 01 1"}},
      {41, Kind::triangle},
      {42, {Kind::triangle, "0 01 1 12 2 20"}},
      {44, Kind::quadrilateral},
      {45, {Kind::quadrilateral, "0 01 1 12 2 23 3 30"}},
      {111, Kind::tetrahedron},
      {118, {Kind::tetrahedron, "0 01 1 12 2 20 03 13 23 3"}},
      {112, Kind::prism},
      {113, {Kind::prism, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"}},
      {115, Kind::hexahedron},
      {116, {Kind::hexahedron, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"}}};
  const auto found = types.find(descriptor > 90 && descriptor < 100 ? descriptor - 50 : descriptor);
  return found == types.end() ? nullptr : &found->second;
}

class UnvReader {
public:
  explicit UnvReader(std::string_view text) : in(text, '#') {}

  FileMesh read() {
    // The header, the units and the coordinate systems, of which meshers write the global one.
    const std::set<std::int64_t> of_file{151, 164, 2400, 2420};
    std::set<std::string> ignored;
    while (!in.peek().empty()) {
      in.section.clear();
      if (in.word() != "-1")
        in.refuse("expected the -1 that begins a dataset");
      const std::int64_t dataset = in.integer();
      in.section = message("dataset ", dataset);
      const bool has_groups = dataset == 2467 || dataset == 2477 || dataset == 2452;
      if (dataset != 2411 && dataset != 2412 && !has_groups) {
        skip_dataset();
        if (of_file.count(dataset) == 0 && ignored.size() < 20)
          ignored.insert(std::to_string(dataset));
        continue;
      }
      for (std::int64_t tag = in.integer(); tag != -1; tag = in.integer())
        if (dataset == 2411)
          read_node(tag);
        else if (dataset == 2412)
          read_element(tag);
        else
          read_group();
    }
    if (!ignored.empty())
      mesh.notices.push_back("These datasets of the mesh file are ignored: " +
                             joined({ignored.begin(), ignored.end()}, ", ") + ".");
    return std::move(mesh);
  }

private:
  void skip_dataset() {
    do
      in.rest_of_line();
    while (in.word() != "-1" || !in.at_end_of_line());
  }

  void read_node(std::int64_t tag) {
    in.skip_words(3);
    nodes.add(in, tag, in.point(3), mesh);
  }

  void read_element(std::int64_t tag) {
    const std::int64_t descriptor = in.integer();
    in.skip_words(3);
    const std::uint64_t n_nodes = in.count();
    const ElementType *const type = element_type(descriptor);
    if (type == nullptr || type->n_nodes() != n_nodes)
      in.refuse(
          message("the element type ", descriptor, " with ", n_nodes, " nodes is not supported"));
    // A beam has an orientation and cross sections.
    in.skip_words(type->shape().dimension == 1 ? 3 : 0);
    if (!elements.emplace(tag, mesh.elements.size()).second)
      in.refuse(message("element ", tag, " is defined twice"));
    mesh.elements.push_back(type->element(tag, {}, [&] { return nodes.find(in, in.count()); }));
  }

  void read_group() {
    constexpr std::int64_t of_element = 8;
    in.skip_words(6);
    std::uint64_t count = in.count();
    in.rest_of_line();
    const std::string name(trimmed(in.rest_of_line()));
    const Groups ids = groups_of_id(
        to_number(name.substr(0, name.find(' '))).value_or(id_in_gmsh_name(name).value_or(0)));
    for (; count > 0; --count) {
      const std::int64_t kind = in.integer(), tag = in.integer();
      in.skip_words(2);
      if (kind != of_element)
        continue;
      const auto found = elements.find(tag);
      if (found == elements.end())
        in.refuse(message("the group ", excerpt(name), " has element ", tag,
                          ", which the file does not define before it"));
      FileElement &element = mesh.elements[found->second];
      for (const unsigned int group : ids)
        add_group(element.groups, group);
      if (!to_number(name))
        add_group(element.groups, mesh.tag_of_name(element.shape->dimension, name));
    }
  }

  Scanner in;
  FileMesh mesh;
  NodeTags nodes;
  std::unordered_map<std::int64_t, std::size_t> elements;
};

} // namespace

FileMesh read_unv(const MeshFile &file) {
  return UnvReader(text_of(file)).read();
}

} // namespace splinewave::internal
