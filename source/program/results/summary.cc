#include "program/results/summary.h"

#include "base/collective.h"
#include "program/setup/advice.h"
#include "program/shots/gradient_files.h"

#include <nlohmann/json.hpp>

namespace splinewave::internal {
namespace {

using Json = nlohmann::ordered_json;

void add_sizes(const Simulation &simulation, Json &summary) {
  const ModelFacts &facts = simulation.model->facts();
  summary["dimension"] = simulation.parameters.dimension;
  summary["volume"] = facts.volume;
  summary["cells"] = facts.cells;
  summary["space_dofs"] = facts.unknowns;
  summary["final_time"] = simulation.time.end();
  summary["time_elements"] =
      simulation.time.n_elements() - simulation.solver().state().adaptation.saved_elements;
  // Elements are saved at maximal regularity only, where a slab has degree - 1 more unknowns.
  const Solver &solver = simulation.solver();
  summary["time_dofs"] =
      solver.plan().time_dofs - solver.state().adaptation.saved_elements -
      std::uint64_t{solver.plan().slabs - solver.report().slabs} * (simulation.time.degree() - 1);
  summary["wave_speed"] = {facts.wave_speed.least, facts.wave_speed.most};
  summary["density"] = {facts.density.least, facts.density.most};
  summary["damping"] = {facts.damping.least, facts.damping.most};
  summary["projected_cells"] = facts.projected_cells;
  summary["layer"] = simulation.parameters.boundary.kind_of_layer();
  if (simulation.parameters.has_quality_factor()) {
    summary["quality_factor"] = {facts.quality_factor.least, facts.quality_factor.most};
    summary["quality_error"] = facts.quality_error;
    summary["frequency_band"] = simulation.parameters.problem.frequency_band;
  }
  for (const Wall &wall : simulation.parameters.boundary.walls)
    summary["walls"].push_back({{"boundaries", wall.boundaries},
                                {"order", wall.impedance.order()},
                                {"fit_error", wall.impedance.fit_error()}});
  const Resolution found =
      resolution(simulation.parameters, facts, simulation.time, simulation.bandwidth);
  summary["highest_frequency"] = simulation.bandwidth.in_space.frequency;
  summary["points_per_wavelength"] = found.points_per_wavelength;
  summary["elements_per_period"] = found.elements_per_period;
}

void add_solve(const Simulation &simulation, Json &summary) {
  const SolverPlan &plan = simulation.solver().plan();
  const SolverReport &report = simulation.solver().report();
  summary["slabs"] = report.slabs;
  summary["elements_per_slab"] = plan.elements_per_slab;
  summary["formulation"] = word_for(plan.formulation, TimeSection::formulation_words());
  summary["preconditioner"] = to_string(plan.preconditioner);
  summary["iterations"] = std::max(report.iterations, simulation.survey.report.iterations);
  summary["spatial_solves"] = report.spatial_solves + simulation.survey.report.spatial_solves;
  summary["residual"] = std::max(report.residual, simulation.survey.report.residual);
  summary["tolerance"] = plan.tolerance;
  summary["expected_error"] = simulation.expected_error().total();
  if (simulation.estimated_error) {
    summary["estimated_error"] = *simulation.estimated_error;
    summary["accuracy_reached"] = *simulation.estimated_error <= simulation.parameters.accuracy;
    summary["attempts"] = simulation.attempt.number;
  }
  summary["ranks"] = size_of(simulation.communicator);
  summary["seconds"] = simulation.seconds;
}

std::vector<double> coordinates(const Position &point, unsigned int dimension) {
  return {point.begin(), point.begin() + dimension};
}

void add_survey(const Simulation &simulation, Json &summary) {
  const Parameters &parameters = simulation.parameters;
  for (const Position &location : parameters.point_sources.locations)
    if (parameters.point_sources.separate)
      summary["shots"].push_back(coordinates(location, parameters.dimension));
  if (!parameters.has_gradient())
    return;
  summary["misfit"] = simulation.survey.misfit;
  for (const GriddedModel &grid : simulation.model->grids())
    if (const std::string name = gradient_file_of(grid); !name.empty())
      summary["gradients"][name] = {
          {"axes", grid.values().axes_of_array()},
          {"origin", coordinates(grid.description().origin, parameters.dimension)},
          {"spacing", coordinates(grid.description().spacing, parameters.dimension)}};
}

void add_errors(const std::vector<MeasuredError> &errors, Json &summary) {
  for (const MeasuredError &norm : errors) {
    summary["errors"][norm.name] = norm.error;
    summary["relative_errors"][norm.name] = norm.error / norm.exact;
  }
}

/// Up to the bracket that opens the list of receivers.
std::string head_of_summary(const Simulation &simulation, const SummaryDetails &details) {
  const Parameters &parameters = simulation.parameters;
  Json summary;
  summary["format"] = "splinewave summary";
  summary["format_version"] = 1;
  summary["version"] = SPLINEWAVE_VERSION;
  summary["parameter_file"] = parameters.settings.file.string();
  add_sizes(simulation, summary);
  add_solve(simulation, summary);
  add_survey(simulation, summary);
  summary["peak_memory_mb"] = details.peak_memory_mb;
  add_errors(simulation.model->errors(), summary);
  if (details.wav_full_scale)
    summary["wav_full_scale"] = *details.wav_full_scale;
  summary["remarks"] = details.remarks;
  summary["fingerprint"] = details.fingerprint;
  summary["files"] = details.files;
  // A file name need not be valid UTF-8.
  const std::string text = summary.dump(2, ' ', false, Json::error_handler_t::replace);
  return text.substr(0, text.rfind('\n')) + ",\n  \"receivers\": [";
}

} // namespace

void write_summary(const std::filesystem::path &path, const Simulation &simulation,
                   const SummaryDetails &details) {
  const Parameters &parameters = simulation.parameters;
  const Share own(parameters.n_traces(), simulation.communicator);
  std::string text =
      rank_of(simulation.communicator) == 0 ? head_of_summary(simulation, details) : "";
  for (std::uint64_t i = own.first; i < own.end; ++i)
    text.append(i == 0 ? "\n    " : ",\n    ")
        .append(Json(coordinates(parameters.receiver_of_trace(i), parameters.dimension)).dump());
  OutputFile file(path, simulation.communicator);
  file.append(text);
  file.append_once(parameters.n_traces() == 0 ? "]\n}\n" : "\n  ]\n}\n");
  file.synchronize();
}

} // namespace splinewave::internal
