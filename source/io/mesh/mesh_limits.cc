#include "io/mesh/mesh_limits.h"

#include "io/mesh/file_mesh.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace splinewave::internal {
namespace {

/// The peak memory of a cell of a deal.II triangulation in 1D, 2D and 3D, as measured.
constexpr std::array<double, 3> bytes_of_coarse_cell{300, 1000, 2400};
constexpr std::array<double, 3> bytes_of_refined_cell{220, 450, 700};
/// What even the smallest solve needs, so that a mesh that only just fits is not built in vain.
constexpr double bytes_of_unknown = 200;
using mesh_limits::bytes_of_file_byte;

std::string gigabytes(double bytes) {
  return message(std::setprecision(3), bytes / 1e9, " GB");
}

} // namespace

void MeshBudget::check_file(std::uint64_t file_bytes) const {
  if (file_bytes > mesh_limits::file_bytes)
    refuse_mesh_file(
        "the file has ", gigabytes(file_bytes), ", and the limit is ",
        gigabytes(mesh_limits::file_bytes),
        "; use a coarser mesh and Refinements, or Gmsh's format, which is read in parts");
  if (bytes_of_file_byte * file_bytes > most_bytes)
    refuse_mesh_file("reading the file needs about ", gigabytes(bytes_of_file_byte * file_bytes),
                     " of memory on one rank, which has ", gigabytes(most_bytes));
}

void MeshBudget::check_cells(const std::string &entry, double coarse_cells, double cells,
                             bool distributed) const {
  const std::string size =
      message("the mesh would have about ", std::setprecision(3), cells, " cells");
  if (!(cells <= most_cells))
    throw InputError(entry, message(size, ", and the limit is ", std::setprecision(3), most_cells));
  const bool simplices = !distributed && dimension > 1;
  const unsigned int used = simplices ? std::min(degree, mesh_limits::simplex_degree) : degree;
  // dimension! simplices fill a cube.
  const double unknowns =
      cells * std::pow(used, dimension) / (simplices ? std::tgamma(dimension + 1) : 1);
  if (unknowns > most_unknowns)
    throw InputError(entry, message(size, ", whose unknowns at degree ", used, " are more than ",
                                    "the indices of this deal.II can number"));
  const double refined = cells > coarse_cells ? cells / (distributed || in_parts ? ranks : 1) : 0;
  const double bytes = coarse_cells / (in_parts ? ranks : 1) * bytes_of_coarse_cell[dimension - 1] +
                       refined * bytes_of_refined_cell[dimension - 1] +
                       unknowns / ranks * bytes_of_unknown;
  if (bytes > most_bytes)
    throw InputError(entry,
                     message(size, ", which at degree ", used, " need at least ", gigabytes(bytes),
                             " of memory on each rank; a rank has ", gigabytes(most_bytes)));
}

void MeshBudget::check_coarse_cells(const std::string &entry, double coarse_cells,
                                    unsigned int refinements, bool distributed) const {
  check_cells(entry, coarse_cells, coarse_cells, distributed);
  check_cells("Mesh/Refinements", coarse_cells, std::ldexp(coarse_cells, dimension * refinements),
              distributed);
}

} // namespace splinewave::internal
