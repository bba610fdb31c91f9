// The format is that of the VTK user's guide, "Simple legacy formats", in the versions up to 5.1.
#include "io/mesh/formats/scanner.h"
#include "io/mesh/formats/vtk_grid.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {
namespace {

/// Binary values are big-endian.
ValueType type_called(const std::string &name) {
  static const std::map<std::string, const char *> types{
      {"float", ">f4"},          {"double", ">f8"},        {"char", ">i1"},
      {"signed_char", ">i1"},    {"unsigned_char", ">u1"}, {"short", ">i2"},
      {"unsigned_short", ">u2"}, {"int", ">i4"},           {"unsigned_int", ">u4"},
      {"long", ">i8"},           {"unsigned_long", ">u8"}, {"vtkidtype", ">i4"},
      {"vtktypeint8", ">i1"},    {"vtktypeuint8", ">u1"},  {"vtktypeint16", ">i2"},
      {"vtktypeuint16", ">u2"},  {"vtktypeint32", ">i4"},  {"vtktypeuint32", ">u4"},
      {"vtktypeint64", ">i8"},   {"vtktypeuint64", ">u8"}};
  const auto found = types.find(name);
  return found == types.end() ? ValueType() : value_type(found->second);
}

class LegacyReader {
public:
  explicit LegacyReader(std::string_view bytes) : in(bytes) {}

  VtkGrid read() {
    read_header();
    while (!in.peek().empty()) {
      in.section.clear();
      const std::string_view keyword = in.word();
      in.section = keyword.substr(0, 30);
      if (!read_geometry(lower_case(keyword)) && !read_data(lower_case(keyword))) {
        in.section.clear();
        in.refuse("expected a keyword of an unstructured grid, but found " + excerpt(keyword));
      }
    }
    if (grid.points.empty() || grid.types.empty())
      refuse_mesh_file("the file is truncated or holds no mesh: it lacks POINTS or CELL_TYPES");
    return std::move(grid);
  }

private:
  void read_header() {
    const std::string first = lower_case(in.rest_of_line());
    if (first.find("# vtk datafile version") == std::string::npos)
      refuse_mesh_file("the file does not begin with \"# vtk DataFile Version\"");
    if (const std::string_view version = trimmed(first).substr(trimmed(first).rfind(' ') + 1);
        to_number(version) > 5.1)
      refuse_mesh_file("the VTK version is ", excerpt(version), "; save the mesh as 5.1 or VTU");
    in.rest_of_line();
    const std::string encoding = lower_case(in.word());
    if (encoding != "ascii" && encoding != "binary")
      in.refuse("expected ASCII or BINARY, but found " + excerpt(encoding));
    binary = encoding == "binary";
  }

  void expect(const std::string &keyword) {
    if (const std::string_view found = in.word(); lower_case(found) != lower_case(keyword))
      in.refuse("expected " + keyword + ", but found " + excerpt(found));
  }

  /// They begin on the next line.
  std::vector<double> values(std::uint64_t tuples, std::uint64_t components,
                             std::string_view type_name) {
    const ValueType type = type_called(lower_case(type_name));
    if (type.size == 0)
      in.refuse("the data type " + excerpt(type_name) + " is not supported");
    if (binary)
      in.rest_of_line();
    std::vector<double> result;
    for (; tuples > 0 && components > 0; --tuples)
      for (std::uint64_t i = 0; i < components; ++i)
        result.push_back(binary ? in.value(type) : in.real());
    last_components = std::min<std::uint64_t>(components, result.size());
    return result;
  }

  /// It follows an array, and ends at an empty line. The name of a component may be one too.
  void skip_metadata() {
    if (lower_case(in.peek()) != "metadata")
      return;
    for (std::string line; !(line = lower_case(trimmed(in.rest_of_line()))).empty();)
      for (std::uint64_t i = 0; line == "component_names" && i < last_components; ++i)
        in.rest_of_line();
  }

  bool read_geometry(const std::string &keyword) {
    if (keyword == "dataset") {
      if (const std::string_view kind = in.word(); lower_case(kind) != "unstructured_grid")
        in.refuse("the dataset is " + excerpt(kind) + "; save it as an UNSTRUCTURED_GRID");
    } else if ((keyword == "points" && !grid.points.empty()) ||
               (keyword == "cells" && !grid.ends.empty())) {
      in.refuse("a second mesh begins here");
    } else if (keyword == "points") {
      const std::uint64_t count = in.count();
      grid.points = values(count, 3, in.word());
    } else if (keyword == "cells") {
      read_cells();
    } else if (keyword == "cell_types") {
      grid.types = values(in.count(), 1, "int");
    } else {
      return false;
    }
    skip_metadata();
    return true;
  }

