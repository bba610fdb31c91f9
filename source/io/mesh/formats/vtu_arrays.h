#pragma once

#include "io/data_files/value_type.h"

#include <pugixml.hpp>

#include <string>
#include <vector>

namespace splinewave::internal {

/**
 * The XML of a VTU file, and the numbers of its DataArrays.
 *
 * An array is text, or binary in Base64, or lies at an offset in the appended data, raw or in
 * Base64. Binary data start with their length in bytes. Compressed ones start instead with the
 * number of blocks, the plain size of a block and of the last one, and the packed size of each.
 */
class VtuArrays {
public:
  /// `bytes` must outlive it. All arrays together may unpack to `most_values`.
  VtuArrays(std::string_view bytes, double most_values);

  pugi::xml_node root() const { return document.child("VTKFile"); }
  std::vector<double> values(const pugi::xml_node &array);

private:
  class Bytes;

  ValueType type_called(std::string_view name) const;
  std::string unpack(Bytes &source, std::size_t value_size);
  void count_values(double count);

  pugi::xml_document document;
  std::string_view appended;
  double values_left;
};

} // namespace splinewave::internal
