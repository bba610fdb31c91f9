#pragma once

#include "io/data_files/value_type.h"
#include "io/mesh/file_mesh.h"

namespace splinewave::internal {

class FilePart;

/// Takes the words and values of a mesh file in turn. No call reads past the end.
class Scanner {
public:
  /// From the character `comment`, unless it is 0, the rest of a line counts as space.
  explicit Scanner(std::string_view bytes, char comment = 0) : bytes(bytes), comment(comment) {}

  /// The next word, or "" at the end of the file.
  std::string_view peek();
  std::string_view word();
  /// Whether the line has no further word.
  bool at_end_of_line();
  std::string_view rest_of_line();

  std::int64_t integer();
  std::uint64_t count();
  /// Fortran's spellings too.
  double real();
  /// `dimension` reals.
  Position point(unsigned int dimension);

  /// Binary data. After the first of these calls, messages tell the byte instead of the line.
  std::string_view take(std::uint64_t size);
  double value(const ValueType &type) { return type.decode(take(type.size).data()); }

  /// Moves to the end of the next `mark`.
  void skip_past(std::string_view mark);
  void skip_words(std::uint64_t number);

  /// With a `part`, these jump over whole lines, and move past the end of a record that must have
  /// filled exactly the line from the offset `start` on.
  void skip_lines(std::uint64_t number);
  void end_record(std::size_t start);
  std::size_t offset() const { return position; }

  /// Throws an InputError that tells the line and the section.
  [[noreturn]] void refuse(const std::string &cause) const;

  /// What is being read, for messages.
  std::string section;
  /// Of the same bytes, or null.
  FilePart *part = nullptr;

private:
  [[noreturn]] void refuse_truncated() const;
  template <typename Number>
  Number parse(const char *expected);

  std::string_view bytes;
  char comment;
  std::size_t position = 0;
  bool binary = false;
};

} // namespace splinewave::internal
