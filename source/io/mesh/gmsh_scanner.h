#pragma once

#include "io/mesh/file_mesh.h"

namespace splinewave::internal {

/// Takes the values of a Gmsh file in turn, as text or binary. No call reads past the end.
class GmshScanner {
public:
  explicit GmshScanner(std::string_view bytes) : bytes(bytes) {}

  /// Moves into the next section and returns its name without "$", or "" at the end of the file.
  std::string begin_section();
  void end_section();
  void skip_section();

  /// Reads the integer 1 that tells the byte order. From here on, values are binary.
  void begin_binary(unsigned int bytes_of_size);
  bool is_binary() const { return binary; }

  /// What the format calls an int, a size_t and a double.
  std::int64_t integer();
  std::uint64_t size();
  double real();

  /// These are text in binary files too.
  std::string_view word();
  std::int64_t text_integer();
  std::uint64_t text_size();
  std::string_view rest_of_line();

  /// Throws an InputError that tells the section and the line.
  [[noreturn]] void refuse(const std::string &cause) const;

private:
  [[noreturn]] void refuse_truncated() const;
  void skip_space();
  template <typename Number>
  Number parse(const char *expected);
  template <typename Number>
  Number decode();

  std::string_view bytes;
  std::size_t position = 0;
  std::string section;
  bool binary = false;
  bool swapped = false;
  unsigned int size_bytes = 8;
};

} // namespace splinewave::internal
