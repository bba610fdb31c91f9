#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace splinewave::internal {

/**
 * Text as UTF-8, with "\n" for every line end, a plain space or minus for their Unicode kin, and
 * no byte-order marks or other invisible characters.
 *
 * Takes UTF-8, UTF-16 and UTF-32, with or without a mark. Bytes that are none of these are read as
 * Windows-1252. Binary or blank content throws an InputError whose entry is `name`.
 */
std::string decode_text(std::string_view bytes, const std::string &name);

/// The content of an InputFile of at most `max_bytes`, as it is or decoded.
std::string read_whole_file(const std::filesystem::path &file, std::size_t max_bytes);
std::string read_text_file(const std::filesystem::path &file, std::size_t max_bytes);

} // namespace splinewave::internal
