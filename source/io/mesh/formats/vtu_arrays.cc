#include "io/mesh/formats/vtu_arrays.h"

#include "io/mesh/formats/scanner.h"
#include "io/text/text_tools.h"

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <limits>

namespace splinewave::internal {
namespace {

[[noreturn]] void refuse_damaged(const std::string &fault) {
  refuse_mesh_file("the file is truncated or damaged: ", fault);
}

/// Returns whether `packed` fills `plain` exactly.
bool unpack_block(std::string_view compressor, std::string_view packed, std::string &plain) {
  const auto *const from = reinterpret_cast<const unsigned char *>(packed.data());
  auto *const to = reinterpret_cast<unsigned char *>(plain.data());
  if (compressor == "vtkZLibDataCompressor") {
    uLongf size = plain.size();
    return uncompress(to, &size, from, packed.size()) == Z_OK && size == plain.size();
  }
  if (compressor == "vtkLZ4DataCompressor")
    return LZ4_decompress_safe(packed.data(), plain.data(), packed.size(), plain.size()) ==
           static_cast<int>(plain.size());
  if (compressor != "vtkLZMADataCompressor")
    refuse_mesh_file("the compressor ", excerpt(compressor), " is not zlib, LZ4 or LZMA");
  std::uint64_t memory = 1U << 28U;
  std::size_t read = 0, written = 0;
  return lzma_stream_buffer_decode(&memory, 0, nullptr, from, &read, packed.size(), to, &written,
                                   plain.size()) == LZMA_OK &&
         written == plain.size();
}

} // namespace

/// Raw bytes, or Base64 in which any group of four may be padded, since writers encode the header
/// of an array with its data or on its own.
class VtuArrays::Bytes {
public:
  Bytes(std::string_view rest, bool encoded) : rest(rest), encoded(encoded) {}

  std::string take(double count) {
    if (!(count >= 0 && count <= decoded.size() + rest.size()))
      refuse_damaged("an array ends early");
    const auto size = static_cast<std::size_t>(count);
    while (encoded && decoded.size() < size)
      decode_group();
    if (!encoded) {
      decoded = rest.substr(0, size);
      rest.remove_prefix(size);
    }
    std::string taken = std::move(decoded);
    decoded = taken.substr(size);
    taken.resize(size);
    return taken;
  }

  double value(const ValueType &type) { return type.decode(take(type.size).data()); }

private:
  void decode_group() {
    static constexpr std::string_view alphabet =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::uint32_t bits = 0;
    int n_bytes = 3;
    for (int digits = 0; digits < 4; rest.remove_prefix(1)) {
      if (rest.empty())
        refuse_damaged("an array ends early");
      if (static_cast<unsigned char>(rest[0]) <= ' ')
        continue;
      const std::size_t digit = rest[0] == '=' ? 0 : alphabet.find(rest[0]);
      if (digit == std::string_view::npos)
        refuse_damaged("an array is not Base64");
      n_bytes -= rest[0] == '=' ? 1 : 0;
      bits = bits << 6U | digit;
      ++digits;
    }
    for (int byte = 0; byte < n_bytes; ++byte)
      decoded += static_cast<char>(bits >> (16 - 8 * byte));
  }

  std::string_view rest;
  bool encoded;
  std::string decoded;
};

VtuArrays::VtuArrays(std::string_view bytes, double most_values) : values_left(most_values) {
  // Raw data are no XML, so the document is closed before them.
  const std::size_t mark = bytes.find('_', bytes.find('>', bytes.find("<AppendedData")));
  std::string closed;
  if (mark != std::string_view::npos) {
    appended = bytes.substr(mark + 1);
    bytes = closed = std::string(bytes.substr(0, mark)) + "</AppendedData></VTKFile>";
  }
  if (const auto result = document.load_buffer(bytes.data(), bytes.size()); !result)
    refuse_damaged(
        message("its XML fails at byte ", result.offset, " (", result.description(), ")"));
}

ValueType VtuArrays::type_called(std::string_view name) const {
  const std::size_t digits = std::min(name.find_first_of("0123456789"), name.size());
  static const std::map<std::string_view, std::string> kinds{
      {"Float", "f"}, {"Int", "i"}, {"UInt", "u"}};
  static const std::map<std::string_view, std::string> sizes{
      {"8", "1"}, {"16", "2"}, {"32", "4"}, {"64", "8"}};
  const auto kind = kinds.find(name.substr(0, digits)), size = sizes.find(name.substr(digits));
  const bool big = root().attribute("byte_order").value() == std::string_view("BigEndian");
  const ValueType type = kind == kinds.end() || size == sizes.end()
                             ? ValueType()
                             : value_type((big ? ">" : "<") + kind->second + size->second);
  if (type.size == 0)
    refuse_mesh_file("the data type ", excerpt(name), " is not supported");
  return type;
}

void VtuArrays::count_values(double count) {
  values_left -= count;
  if (!(count >= 0 && values_left >= 0))
    refuse_mesh_file("its arrays unpack to more than fits into memory");
}

std::string VtuArrays::unpack(Bytes &source, std::size_t value_size) {
  const std::string_view header_name = root().attribute("header_type").as_string("UInt32");
  if (header_name != "UInt32" && header_name != "UInt64")
    refuse_mesh_file("the header type ", excerpt(header_name), " is not UInt32 or UInt64");
  const ValueType header = type_called(header_name);
  const std::string_view compressor = root().attribute("compressor").value();
  if (compressor.empty()) {
    std::string plain = source.take(source.value(header));
    count_values(static_cast<double>(plain.size()) / value_size);
    return plain;
  }
  const double n_blocks = source.value(header), full = source.value(header);
  const double last = source.value(header);
  std::vector<double> packed_sizes;
  while (packed_sizes.size() < n_blocks)
    packed_sizes.push_back(source.value(header));
  std::string plain, block;
  for (std::size_t i = 0; i < packed_sizes.size(); ++i) {
    const double size = i + 1 == packed_sizes.size() && last > 0 ? last : full;
    count_values(size / value_size);
    const std::string packed = source.take(packed_sizes[i]);
    if (std::max(size, packed_sizes[i]) > std::numeric_limits<int>::max())
      refuse_mesh_file("a compressed block has more than 2 GiB");
    block.resize(static_cast<std::size_t>(size));
    if (!block.empty() && !unpack_block(compressor, packed, block))
      refuse_damaged("a compressed array does not unpack");
    plain += block;
  }
  return plain;
}

std::vector<double> VtuArrays::values(const pugi::xml_node &array) {
  const std::string_view format = array.attribute("format").as_string("ascii");
  const std::string name = excerpt(array.attribute("Name").as_string("Points"));
  std::vector<double> result;
  if (format == "ascii") {
    Scanner in(array.child_value());
    in.section = "the array " + name;
    while (!in.peek().empty())
      result.push_back(in.real());
    return result;
  }
  if (format != "binary" && format != "appended")
    refuse_mesh_file("the array ", name, " has the unknown format ", excerpt(format));
  const std::size_t offset = array.attribute("offset").as_ullong();
  const bool is_raw =
      root().child("AppendedData").attribute("encoding").value() == std::string_view("raw");
  Bytes source = format == "binary"
                     ? Bytes(array.child_value(), true)
                     : Bytes(appended.substr(std::min(offset, appended.size())), !is_raw);
  const ValueType type = type_called(array.attribute("type").value());
  const std::string plain = unpack(source, type.size);
  result.resize(plain.size() / type.size);
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = type.decode(&plain[i * type.size]);
  return result;
}

} // namespace splinewave::internal
