#pragma once

#include <filesystem>

namespace splinewave::benchmark {

/// What makes splinewave-benchmark one rank of `ranks`. The folder follows it.
constexpr const char *counting_rank_option = "--as-counting-rank";

/**
 * Runs `case.prm` of the folder until its first checkpoint, resumes it, and writes `counts.json`.
 *
 * For each phase that has the largest rank's memory above that at the start, the messages and bytes
 * that it sent and received, and the bytes that it read and wrote by system calls.
 * Collective on all ranks.
 */
void count_phases(const std::filesystem::path &folder);

} // namespace splinewave::benchmark
