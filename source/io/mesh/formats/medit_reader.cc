// The format is that of Marechal's "libMeshb" manual: keywords, each with a count and records.
#include "io/mesh/formats/element_type.h"
#include "io/mesh/formats/formats.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {
namespace {

struct Keyword {
  /// In lower case.
  std::string_view name;
  /// Its number in a binary file.
  int code;
  /// Of the elements that it lists, if it does.
  std::optional<ElementType> type = {};
};

/// Those without elements after the first four describe the surface, and not the cells.
const std::vector<Keyword> &keywords() {
  using Kind = ShapeKind;
  static const std::vector<Keyword> table{
      {"meshversionformatted", 1},
      {"dimension", 3},
      {"vertices", 4},
      {"end", 54},
      {"edges", 5, Kind::line},
      {"triangles", 6, Kind::triangle},
      {"quadrilaterals", 7, Kind::quadrilateral},
      {"quadrangles", -1, Kind::quadrilateral},
      {"tetrahedra", 8, Kind::tetrahedron},
      {"prisms", 9, Kind::prism},
      {"hexahedra", 10, Kind::hexahedron},
      {"hexaedra", -1, Kind::hexahedron},
      {"pyramids", 49, Kind::pyramid},
      {"edgesp2", 25, vtk_layout(Kind::line, 3)},
      {"trianglesp2", 24, vtk_layout(Kind::triangle, 6)},
      {"quadrilateralsq2", 27, vtk_layout(Kind::quadrilateral, 9)},
      {"tetrahedrap2", 30, vtk_layout(Kind::tetrahedron, 10)},
      {"corners", 13},
      {"ridges", 14},
      {"requiredvertices", 15},
      {"requirededges", 16},
      {"requiredtriangles", 17},
      {"requiredquadrilaterals", 18},
      {"requiredtetrahedra", -1},
      {"tangentatedgevertices", 19},
      {"normalatvertices", 20},
      {"normalattrianglevertices", 21},
      {"tangents", 59},
      {"normals", 60},
      {"tangentatvertices", 61},
      {"tangentatedges", -1},
      {"angleofcornerbound", 23},
      {"identifier", -1},
      {"geometry", -1},
      {"subdomainfromgeom", -1},
      {"subdomainfrommesh", -1},
      {"vertexongeometricvertex", 40},
      {"vertexongeometricedge", 41},
      {"edgeongeometricedge", 44}};
  return table;
}

/// A binary file starts with the integer 1 and its version, which sets the sizes of its numbers.
/// Each keyword there is followed by the position of the next.
class MeditReader {
public:
  MeditReader(std::string_view bytes, char byte_order)
      : in(bytes, '#'), size(bytes.size()), start(bytes.data()), binary(byte_order != 0) {
    if (!binary)
      return;
    const auto type = [&](const char *name) { return value_type(byte_order + std::string(name)); };
    code_type = type("i4");
    in.value(code_type);
    const double version = in.value(code_type);
    if (version < 1 || version > 4)
      in.refuse(message("the version is ", version, ", not 1 to 4"));
    real_type = type(version == 1 ? "f4" : "f8");
    position_type = type(version < 3 ? "i4" : "i8");
    integer_type = type(version < 4 ? "i4" : "i8");
  }

  FileMesh read() {
    while (binary || !in.peek().empty()) {
      const Keyword &keyword = next_keyword();
      if (keyword.name == "end")
        return std::move(mesh);
      const double next = binary ? in.value(position_type) : 0;
      if (keyword.type)
        read_elements(*keyword.type);
      else if (keyword.name == "vertices")
        read_vertices();
      else if (keyword.name == "dimension")
        read_dimension();
      else
        skip_to(next);
    }
    mesh.notices.emplace_back("The mesh file lacks its keyword End, so it may be truncated.");
    return std::move(mesh);
  }

private:
  const Keyword &next_keyword() {
    in.section.clear();
    const double code = binary ? in.value(code_type) : 0;
    const std::string word = binary ? message(code) : std::string(in.word());
    for (const Keyword &keyword : keywords())
      if (binary ? code > 0 && keyword.code == code : keyword.name == lower_case(word)) {
        in.section = word;
        return keyword;
      }
    in.refuse(!binary && is_digit(word[0])
                  ? "there are more numbers than the section's cells have; from Gmsh, save as .msh"
                  : "the Medit keyword " + excerpt(word) + " is not supported");
  }

  double integer() { return binary ? in.value(integer_type) : in.integer(); }
  std::uint64_t count() { return binary ? node_index(integer()) : in.count(); }

  void skip_to(double next) {
    if (binary) {
      const double position = in.take(0).data() - start;
      if (next < position || next > size)
        in.refuse("the file is truncated or damaged: the next keyword is not where it says");
      in.take(static_cast<std::uint64_t>(next - position));
    }
    while (!binary && !in.peek().empty() && !is_letter(in.peek()[0]))
      if (in.peek()[0] == '"')
        in.rest_of_line();
      else
        in.word();
  }

  void read_dimension() {
    const double given = binary ? in.value(code_type) : in.integer();
    if (given < 1 || given > 3)
      in.refuse("the dimension is not 1, 2 or 3");
    dimension = static_cast<unsigned int>(given);
  }

  void read_vertices() {
    if (dimension == 0 || !mesh.nodes.empty())
      in.refuse("Vertices must come once, and after Dimension");
    for (std::uint64_t left = count(); left > 0; --left) {
      Position &node = mesh.nodes.emplace_back();
      for (unsigned int axis = 0; axis < dimension; ++axis)
        node[axis] = binary ? in.value(real_type) : in.real();
      binary ? integer() : in.real();
    }
  }

  void read_elements(const ElementType &type) {
    for (std::uint64_t total = count(), index = 1; index <= total; ++index) {
      mesh.elements.push_back(type.element(index, {}, [&] { return node_index(integer() - 1); }));
      mesh.elements.back().groups = groups_of_id(integer());
    }
  }

  Scanner in;
  std::size_t size;
  const char *start;
  bool binary;
  ValueType code_type, position_type, integer_type, real_type;
  unsigned int dimension = 0;
  FileMesh mesh;
};

} // namespace

FileMesh read_medit(const MeshFile &file) {
  using namespace std::string_view_literals;
  if (const std::string_view mark = file.bytes.substr(0, 4);
      mark == "\1\0\0\0"sv || mark == "\0\0\0\1"sv)
    return MeditReader(file.bytes, mark[0] == 1 ? '<' : '>').read();
  return MeditReader(text_of(file), 0).read();
}

} // namespace splinewave::internal
