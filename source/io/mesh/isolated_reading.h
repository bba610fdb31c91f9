#pragma once

#include "io/mesh/file_mesh.h"

#include <functional>

namespace splinewave::internal {

/**
 * Runs `read` in a child process with bounded time and memory, and returns its first-order mesh.
 *
 * deal.II's readers trust their files: a truncated or damaged one can crash them or never end.
 * Here that is an InputError, as is one that `read` throws.
 */
FileMesh read_in_isolation(const std::function<FileMesh()> &read, std::size_t file_bytes);

} // namespace splinewave::internal
