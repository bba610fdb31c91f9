// Tecplot's text format, from its data format guide: one zone, ordered or of finite elements.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {
namespace {

/// The values of each KEY = value, ... before the first line of numbers, in lower case.
class Header {
public:
  explicit Header(Scanner &in) {
    std::string text;
    while (!in.peek().empty() && !to_printed_number(in.peek()))
      text.append(in.rest_of_line()).append(" ");
    std::vector<std::string> words;
    bool quoted = false, apart = true;
    for (const char c : lower_case(text)) {
      quoted = quoted != (c == '"');
      const bool separates = c == '"' || (!quoted && (c == ' ' || c == '\t' || c == '='));
      if (!separates && apart)
        words.emplace_back();
      if (!separates)
        words.back() += c;
      else if (c == '=' && !quoted && !words.empty())
        words.back() += '=';
      apart = separates;
    }
    std::string key;
    for (const std::string &word : words)
      if (word.back() == '=' || word == "zone")
        entries[key = word.substr(0, word.find('='))];
      else
        entries[key].push_back(word);
  }

  std::vector<std::string> list(const std::string &key) const {
    const auto found = entries.find(key);
    return found == entries.end() ? std::vector<std::string>() : found->second;
  }

  /// Tecplot has an old and a new key for most values.
  std::string word(const std::string &key, const std::string &other_key = {}) const {
    const std::vector<std::string> values = list(key);
    return !values.empty() ? values[0] : other_key.empty() ? "" : word(other_key);
  }

  std::uint64_t count(const std::string &key, const std::string &other_key = {}) const {
    const std::string given = word(key, other_key);
    return given.empty() ? 0 : parse_whole_number(given, 0, no_index - 1, "Mesh/File");
  }

private:
  std::map<std::string, std::vector<std::string>> entries;
};

/// Variables beyond the coordinates of the dimension are passed over.
void read_nodes(Scanner &in, const Header &header, double count, unsigned int dimension,
                FileMesh &mesh) {
  const std::vector<std::string> variables = header.list("variables");
  std::vector<unsigned int> axes(variables.size(), 3);
  for (unsigned int axis = 0; axis < dimension; ++axis) {
    const auto found = std::find(variables.begin(), variables.end(), std::string(1, "xyz"[axis]));
    if (found == variables.end())
      refuse_mesh_file("the VARIABLES lack \"", "XYZ"[axis], "\", which Dimension ", dimension,
                       " needs");
    axes[found - variables.begin()] = axis;
  }
  const auto read = [&](std::size_t node, unsigned int axis) {
    const double value = in.real();
    mesh.nodes.resize(std::max(mesh.nodes.size(), node + 1));
    if (axis < 3)
      mesh.nodes[node][axis] = value;
  };
  if (header.word("f", "datapacking").find("block") != std::string::npos)
    for (const unsigned int axis : axes)
      for (std::size_t node = 0; node < count; ++node)
        read(node, axis);
  else
    for (std::size_t node = 0; node < count; ++node)
      for (const unsigned int axis : axes)
        read(node, axis);
}

/// I varies fastest. A grid may close on itself, as a ring does.
void read_ordered_zone(Scanner &in, const Header &header, unsigned int dimension, FileMesh &mesh) {
  const std::array<std::uint64_t, 3> n{std::max<std::uint64_t>(header.count("i"), 1),
                                       std::max<std::uint64_t>(header.count("j"), 1),
                                       std::max<std::uint64_t>(header.count("k"), 1)};
  for (unsigned int axis = 0; axis < 3; ++axis)
    if ((n[axis] > 1) != (axis < dimension))
      refuse_mesh_file("the zone has I, J, K = ", n[0], ", ", n[1], ", ", n[2],
                       ", but Dimension is ", dimension);
  read_nodes(in, header, 1. * n[0] * n[1] * n[2], dimension, mesh);
  const Shape &shape = shape_of(
      std::array{ShapeKind::line, ShapeKind::quadrilateral, ShapeKind::hexahedron}[dimension - 1]);
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    const std::array<std::uint64_t, 3> at{node % n[0], node / n[0] % n[1], node / n[0] / n[1]};
    if (at[0] + 1 == n[0] || (at[1] + 1 == n[1] && dimension > 1) ||
        (at[2] + 1 == n[2] && dimension > 2))
      continue;
    FileElement &cell = mesh.elements.emplace_back(FileElement{&shape, node + 1, {}, {}});
    for (unsigned int corner = 0; corner < shape.n_corners; ++corner) {
      const Position &step = shape.nodes[corner];
      cell.nodes.push_back(node_index(node + step[0] + n[0] * (step[1] + n[1] * step[2])));
    }
  }
  double size = 0;
  for (const Position &node : mesh.nodes)
    size = std::max(size, length_of(difference(node, mesh.nodes[0])));
  merge_coinciding_nodes(mesh, 1e-12 * size);
}

void read_element_zone(Scanner &in, const Header &header, unsigned int dimension, FileMesh &mesh) {
  static const std::map<std::string, ElementType> types{{"lineseg", ShapeKind::line},
                                                        {"triangle", ShapeKind::triangle},
                                                        {"quadrilateral", ShapeKind::quadrilateral},
                                                        {"tetrahedron", ShapeKind::tetrahedron},
                                                        {"brick", ShapeKind::hexahedron}};
  const std::string name = header.word("et", "zonetype");
  const auto type =
      types.find(name.empty() ? "quadrilateral" : name.substr(name[0] == 'f' ? 2 : 0));
  if (type == types.end())
    refuse_mesh_file("the zone type ", excerpt(name), " is not supported");
  read_nodes(in, header, header.count("n", "nodes"), dimension, mesh);
  // Gridgen gives the number of elements as I or J.
  const std::uint64_t given = header.count("e", "elements");
  const std::uint64_t count = given > 0 ? given : std::max(header.count("i"), header.count("j"));
  for (std::uint64_t index = 1; index <= count; ++index)
    mesh.elements.push_back(
        type->second.element(index, {}, [&] { return node_index(in.integer() - 1.); }));
}

} // namespace

FileMesh read_tecplot(const MeshFile &file) {
  if (file.bytes.substr(0, 5) == "#!TDV")
    refuse_mesh_file("binary Tecplot files are not read; save the mesh as text");
  std::string text = text_of(file);
  std::replace(text.begin(), text.end(), ',', ' ');
  Scanner in(text, '#');
  const Header header(in);
  for (const std::string &location : header.list("varlocation"))
    if (location.find("cellcentered") != std::string::npos)
      refuse_mesh_file("VARLOCATION = CELLCENTERED is not supported; save the mesh without data");
  FileMesh mesh;
  if (header.word("f", "zonetype").substr(0, 2) == "fe" || !header.word("et").empty())
    read_element_zone(in, header, file.dimension, mesh);
  else
    read_ordered_zone(in, header, file.dimension, mesh);
  if (!in.peek().empty())
    in.refuse("only one ZONE is supported, and " + excerpt(in.peek()) + " follows the first");
  return mesh;
}

} // namespace splinewave::internal
