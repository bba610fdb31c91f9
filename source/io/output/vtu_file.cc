#include "io/output/vtu_file.h"

#include "base/message.h"
#include "io/text/numbers.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <zlib.h>

#include <algorithm>
#include <new>

namespace splinewave::internal {
namespace {

template <typename Number>
std::string_view bytes_of(const std::vector<Number> &numbers) {
  return {reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(Number)};
}

void append_base64(std::string &text, std::string_view bytes) {
  using namespace boost::archive::iterators;
  using Digits = base64_from_binary<transform_width<const char *, 6, 8>>;
  text.append(Digits(bytes.data()), Digits(bytes.data() + bytes.size()));
  text.append((3 - bytes.size() % 3) % 3, '=');
}

/// The header has the number of blocks, the plain size of a block and of the last one, and the
/// packed size of each.
void append_array(std::string &text, const std::string &attributes, std::string_view bytes) {
  constexpr std::uint32_t block_size = 1U << 24U;
  std::vector<std::uint32_t> header = {0, block_size, 0};
  std::string packed;
  for (; !bytes.empty(); bytes.remove_prefix(header[2])) {
    header[2] = std::min<std::size_t>(block_size, bytes.size());
    const std::size_t start = packed.size();
    uLongf size = compressBound(header[2]);
    packed.resize(start + size);
    if (compress2(reinterpret_cast<Bytef *>(&packed[start]), &size,
                  reinterpret_cast<const Bytef *>(bytes.data()), header[2], Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc();
    packed.resize(start + size);
    header.push_back(size);
    ++header[0];
  }
  // Readers allocate a whole block.
  header[1] = header[0] == 1 ? header[2] : block_size;
  text += "<DataArray " + attributes + " format=\"binary\">\n";
  append_base64(text, bytes_of(header));
  append_base64(text, packed);
  text += "\n</DataArray>\n";
}

} // namespace

std::string vtu_start(double time) {
  return message(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" ",
      "compressor=\"vtkZLibDataCompressor\" byte_order=\"LittleEndian\">\n<UnstructuredGrid>\n",
      "<FieldData>\n<DataArray type=\"Float64\" Name=\"TIME\" NumberOfTuples=\"1\" "
      "format=\"ascii\">",
      number_text(time), "</DataArray>\n</FieldData>\n");
}

std::string vtu_text(const VtuPiece &piece) {
  const std::size_t n_cells = piece.connectivity.size() / piece.points_of_cell;
  std::string text = message("<Piece NumberOfPoints=\"", piece.points.size() / 3,
                             "\" NumberOfCells=\"", n_cells, "\">\n<Points>\n");
  append_array(text, R"(type="Float64" NumberOfComponents="3")", bytes_of(piece.points));
  text += "</Points>\n<Cells>\n";
  append_array(text, R"(type="Int32" Name="connectivity")", bytes_of(piece.connectivity));
  std::vector<std::int32_t> ends(n_cells);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    ends[cell] = (cell + 1) * piece.points_of_cell;
  append_array(text, R"(type="Int32" Name="offsets")", bytes_of(ends));
  append_array(text, R"(type="UInt8" Name="types")", std::string(n_cells, piece.cell_type));
  text += "</Cells>\n<PointData Scalars=\"value\">\n";
  for (std::size_t field = 0; field < piece.fields.size(); ++field)
    append_array(text, message(R"(type="Float32" Name=")", VtuPiece::field_names[field], "\""),
                 bytes_of(piece.fields[field]));
  text += "</PointData>\n</Piece>\n";
  return text;
}

} // namespace splinewave::internal