  /// From version 5 on there are offsets. Before it, each cell starts with its number of points.
  void read_cells() {
    const std::uint64_t count = in.count(), size = in.count();
    if (Scanner ahead = in; lower_case(ahead.peek()) == "offsets") {
      expect("OFFSETS");
      grid.ends = values(count, 1, in.word());
      if (grid.ends.empty() || grid.ends.front() != 0)
        in.refuse("the offsets do not start at 0");
      grid.ends.erase(grid.ends.begin());
      skip_metadata();
      expect("CONNECTIVITY");
      grid.connectivity = values(size, 1, in.word());
      return;
    }
    const auto next = [&]() -> std::int64_t {
      return binary ? static_cast<std::int64_t>(in.value(index_type)) : in.integer();
    };
    if (binary)
      in.rest_of_line();
    while (grid.ends.size() < count) {
      for (std::int64_t points = next(); points > 0; --points)
        grid.connectivity.push_back(next());
      grid.ends.push_back(grid.connectivity.size());
    }
  }

  void read_array(std::string_view name, std::uint64_t tuples, std::uint64_t components,
                  std::string_view type) {
    std::vector<double> read = values(tuples, components, type);
    const std::string lower = lower_case(type);
    if (of_cells && components == 1)
      grid.arrays.push_back({std::string(name), lower != "float" && lower != "double",
                             [read = std::move(read)] { return read; }});
  }

  /// In a binary file, the two highest bits of a string's length tell how many bytes that has.
  void skip_strings(std::uint64_t count) {
    last_components = 0;
    for (in.rest_of_line(); count > 0; --count) {
      if (!binary) {
        if (Scanner ahead = in; ahead.at_end_of_line())
          ahead.word(); // Refuses the end of the file.
        in.rest_of_line();
        continue;
      }
      const auto first = static_cast<unsigned char>(in.take(1)[0]);
      std::uint64_t length = first & 0x3FU;
      for (const unsigned char byte : in.take((8U >> (first >> 6U)) - 1))
        length = length << 8U | byte;
      in.take(length);
    }
  }

  void read_field() {
    in.word();
    for (std::uint64_t arrays = in.count(); arrays > 0; --arrays) {
      const std::string_view name = in.word();
      if (name == "NULL_ARRAY")
        continue;
      const std::uint64_t components = in.count(), tuples = in.count();
      if (const std::string_view type = in.word(); type == "string")
        skip_strings(components * tuples);
      else
        read_array(name, tuples, components, type);
      skip_metadata();
    }
  }

  bool read_data(const std::string &keyword) {
    static const std::map<std::string, unsigned int> components{
        {"vectors", 3},  {"normals", 3},    {"tensors", 9},
        {"tensors6", 6}, {"global_ids", 1}, {"pedigree_ids", 1}};
    const char *const colours = binary ? "unsigned_char" : "float";
    if (keyword == "cell_data" || keyword == "point_data") {
      of_cells = keyword == "cell_data";
      n_tuples = in.count();
    } else if (keyword == "field") {
      read_field();
    } else if (keyword == "scalars") {
      const std::string_view name = in.word(), type = in.word();
      const std::uint64_t count = in.at_end_of_line() ? 1 : in.count();
      if (Scanner ahead = in; lower_case(ahead.peek()) == "lookup_table")
        in.skip_words(2);
      read_array(name, n_tuples, count, type);
    } else if (components.count(keyword) > 0) {
      in.word();
      values(n_tuples, components.at(keyword), in.word());
    } else if (keyword == "color_scalars" || keyword == "texture_coordinates") {
      in.word();
      const std::uint64_t count = in.count();
      values(n_tuples, count, keyword == "color_scalars" ? colours : in.word());
    } else if (keyword == "lookup_table") {
      in.word();
      values(in.count(), 4, colours);
    } else {
      return false;
    }
    skip_metadata();
    return true;
  }

  const ValueType index_type = value_type(">i4");
  Scanner in;
  VtkGrid grid;
  bool binary = false;
  bool of_cells = false;
  std::uint64_t n_tuples = 0;
  std::uint64_t last_components = 0;
};

bool is_binary(std::string_view bytes) {
  Scanner in(bytes);
  in.rest_of_line();
  in.rest_of_line();
  return lower_case(in.peek()) == "binary";
}

} // namespace

FileMesh read_legacy_vtk(const MeshFile &file) {
  std::vector<VtkGrid> pieces;
  pieces.push_back(is_binary(file.bytes) ? LegacyReader(file.bytes).read()
                                         : LegacyReader(text_of(file)).read());
  return to_file_mesh(pieces, file);
}

} // namespace splinewave::internal
