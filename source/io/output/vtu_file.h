#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace splinewave::internal {

/// Cells of one type with values at their points: one rank's part of a snapshot.
struct VtuPiece {
  static constexpr std::array<const char *, 5> field_names = {"value", "velocity", "wave_speed",
                                                              "density", "damping"};

  /// x, y and z of each point. Map coordinates need double precision.
  std::vector<double> points;
  std::uint8_t cell_type = 0;
  unsigned int points_of_cell = 0;
  std::vector<std::int32_t> connectivity;
  std::array<std::vector<float>, field_names.size()> fields;
};

/// A VTU file is its start, the texts of any number of pieces, and its end. Each array is
/// compressed by zlib, and in Base64.
std::string vtu_start(double time);
std::string vtu_text(const VtuPiece &piece);
constexpr const char *vtu_end = "</UnstructuredGrid>\n</VTKFile>\n";

} // namespace splinewave::internal
