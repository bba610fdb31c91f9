#include "io/parameters/file_names.h"

#include "io/text/text_file.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <charconv>

namespace splinewave::internal {
namespace {

constexpr std::string_view address_prefix = "file://";

std::string from_address(std::string_view address, const std::string &entry) {
  std::string name;
  for (std::size_t i = address_prefix.size(); i < address.size(); ++i) {
    unsigned char byte = address[i];
    if (byte == '%') {
      const std::string_view digits = address.substr(i + 1, 2);
      const char *const end = digits.data() + digits.size();
      if (digits.size() != 2 || std::from_chars(digits.data(), end, byte, 16).ptr != end ||
          byte == 0)
        throw InputError(entry, "in " + excerpt(address) + ", % needs two hexadecimal digits");
      i += 2;
    }
    name.push_back(static_cast<char>(byte));
  }
  return name;
}

} // namespace

std::filesystem::path named_path(const Setting &setting, const std::string &entry) {
  std::string name = setting.text;
  if (name.size() > 3 * 4096 + address_prefix.size())
    throw InputError(entry, "the file name is too long");
  std::error_code error;
  if (name.compare(0, address_prefix.size(), address_prefix) == 0)
    name = from_address(name, entry);
  else if (!std::filesystem::exists(setting.folder / name, error))
    std::replace(name.begin(), name.end(), '\\', '/'); // As Windows separates folders.
  const std::filesystem::path path = setting.folder / name;
  // Only the folder is resolved: a link's own extension may tell the format of its content.
  const std::filesystem::path folder = std::filesystem::weakly_canonical(path.parent_path(), error);
  return error ? path : (folder / path.filename()).lexically_normal();
}

std::string path_text(const std::filesystem::path &path, std::string_view reserved) {
  std::string name = path.string();
  const auto is_syntax = [&](unsigned char c) {
    return c < ' ' || c == '#' || c == '\\' ||
           reserved.find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::none_of(name.begin(), name.end(), is_syntax) && trimmed(decode_text(name, name)) == name)
    return name;
  std::string address(address_prefix);
  for (const unsigned char c : name)
    if (is_syntax(c) || c == ' ' || c == '%' || c >= 0x7f)
      address += {'%', "0123456789ABCDEF"[c >> 4], "0123456789ABCDEF"[c & 15]};
    else
      address.push_back(static_cast<char>(c));
  return address;
}

} // namespace splinewave::internal
