#pragma once

#include <splinewave/error.h>

#include <cstdlib>
#include <filesystem>

namespace splinewave::benchmark {

class TemporaryFolder {
public:
  TemporaryFolder() {
    std::string name = std::filesystem::temp_directory_path() / "splinewave-benchmark-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr)
      throw RunError("no temporary folder can be made");
    path = name;
  }
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path path;
};

} // namespace splinewave::benchmark
