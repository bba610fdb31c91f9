#pragma once

#include <string_view>

namespace splinewave::internal {

/// How a file stores one number.
struct ValueType {
  std::size_t size = 0;
  double (*decode)(const char *) = nullptr;
};

/// The type that NumPy describes as "<f4", say. Its size is 0 if it is no real number.
ValueType value_type(std::string_view description);

} // namespace splinewave::internal
