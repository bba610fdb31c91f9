#pragma once

#include <random>
#include <string>
#include <string_view>

/**
 * What must hold for any bytes at all, for the fuzzers and the property tests. Each function
 * returns whether its reader took the bytes. It throws if the reader fails in another way than with
 * an InputError, or returns something that breaks its contract.
 */
namespace splinewave::testing {

bool check_text(std::string_view bytes);
bool check_parameters(std::string_view bytes);
bool check_formula(std::string_view bytes);
bool check_table(std::string_view bytes);
bool check_wav(std::string_view bytes);
bool check_grid(std::string_view bytes);
bool check_segy(std::string_view bytes);
bool check_mesh_file(std::string_view bytes, const std::string &suffix);
/// With the suffix in the environment's SPLINEWAVE_SUFFIX.
bool check_mesh(std::string_view bytes);

/// The bytes after one to three random edits.
std::string mutated(std::string bytes, std::mt19937 &random);

} // namespace splinewave::testing
