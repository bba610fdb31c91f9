// The formats of computer graphics, which list vertices and then polygons, and may repeat a vertex.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <set>

namespace splinewave::internal {
namespace {

void add_polygon(const Scanner &in, std::vector<unsigned int> corners, unsigned int id,
                 FileMesh &mesh) {
  if (corners.size() < 2 || corners.size() > 4)
    in.refuse(message("a polygon has ", corners.size(),
                      " corners; only lines, triangles and quadrilaterals are cells"));
  const std::array kinds{ShapeKind::line, ShapeKind::triangle, ShapeKind::quadrilateral};
  const Shape &shape = shape_of(kinds[corners.size() - 2]);
  mesh.elements.push_back({&shape, mesh.elements.size() + 1, std::move(corners), groups_of_id(id)});
}

/// A count, and that many indices.
template <typename Next>
std::vector<unsigned int> counted_list(const Next &count, const Next &index) {
  std::vector<unsigned int> list;
  for (const std::size_t size = node_index(count()); list.size() < size;)
    list.push_back(node_index(index()));
  return list;
}

/// An index may be followed by those of a texture and a normal, and counts back if it is negative.
std::vector<unsigned int> obj_corners(Scanner &in, std::size_t n_nodes) {
  std::vector<unsigned int> corners;
  while (!in.at_end_of_line()) {
    const std::string_view word = in.word();
    const double index = to_number(word.substr(0, word.find('/'))).value_or(0);
    corners.push_back(node_index(index < 0 ? n_nodes + index : index - 1));
  }
  return corners;
}

struct PlyProperty {
  std::string_view name;
  ValueType type;
  /// Its size is 0 unless the property is a list.
  ValueType count_type;
};

struct PlyElement {
  std::string_view name;
  std::uint64_t count;
  std::vector<PlyProperty> properties;
};

ValueType ply_type(const Scanner &in, std::string_view name, char byte_order) {
  static const std::map<std::string_view, std::string> types{
      {"char", "i1"},    {"int8", "i1"},   {"uchar", "u1"},  {"uint8", "u1"},   {"short", "i2"},
      {"int16", "i2"},   {"ushort", "u2"}, {"uint16", "u2"}, {"int", "i4"},     {"int32", "i4"},
      {"uint", "u4"},    {"uint32", "u4"}, {"float", "f4"},  {"float32", "f4"}, {"double", "f8"},
      {"float64", "f8"}, {"int64", "i8"},  {"uint64", "u8"}};
  if (types.count(name) == 0)
    in.refuse("the data type " + excerpt(name) + " is not supported");
  return value_type(byte_order + types.at(name));
}

std::vector<PlyElement> read_ply_header(Scanner &in, char byte_order) {
  std::vector<PlyElement> elements;
  for (std::string_view word = in.word(); word != "end_header"; word = in.word()) {
    if (word == "element") {
      elements.push_back({in.word(), in.count(), {}});
    } else if (word == "property" && !elements.empty()) {
      const bool is_list = in.peek() == "list";
      in.skip_words(is_list ? 1 : 0);
      const ValueType count_type = is_list ? ply_type(in, in.word(), byte_order) : ValueType();
      const ValueType type = ply_type(in, in.word(), byte_order);
      elements.back().properties.push_back({in.word(), type, count_type});
    }
    in.rest_of_line();
  }
  in.rest_of_line();
  return elements;
}

} // namespace

/// Materials are numbered from 0 as they first occur, and keep their names.
FileMesh read_obj(const MeshFile &file) {
  static const std::set<std::string_view> of_looks{"vn", "vt", "g", "o", "s", "p", "mtllib"};
  const std::string text = text_of(file);
  Scanner in(text, '#');
  FileMesh mesh;
  std::map<std::string, unsigned int> ids;
  std::string material;
  while (!in.peek().empty()) {
    const std::string_view keyword = in.word();
    if (keyword == "v") {
      mesh.nodes.push_back(in.point(3));
    } else if (keyword == "f" || keyword == "l") {
      const std::vector<unsigned int> corners = obj_corners(in, mesh.nodes.size());
      const unsigned int id = ids.emplace(material, ids.size()).first->second;
      if (keyword == "f")
        add_polygon(in, corners, id, mesh);
      for (std::size_t end = 1; keyword == "l" && end < corners.size(); ++end)
        add_polygon(in, {corners[end - 1], corners[end]}, id, mesh);
      if (!material.empty())
        mesh.names[keyword == "f" ? 2 : 1][id] = material;
    } else if (keyword == "usemtl") {
      material = in.at_end_of_line() ? "" : in.word();
    } else if (of_looks.count(keyword) == 0) {
      in.refuse("the OBJ keyword " + excerpt(keyword) + " is not supported");
    }
    in.rest_of_line();
  }
  merge_coinciding_nodes(mesh);
  return mesh;
}

/// A line may end in colours or normals.
FileMesh read_off(const MeshFile &file) {
  const std::string text = text_of(file);
  Scanner in(text, '#');
  if (const std::string_view first = in.peek(); !first.empty() && !is_digit(first[0]))
    if (const std::set<std::string_view> known{"OFF", "COFF", "NOFF", "CNOFF"};
        known.count(in.word()) == 0)
      in.refuse("the OFF variant " + excerpt(first) + " is not supported");
  const std::uint64_t n_nodes = in.count(), n_faces = in.count();
  FileMesh mesh;
  for (in.rest_of_line(); mesh.nodes.size() < n_nodes; in.rest_of_line())
    mesh.nodes.push_back(in.point(3));
  const auto next = [&] { return in.integer(); };
  for (; mesh.elements.size() < n_faces; in.rest_of_line())
    add_polygon(in, counted_list(next, next), 0, mesh);
  merge_coinciding_nodes(mesh);
  return mesh;
}

FileMesh read_ply(const MeshFile &file) {
  const std::string head = head_of(file.bytes);
  const bool binary = head.find("format binary") != std::string::npos;
  const std::string text = binary ? "" : text_of(file);
  Scanner in(binary ? file.bytes : text);
  const auto reader = [&](const ValueType &type) {
    return [&in, binary, type] { return binary ? in.value(type) : in.real(); };
  };
  FileMesh mesh;
  const bool big_endian = head.find("format binary_big_endian") != std::string::npos;
  for (const PlyElement &element : read_ply_header(in, big_endian ? '>' : '<'))
    for (std::uint64_t index = 0; index < element.count && !element.properties.empty(); ++index) {
      Position node{};
      for (const auto &[name, type, count_type] : element.properties)
        if (count_type.size > 0) {
          std::vector<unsigned int> list = counted_list(reader(count_type), reader(type));
          if (element.name == "face" && (name == "vertex_indices" || name == "vertex_index"))
            add_polygon(in, std::move(list), 0, mesh);
        } else if (const double value = reader(type)(); name == "x" || name == "y" || name == "z") {
          node[name[0] - 'x'] = value;
        }
      if (element.name == "vertex")
        mesh.nodes.push_back(node);
    }
  merge_coinciding_nodes(mesh);
  return mesh;
}

} // namespace splinewave::internal
