// The same work for each rank on 1, 8 and 64 of them, counted in memory, messages and bytes.

#include "benchmarks.h"
#include "counting_rank.h"
#include "launcher.h"
#include "temporary_folder.h"

#include "base/message.h"

#include <nlohmann/json.hpp>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <iostream>

namespace splinewave::benchmark {
namespace {

namespace fs = std::filesystem;
using internal::message;

/// Along each edge of a rank's cube.
constexpr unsigned int cells_of_rank = 16;
constexpr unsigned int values_of_rank = 48;
constexpr unsigned int receivers_of_rank = 10;

/// Gmsh's text format 4.1, with unit cubes as cells.
void write_mesh(const fs::path &path, unsigned int cells) {
  const std::size_t n = cells + 1, nodes = n * n * n, elements = std::size_t{cells} * cells * cells;
  std::ofstream file(path);
  file << "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 " << nodes << " 1 " << nodes
       << "\n3 1 0 " << nodes << "\n";
  for (std::size_t i = 0; i < nodes; ++i)
    file << i + 1 << "\n";
  for (std::size_t i = 0; i < nodes; ++i)
    file << i % n << " " << i / n % n << " " << i / n / n << "\n";
  file << "$EndNodes\n$Elements\n1 " << elements << " 1 " << elements << "\n3 1 5 " << elements
       << "\n";
  for (std::size_t i = 0; i < elements; ++i) {
    const std::size_t first = 1 + i % cells + n * (i / cells % cells + n * (i / cells / cells));
    file << i + 1;
    for (const std::size_t lower : {first, first + n * n})
      file << " " << lower << " " << lower + 1 << " " << lower + n + 1 << " " << lower + n;
    file << "\n";
  }
  file << "$EndElements\n";
}

/// A speed that repeats from rank to rank.
void write_model(const fs::path &path, unsigned int n) {
  std::ofstream file(path, std::ios::binary);
  const auto wave = [](std::size_t i) { return std::sin(2 * M_PI * i / values_of_rank); };
  for (std::size_t i = 0; i < std::size_t{n} * n * n; ++i) {
    const float speed = 1 + 0.2 * wave(i % n) * wave(i / n % n) * wave(i / n / n);
    file.write(reinterpret_cast<const char *>(&speed), sizeof speed);
  }
}

void write_case(const fs::path &folder, unsigned int side, const std::string &solver) {
  const unsigned int cells = side * cells_of_rank, values = side * values_of_rank + 1;
  write_mesh(folder / "mesh.msh", cells);
  write_model(folder / "speed.bin", values);
  const auto thrice = [](auto value) { return message(value, ", ", value, ", ", value); };
  std::ofstream(folder / "case.prm")
      << "set Dimension = 3\nset Mesh/File = mesh.msh\nset Mesh/In parts = yes\nset Space/Degree = "
         "2"
      << "\nset Wave speed grid/File = speed.bin\nset Wave speed grid/Shape = " << thrice(values)
      << "\nset Wave speed grid/Spacing = " << thrice(1. * cells_of_rank / values_of_rank)
      << "\nset Problem/Initial value = (sin(pi*x/16)*sin(pi*y/16)*sin(pi*z/16))^6"
      << "\nset Time/Final time = 4\nset Time/Elements = 8\nset Time/Elements per slab = 4"
      << "\nset Boundary/Absorbing = all\nset Boundary/Absorbing layer = 2"
      << "\nset Output/Receivers = grid(" << thrice(2.5) << "; " << thrice(cells - 2.5) << "; "
      << thrice(side * receivers_of_rank)
      << ")\nset Output/Snapshots = 1\nset Solver/Tolerance = 1e-4\n"
      << solver;
}

nlohmann::json counts_on(unsigned int side, const std::string &solver) {
  const TemporaryFolder folder;
  write_case(folder.path, side, solver);
  const pid_t child = ::fork();
  if (child == 0) {
    try {
      setenv("OMPI_MCA_mpi_yield_when_idle", "1", 1);
      become_ranks(side * side * side, {counting_rank_option, folder.path});
    } catch (const std::exception &error) {
      std::cerr << error.what() << std::endl;
      ::_exit(1);
    }
  }
  if (int status = 1; child < 0 || ::waitpid(child, &status, 0) < 0 || status != 0)
    throw RunError(message("the run on ", side * side * side, " ranks failed"));
  auto counts = nlohmann::json::parse(std::ifstream(folder.path / "counts.json"));
  counts.erase("start");
  counts["solve"]["iterations"] =
      nlohmann::json::parse(std::ifstream(folder.path / "out/summary.json")).at("iterations");
  return counts;
}

Case ranks_case(const std::string &name, const std::string &solver) {
  const auto run = [solver](const Options &) {
    // An inner cube of 64 touches 26 others, and one of 8 touches 7.
    constexpr double more_neighbours = 26. / 7;
    const std::array counts = {counts_on(1, solver), counts_on(2, solver), counts_on(4, solver)};
    Row row;
    std::pair<double, std::string> worst;
    for (const auto &[phase, of_phase] : counts[1].items())
      for (const auto &[what, on_eight] : of_phase.items()) {
        const std::string column = message(phase, "_", what);
        for (unsigned int k = 0; k < counts.size(); ++k)
          row.add(message(column, "_", 1U << 3 * k), counts[k].at(phase).at(what).get<double>());
        // Less than one megabyte counts as one.
        worst = std::max(
            worst,
            {counts[2][phase][what].get<double>() / std::max(1., on_eight.get<double>()), column});
      }
    Row summary;
    summary.add("largest_growth", worst.first);
    summary.add("largest_growth_in", worst.second);
    summary.append(row);
    return Result{more_neighbours / worst.first, summary};
  };
  return {name, 1, run};
}

} // namespace

std::vector<Case> rank_cases() {
  return {ranks_case("sweep", "set Solver/Preconditioner = sweep\nset Space/Mass = lumped\nset "
                              "Boundary/Layer = matched\n"),
          ranks_case("multigrid", "set Solver/Preconditioner = multigrid\n")};
}

} // namespace splinewave::benchmark
