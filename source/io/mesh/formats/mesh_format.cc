#include "base/machine_memory.h"
#include "io/mesh/formats/abaqus_deck.h"
#include "io/mesh/formats/deal_ii_conventions.h"
#include "io/mesh/formats/formats.h"
#include "io/mesh/mesh_limits.h"
#include "io/text/input_file.h"
#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <algorithm>

namespace splinewave::internal {
namespace {

struct Format {
  FileMesh (*read)(const MeshFile &);
  std::vector<std::string> suffixes;
  /// What a file of no other format begins with, in lower case.
  std::vector<std::string> openings;
  std::optional<DealIIFrame> frame;
};

const std::vector<Format> &formats() {
  using Frame = DealIIFrame;
  static const std::vector<Format> table{
      {read_gmsh, {".msh", ".msh2", ".msh4"}, {"$meshformat", "$comments"}, {}},
      {read_abaqus, {}, {"*"}, Frame::ucd},
      {read_legacy_vtk, {".vtk"}, {"# vtk"}, Frame::plain},
      {read_vtu, {".vtu"}, {"<?xml", "<vtkfile"}, Frame::plain},
      {read_medit, {".mesh", ".meshb", ".dbmesh"}, {"meshversionformatted"}, {}},
      {read_unv, {".unv"}, {}, Frame::unv},
      {read_comsol, {".mphtxt"}, {}, Frame::plain},
      {read_tecplot, {".dat", ".plt", ".tec", ".tecplot"}, {}, Frame::plain},
      {read_ucd, {".inp", ".ucd", ".avs"}, {}, Frame::ucd},
      {read_xda, {".xda"}, {}, Frame::plain},
      {read_obj, {".obj"}, {}, Frame::plain},
      {read_off, {".off"}, {}, Frame::plain},
      {read_ply, {".ply"}, {}, Frame::plain}};
  return table;
}

const Format &format_of(const std::string &suffix, std::string_view bytes) {
  const std::string head = lower_case(trimmed(head_of(bytes)));
  for (const Format &format : formats())
    for (const std::string &opening : format.openings)
      if (head.rfind(opening, 0) == 0)
        return format;
  if (suffix == ".geo")
    refuse_mesh_file("this is a Gmsh script, not a mesh; make the mesh with gmsh first");
  if (head.rfind("mfem ", 0) == 0)
    refuse_mesh_file("MFEM's own format is not read; save the mesh as VTK or VTU");
  std::vector<std::string> known;
  for (const Format &format : formats()) {
    if (std::count(format.suffixes.begin(), format.suffixes.end(), suffix) > 0)
      return format;
    known.insert(known.end(), format.suffixes.begin(), format.suffixes.end());
  }
  refuse_mesh_file("the format is unknown; the name must end in ", joined(known, ", "));
}

} // namespace

std::string text_of(const MeshFile &file) {
  return decode_text(file.bytes, "Mesh/File");
}

std::string head_of(std::string_view bytes) {
  std::string head;
  for (const unsigned char byte : bytes.substr(0, 4096))
    if (byte != 0)
      head += byte < 0x80 ? byte : ' ';
  return head;
}

std::vector<std::filesystem::path> included_mesh_files(const std::filesystem::path &path) {
  try {
    if (path.empty() || trimmed(head_of(InputFile(path).read(0, 4096))).substr(0, 1) != "*")
      return {};
    const std::string bytes = read_whole_file(path, mesh_limits::file_bytes);
    return AbaqusDeck({path, bytes, 3, "", unused_bytes()}).included;
  } catch (const InputError &) {
    return {}; // Reading the mesh refuses it.
  }
}

std::optional<FileMesh> read_mesh_file(const MeshFile &file) {
  const std::string suffix = lower_case(file.path.extension().string());
  if (suffix == ".e" || suffix == ".exo")
    return std::nullopt;
  const Format &format = format_of(suffix, file.bytes);
  if (!file.id_array.empty() && format.read != read_legacy_vtk && format.read != read_vtu)
    throw InputError("Mesh/Id array", "only VTK and VTU files have arrays of cell data");
  FileMesh mesh = format.read(file);
  check_nodes_exist(mesh);
  // The boundary ids of such a file are in deal.II's own archive, which trusts its dimension.
  if (format.read == read_vtu && file.bytes.find("<dealiiData") != std::string_view::npos) {
    check_dimension(mesh, file.dimension);
    return std::nullopt;
  }
  if (format.frame)
    follow_deal_ii(mesh, *format.frame, file.dimension);
  return mesh;
}

} // namespace splinewave::internal
