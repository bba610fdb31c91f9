#include "io/parameters/fingerprint.h"

#include "io/mesh/formats/formats.h"
#include "io/text/checksum.h"
#include "io/text/text_tools.h"

#include <map>
#include <set>

namespace splinewave::internal {
namespace {

/// Checkpoints of format 1 lack this line.
constexpr std::string_view includes_line = "the files that Mesh/File includes";

/// These belong to version 1 of the checkpoint format. One name more or less would make every
/// existing checkpoint look like that of another problem.
bool is_listed_at_default(const Declaration &entry) {
  static const std::set<std::string> grid = {"Shape", "Origin", "Fastest axis", "Scale"};
  static const std::map<std::string, std::set<std::string>> keys = {
      {"", {"Dimension"}},
      {"Mesh", {"Generator", "Arguments", "Refinements", "Local refinements"}},
      {"Space", {"Element", "Degree", "Mass"}},
      {"Time", {"Final time", "Elements", "Degree", "Regularity", "Weight", "Elements per slab"}},
      {"Problem",
       {"Equation", "Wave speed", "Density", "Damping", "Source", "Initial value",
        "Initial velocity"}},
      {"Wave speed grid", grid},
      {"Density grid", grid},
      {"Point sources", {"Locations"}},
      {"Boundary", {"Dirichlet value", "Neumann", "Neumann value", "Absorbing", "Absorbing layer"}},
      {"Solver", {"Preconditioner", "Tolerance"}},
      {"Output", {"Receivers", "Receiver samples", "Snapshots"}}};
  const auto found = keys.find(entry.section());
  return found != keys.end() && found->second.count(entry.key()) != 0;
}

std::string file_checksum(const std::filesystem::path &path, const std::string &entry,
                          MPI_Comm communicator) {
  try {
    std::uint64_t size = 0;
    collectively(communicator, [&] { size = InputFile(path).size(); });
    return hexadecimal(Checksum<Crc64>::of_file(path, size, communicator).value);
  } catch (const InputError &error) {
    throw InputError(entry, error.what());
  }
}

std::map<std::string_view, std::string_view> checksums_by_entry(std::string_view fingerprint) {
  std::map<std::string_view, std::string_view> checksums;
  while (!fingerprint.empty()) {
    const std::string_view line = take_line(fingerprint);
    const std::size_t equals = line.find('=');
    checksums[trimmed(line.substr(0, equals))] = line.substr(equals + 1);
  }
  return checksums;
}

} // namespace

std::string problem_fingerprint(const Parameters &parameters, MPI_Comm communicator) {
  std::string fingerprint;
  for (const auto &[name, value] : parameters.canonical) {
    const Declaration &entry = value.declaration;
    if (entry.free_to_change || (value.is_default && !is_listed_at_default(entry)))
      continue;
    fingerprint.append(name).append(" = ");
    fingerprint.append(entry.names_file ? file_checksum(value.text, name, communicator)
                                        : TextChecksum().add(value.text).text());
    fingerprint.append("\n");
  }
  // With an Accuracy, setting an entry to its default changes the run.
  if (parameters.accuracy > 0)
    fingerprint += "the entries that Accuracy chooses = " +
                   TextChecksum().add(joined(parameters.fixed_entries(), ",")).text() + "\n";
  on_first_rank(communicator, [&] {
    TextChecksum of_includes;
    const auto included = included_mesh_files(parameters.mesh.file);
    for (const std::filesystem::path &file : included)
      of_includes.add(file_checksum(file, "Mesh/File", MPI_COMM_SELF));
    if (!included.empty())
      fingerprint.append(includes_line).append(" = ").append(of_includes.text()).append("\n");
  });
  return text_of_rank(communicator, 0, fingerprint);
}

std::vector<std::string> changed_entries(std::string_view before, std::string_view now) {
  auto old_checksums = checksums_by_entry(before), new_checksums = checksums_by_entry(now);
  std::set<std::string> changed;
  for (const auto &[entry, checksum] : old_checksums)
    if (new_checksums[entry] != checksum)
      changed.emplace(entry);
  for (const auto &[entry, checksum] : new_checksums)
    if (old_checksums.count(entry) == 0 && entry != includes_line)
      changed.emplace(entry);
  return {changed.begin(), changed.end()};
}

} // namespace splinewave::internal
