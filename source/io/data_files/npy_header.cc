#include "io/data_files/npy_header.h"

#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <map>

namespace splinewave::internal {
namespace {

/// The entries of a Python dictionary, as text.
std::map<std::string_view, std::string_view> parse_dictionary(std::string_view text,
                                                              const std::string &name) {
  std::map<std::string_view, std::string_view> entries;
  text = trimmed(text);
  if (text.size() >= 2 && text.front() == '{' && text.back() == '}')
    for (const std::string_view item : split_list(text.substr(1, text.size() - 2), ",", 1000, name))
      if (const std::size_t colon = item.find(':'); colon != std::string_view::npos)
        entries[unquoted(item.substr(0, colon))] = unquoted(item.substr(colon + 1));
  return entries;
}

} // namespace

std::string npy_start(const std::vector<std::uint64_t> &shape, bool fortran_order) {
  std::string header = std::string("{'descr': '<f8', 'fortran_order': ") +
                       (fortran_order ? "True" : "False") + ", 'shape': (";
  for (std::size_t i = 0; i < shape.size(); ++i)
    header += (i > 0 ? ", " : "") + std::to_string(shape[i]);
  header += shape.size() == 1 ? ",), }" : "), }";
  header.resize(117, ' '); // With the ten bytes before it and its line end, the header has 128.
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + "\n";
}

bool starts_like_npy(std::string_view bytes) {
  return bytes.substr(0, 6) == "\x93NUMPY";
}

NpyHeader parse_npy_header(std::string_view bytes, const std::string &name) {
  if (!starts_like_npy(bytes) || bytes.size() < 12)
    throw InputError(name, "this is not a .npy file; write one with numpy.save");
  if (bytes[6] < 1 || bytes[6] > 3)
    throw InputError(name, "only versions 1 to 3 of the .npy format are known");
  const ValueType length = value_type(bytes[6] == 1 ? "<u2" : "<u4");
  const std::size_t start = 8 + length.size;
  NpyHeader header;
  header.size = start + static_cast<std::size_t>(length.decode(&bytes[8]));
  if (header.size > bytes.size())
    throw InputError(name, "the .npy header is cut off or too long");

  auto entries = parse_dictionary(bytes.substr(start, header.size - start), name);
  const std::string_view order = entries["fortran_order"], shape = entries["shape"];
  if ((order != "True" && order != "False") || shape.size() < 2 || shape.front() != '(' ||
      shape.back() != ')')
    throw InputError(name, "the .npy header is damaged");
  header.fortran_order = order == "True";
  header.type = value_type(entries["descr"]);
  if (header.type.size == 0)
    throw InputError(name, "the array has the type " + excerpt(entries["descr"]) +
                               "; save it as float32, float64 or integers");
  for (std::string_view count : split_list(shape.substr(1, shape.size() - 2), ",", 64, name)) {
    count.remove_suffix(count.back() == 'L'); // Python 2 marks long integers.
    header.shape.push_back(parse_whole_number(count, 0, limits::grid_values, name));
  }
  return header;
}

} // namespace splinewave::internal
