#pragma once

#include "io/parameters/settings.h"

#include <filesystem>
#include <string>

namespace splinewave::internal {

/// The absolute path that a setting names. It may be a file:// address with %XX for any byte.
std::filesystem::path named_path(const Setting &setting, const std::string &entry);

/// A text that names the same absolute path in any parameter file. It has none of `reserved`.
std::string path_text(const std::filesystem::path &path, std::string_view reserved = {});

} // namespace splinewave::internal
