#pragma once

#include "io/mesh/file_mesh.h"

#include <filesystem>
#include <optional>

namespace splinewave::internal {

class FilePart;

/// A mesh file, and what its reader must know besides.
struct MeshFile {
  std::filesystem::path path;
  std::string_view bytes;
  unsigned int dimension = 2;
  /// The cell data of a VTK file that hold its ids. If it is empty, their name decides.
  std::string id_array = {};
  /// Bounds what compression, includes and instances may make of a small file.
  double most_bytes = 1e9;
};

/// Chooses the reader by the content, or else by the suffix. It gives nothing for a file that
/// only deal.II reads.
std::optional<FileMesh> read_mesh_file(const MeshFile &file);

/// The further files that make up a mesh, if `path` is not empty.
std::vector<std::filesystem::path> included_mesh_files(const std::filesystem::path &path);

// No count in a file sizes an allocation before its data are seen: a false one ends at the end of
// the file. Time and memory are proportional to the file, once it is unpacked.
FileMesh read_gmsh(const MeshFile &file);
/// This rank's share of the elements, without their nodes, which it leaves to `part`. In a text
/// file each entry must have a line of its own, as Gmsh writes them.
FileMesh read_gmsh_part(FilePart &part);
FileMesh read_abaqus(const MeshFile &file);
FileMesh read_legacy_vtk(const MeshFile &file);
FileMesh read_vtu(const MeshFile &file);
FileMesh read_medit(const MeshFile &file);
FileMesh read_unv(const MeshFile &file);
FileMesh read_comsol(const MeshFile &file);
FileMesh read_tecplot(const MeshFile &file);
FileMesh read_ucd(const MeshFile &file);
FileMesh read_xda(const MeshFile &file);
FileMesh read_obj(const MeshFile &file);
FileMesh read_off(const MeshFile &file);
FileMesh read_ply(const MeshFile &file);

/// The content of a file that is all text, as decode_text() gives it.
std::string text_of(const MeshFile &file);

/// The start of a file as text, in any encoding, and with spaces for what is not ASCII.
std::string head_of(std::string_view bytes);

} // namespace splinewave::internal
