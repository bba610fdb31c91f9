// The format is that of the VTK user's guide, "XML file formats".
#include "io/mesh/formats/vtk_grid.h"
#include "io/mesh/formats/vtu_arrays.h"
#include "io/text/text_tools.h"

namespace splinewave::internal {
namespace {

VtkGrid read_piece(const pugi::xml_node &piece, VtuArrays &arrays) {
  const auto checked = [&](const pugi::xml_node &array, const char *name, double count) {
    std::vector<double> values = arrays.values(array);
    if (values.size() != count)
      refuse_mesh_file("the file is truncated or damaged: the array ", name, " has ", values.size(),
                       " values, not ", count);
    return values;
  };
  const auto of_cells = [&](const char *name, double count) {
    return checked(piece.child("Cells").find_child_by_attribute("DataArray", "Name", name), name,
                   count);
  };
  VtkGrid grid;
  const double n_cells = piece.attribute("NumberOfCells").as_ullong();
  if (n_cells == 0)
    return grid;
  grid.points = checked(piece.child("Points").child("DataArray"), "of points",
                        3. * piece.attribute("NumberOfPoints").as_ullong());
  grid.types = of_cells("types", n_cells);
  grid.ends = of_cells("offsets", n_cells);
  grid.connectivity = of_cells("connectivity", grid.ends.back());
  for (const pugi::xml_node &array : piece.child("CellData").children("DataArray"))
    if (array.attribute("NumberOfComponents").as_int(1) <= 1)
      grid.arrays.push_back(
          {array.attribute("Name").value(),
           std::string_view(array.attribute("type").value()).find("Int") != std::string_view::npos,
           [&arrays, array] { return arrays.values(array); }});
  return grid;
}

} // namespace

FileMesh read_vtu(const MeshFile &file) {
  constexpr double bytes_of_value = 32;
  VtuArrays arrays(file.bytes, file.most_bytes / bytes_of_value);
  if (const std::string_view type = arrays.root().attribute("type").value();
      type != "UnstructuredGrid")
    refuse_mesh_file(arrays.root().empty() ? "this XML is no VTK file"
                                           : "the VTK file has the type " + excerpt(type),
                     "; save the mesh as one UnstructuredGrid (.vtu)");
  std::vector<VtkGrid> pieces;
  for (const pugi::xml_node &piece : arrays.root().child("UnstructuredGrid").children("Piece"))
    pieces.push_back(read_piece(piece, arrays));
  return to_file_mesh(pieces, file);
}

} // namespace splinewave::internal
