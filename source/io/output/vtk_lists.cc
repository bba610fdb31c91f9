#include "io/output/vtk_lists.h"

#include "base/message.h"
#include "io/output/vtu_file.h"
#include "io/text/numbers.h"

namespace splinewave::internal {
namespace {

std::string vtk_file(const std::string &type, const std::string &attributes,
                     const std::string &content) {
  return message("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                 "\" version=\"0.1\" byte_order=\"LittleEndian\">\n  <", type, attributes, ">\n",
                 content, "  </", type, ">\n</VTKFile>\n");
}

} // namespace

std::string list_of_pieces(const std::string &file) {
  std::string content = "    <PPointData Scalars=\"value\">\n";
  for (const char *name : VtuPiece::field_names)
    content += message("      <PDataArray type=\"Float32\" Name=\"", name, "\"/>\n");
  content += "    </PPointData>\n    <PPoints>\n"
             "      <PDataArray type=\"Float64\" NumberOfComponents=\"3\"/>\n    </PPoints>\n";
  content += message("    <Piece Source=\"", file, "\"/>\n");
  return vtk_file("PUnstructuredGrid", " GhostLevel=\"0\"", content);
}

std::string list_of_snapshots(const std::vector<std::pair<double, std::string>> &snapshots) {
  std::string content;
  for (const auto &[time, file] : snapshots)
    content += message("    <DataSet timestep=\"", number_text(time),
                       "\" group=\"\" part=\"0\" file=\"", file, "\"/>\n");
  return vtk_file("Collection", "", content);
}

} // namespace splinewave::internal
