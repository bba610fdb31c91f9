#include "by_accuracy.h"

#include "temporary_folder.h"

#include "base/message.h"
#include "io/output/trace_files.h"
#include "program/program.h"

#include <splinewave/error.h>

#include <nlohmann/json.hpp>

#include <cmath>
#include <fstream>
#include <iomanip>

namespace splinewave::benchmark {
namespace {

namespace fs = std::filesystem;

void write_sliver_mesh(std::ostream &file, const Mesh &mesh) {
  const double width = 1 / (mesh.cells + 1 / mesh.sliver_ratio);
  file << "set Mesh/Generator = subdivided_hyper_rectangle\nset Mesh/Arguments = ";
  for (unsigned int i = 0; i <= mesh.cells; ++i)
    file << (i == mesh.cells / 2 ? width / mesh.sliver_ratio : width)
         << (i < mesh.cells ? ", " : "; ");
  for (unsigned int i = 1; i <= mesh.cells; ++i)
    file << 1. / mesh.cells << (i < mesh.cells ? ", " : " : 0, 0 : 1, 1 : false\n");
}

void write_parameters(const fs::path &path, const Task &task) {
  const Problem &problem = task.problem;
  std::ofstream file(path);
  file << std::setprecision(17) << "set Dimension = " << problem.dimension
       << "\nset Accuracy = " << task.accuracy << "\nset Time/Final time = " << problem.final_time
       << "\nset Output/Receiver samples = " << problem.sample_intervals() + 1
       << "\nset Output/Receivers = ";
  for (const Position &receiver : problem.receivers())
    for (unsigned int d = 0; d < problem.dimension; ++d)
      file << receiver[d] << (d + 1 < problem.dimension ? ", " : "; ");
  if (problem.kind == Problem::Kind::moving_source)
    file << "\nset Problem/Source = exp(-((x - 0.5 - 0.1*cos(2*pi*t))^2 + (y - 0.5 - "
            "0.1*sin(2*pi*t))^2 + (z - 0.5)^2";
  else {
    file << "\nset Problem/Initial value = exp(-(0";
    for (unsigned int d = 0; d < problem.dimension; ++d)
      file << " + ("
           << "xyz"[d] << " - " << problem.centre(0)[d] << ")^2";
  }
  file << ")/" << problem.width << "^2)\n";
  if (task.method.mesh.shape == Mesh::Shape::sliver)
    write_sliver_mesh(file, task.method.mesh);
}

double mean_error(const fs::path &table, const Problem &problem) {
  const Traces exact = problem.exact_traces();
  const std::vector<double> found = internal::read_traces(
      {table, exact.size(), 0, problem.dimension, problem.receivers(), {}}, 1);
  double difference = 0;
  double size = 0;
  auto value = found.begin();
  for (const std::vector<double> &row : exact)
    for (const double expected : row) {
      difference += std::pow(*value++ - expected, 2);
      size += expected * expected;
    }
  return std::sqrt(difference / size);
}

} // namespace

Timed time_by_accuracy(const Task &task, const Options &options) {
  const TemporaryFolder folder;
  const fs::path file = folder.path / "case.prm";
  write_parameters(file, task);
  const double seconds = least_seconds(options.clock, [&] {
    if (internal::run_program({file, "--quiet", "--output", folder.path / "out"}, MPI_COMM_SELF) !=
        0)
      throw RunError("the run with an Accuracy failed");
  });
  const double error = mean_error(folder.path / "out/receivers.csv", task.problem);
  if (error > task.accuracy)
    throw RunError(
        internal::message("the run with the Accuracy ", task.accuracy, " has the error ", error));
  const auto summary = nlohmann::json::parse(std::ifstream(folder.path / "out/summary.json"));
  Row row;
  row.add("by_accuracy_seconds", seconds);
  row.add("by_accuracy_error", error);
  for (const std::string key :
       {"estimated_error", "attempts", "space_dofs", "time_dofs", "iterations"})
    row.add("by_accuracy_" + key, summary.at(key).get<double>());
  return {seconds, row};
}

} // namespace splinewave::benchmark
