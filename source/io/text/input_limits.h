#pragma once

#include <cstddef>
#include <cstdint>

/// The bounds on input, as doc/limits.md lists them.
namespace splinewave::internal::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

/// Of a parameter file together with all that it includes.
constexpr std::size_t parameter_file_bytes = 16 * mebibyte;
constexpr unsigned int included_files = 100;
constexpr unsigned int subsections = 1000;
constexpr std::size_t signal_file_bytes = 64 * mebibyte;
constexpr std::size_t signal_values = 5'000'000;
constexpr std::size_t signal_title_rows = 1000;
constexpr std::size_t impedance_file_bytes = 4 * mebibyte;
constexpr std::size_t walls = 200;
constexpr std::uint64_t grid_values = 4'000'000'000;

constexpr std::size_t formula_length = 10'000;
/// Of all formulas in one entry. Compiled, they take many times the memory of their text.
constexpr std::size_t formula_list_length = 1'000'000;
constexpr std::size_t formula_nesting = 100;
constexpr std::size_t constants = 1000;
/// Of boundaries or materials in one entry.
constexpr std::size_t names = 10'000;

constexpr unsigned int space_degree = 8;
constexpr unsigned int refinements = 24;
constexpr unsigned int time_elements = 10'000'000;
constexpr std::size_t breakpoints = 1'000'000;
constexpr unsigned int iterations = 100'000;

constexpr std::size_t receivers = 1'000'000;
/// Receivers times separate shots.
constexpr std::size_t traces = 10'000'000;
constexpr std::size_t point_sources = 10'000;
constexpr unsigned int receiver_samples = 100'000'000;
/// Traces times samples.
constexpr std::uint64_t trace_values = 10'000'000'000;
/// Of samples, and of microseconds between them.
constexpr unsigned int segy_count = 32'767;
constexpr std::size_t wav_channels = 1024;
constexpr unsigned int snapshots = 100'000;

} // namespace splinewave::internal::limits
