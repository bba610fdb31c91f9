#include "program/results/report.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "base/message.h"
#include "io/text/text_tools.h"
#include "program/results/recorder.h"
#include "program/setup/advice.h"

#include <algorithm>
#include <iomanip>

namespace splinewave::internal {
namespace {

std::string range_text(const ModelFacts::Interval &range) {
  const std::string least = message(std::setprecision(5), range.least);
  const std::string most = message(std::setprecision(5), range.most);
  return least == most ? least : least + " to " + most;
}

const char *element_text(Element element) {
  switch (element) {
  case Element::lagrange:
    return "Lagrange elements";
  case Element::spline:
    return "splines";
  }
  throw std::logic_error("an Element has no name");
}

void report_space(const Parameters &parameters, const ModelFacts &facts, Console &console) {
  console.line("Mesh",
               message(counted(facts.cells, "cell"), " in ", parameters.dimension, "D, volume ",
                       facts.volume, facts.mesh_in_parts ? ", in parts" : ""));
  console.line("Space",
               message(counted(facts.unknowns, "unknown"), ": ",
                       element_text(parameters.space.element), " of degree ", facts.degree,
                       parameters.space.mass == MassMatrix::lumped ? ", lumped mass" : ""));
  console.line("Medium", message("wave speed ", range_text(facts.wave_speed), ", density ",
                                 range_text(facts.density), ", damping ", range_text(facts.damping),
                                 facts.projected_cells > 0
                                     ? ", projected in " + counted(facts.projected_cells, "cell")
                                     : ""));
  if (const std::vector<double> &band = parameters.problem.frequency_band;
      parameters.has_quality_factor())
    console.line("Loss", message("Q ", range_text(facts.quality_factor), ", within ",
                                 rounded(100 * facts.quality_error), "% from the frequency ",
                                 band.at(0), " to ", band.at(1)));
  for (const Wall &wall : parameters.boundary.walls)
    console.line("Wall",
                 wall.label() + ": " +
                     (wall.frequencies.empty()
                          ? "impedance " + rounded(wall.impedance(0).real())
                          : message("passive fit of order ", wall.impedance.order(),
                                    ", largest error ", rounded(wall.impedance.fit_error()))));
  if (const BoundarySection &boundary = parameters.boundary; boundary.absorbing_layer > 0)
    console.line("Layer", message(boundary.kind_of_layer(), ", ",
                                  boundary.layer == Layer::matched ? facts.layer_thickness
                                                                   : boundary.absorbing_layer,
                                  " thick"));
}

void report_time(const Simulation &simulation, Console &console) {
  const SplineSpace &time = simulation.time;
  const bool automatic = simulation.parameters.time.elements == TimeSection::automatic;
  console.line("Time", message(counted(simulation.solver().plan().time_dofs, "unknown"), ": ",
                               counted(time.n_elements(), "element"), automatic ? " (auto)" : "",
                               simulation.time_mesh.graded > 0
                                   ? message(", ", simulation.time_mesh.graded, " of them graded,")
                                   : "",
                               " of degree ", time.degree(), " and regularity ", time.regularity(),
                               " up to t = ", time.end()));
  const Bandwidth &bandwidth = simulation.bandwidth;
  if (bandwidth.in_space.frequency == 0)
    return;
  const Resolution found =
      resolution(simulation.parameters, simulation.model->facts(), time, bandwidth);
  console.line("Data", message("frequencies up to ", rounded(bandwidth.in_space.frequency), ": ",
                               rounded(found.points_per_wavelength), " points per wavelength, ",
                               rounded(found.elements_per_period), " time elements per period"));
}

void report_plan(const Simulation &simulation, Console &console) {
  const SolverPlan &plan = simulation.solver().plan();
  console.line("Solver", message(to_string(plan.preconditioner),
                                 plan.variant.empty() ? "" : " (" + plan.variant + ")", ", ",
                                 counted(plan.slabs, "slab"), " of ",
                                 counted(plan.elements_per_slab, "element"), ", formulation of ",
                                 word_for(plan.formulation, TimeSection::formulation_words())));
  const double held =
      peak_memory_mb(simulation.communicator) + recording_bytes(simulation) / megabyte;
  console.line("Memory", message("about ", rounded(held + plan.memory_mb), " MB on ",
                                 counted(size_of(simulation.communicator), "rank"), ", of which ",
                                 rounded(plan.memory_mb), " MB for the solver"));
  const unsigned int every = simulation.parameters.output.checkpoint_every;
  if (every >= plan.slabs)
    console.notice(message("Output/Checkpoint every: the run has only ",
                           counted(plan.slabs, "slab"),
                           ", so it ends before its first checkpoint"));
}

void report_survey(const Parameters &parameters, Console &console) {
  if (parameters.is_survey())
    console.line("Survey",
                 message(counted(parameters.point_sources.n_shots(), "shot"), " with ",
                         counted(parameters.output.receivers.size(),
                                 parameters.output.receivers_move ? "moving receiver" : "receiver"),
                         parameters.has_gradient() ? ", and the gradient" : ""));
}

void report_expectation(const Simulation &simulation, Console &console) {
  const Parameters &parameters = simulation.parameters;
  if (parameters.accuracy > 0) {
    std::vector<std::string> choices = parameters.choices;
    for (std::string &choice : choices)
      choice = choice.size() > 70 ? choice.substr(0, 60) + "..." : choice;
    for (std::size_t i = 0; i < choices.size(); ++i)
      console.line(i == 0 ? "Chosen" : "", choices[i]);
    // The plan leaves out the companion and the set-up of both.
    const double seconds =
        0.05 + 2 * simulation.seconds +
        (1.5 + parameters.point_sources.n_shots() * (parameters.has_gradient() ? 3 : 1)) *
            simulation.solver().plan().seconds / size_of(simulation.communicator);
    console.line("Expected", message("about ", rounded(seconds),
                                     " s with the estimate of the error, if that is below ",
                                     parameters.accuracy));
  } else if (simulation.bandwidth.in_space.frequency > 0) {
    const ExpectedError error = simulation.expected_error();
    const auto roughly = [](double value) { return message(std::setprecision(1), value); };
    console.line("Expected",
                 message("an error of about ", roughly(error.total()), ": ",
                         roughly(error.in_space), " from space and ", roughly(error.in_time),
                         " from time; Accuracy would measure it"));
  }
}

void report_estimate(const Simulation &simulation, Console &console) {
  const Parameters &parameters = simulation.parameters;
  if (const unsigned int saved = simulation.solver().state().adaptation.saved_elements; saved > 0)
    console.line("Adapted",
                 message("to ", counted(simulation.time.n_elements() - saved, "time element"),
                         " in ", counted(simulation.solver().report().slabs, "slab")));
  if (std::isnan(simulation.estimated_error.value_or(NAN)))
    return;
  console.line("Estimate",
               message("the relative error of the ",
                       parameters.output.receivers.empty()      ? "final field"
                       : parameters.point_sources.n_shots() > 1 ? "first shot's traces"
                                                                : "traces",
                       " is about ", std::setprecision(2), *simulation.estimated_error));
  std::vector<std::string> left_out = {"the mesh's shape and the data's own errors"};
  if (!parameters.boundary.absorbing.empty() && parameters.boundary.kind_of_layer() != "matched")
    left_out.emplace_back("what the absorbing boundaries reflect");
  if (parameters.has_quality_factor() || !parameters.boundary.walls.empty())
    left_out.emplace_back("the fits of walls and of a Q");
  console.line("", "it leaves out " + joined(left_out, "; "));
}

void notice_layer_everywhere(const Simulation &simulation, Console &console) {
  const MaterialFormulas &damping = simulation.parameters.problem.damping;
  if (simulation.parameters.boundary.absorbing_layer == 0 || !damping.pieces.empty() ||
      !damping.elsewhere)
    return;
  if (const auto given = damping.elsewhere->constant();
      given && simulation.model->facts().damping.least > *given)
    console.notice("Boundary/Absorbing layer: it fills the whole mesh, so waves are damped "
                   "everywhere; it is a thickness, in the unit of the mesh");
}

} // namespace

void report_set_up(const Simulation &simulation, Console &console) {
  report_space(simulation.parameters, simulation.model->facts(), console);
  report_time(simulation, console);
  report_plan(simulation, console);
  report_survey(simulation.parameters, console);
  report_expectation(simulation, console);
  if (simulation.parameters.accuracy == 0)
    warn_of_coarse_meshes(simulation.parameters, simulation.model->facts(), simulation.time,
                          simulation.bandwidth, console);
  warn_of_few_samples(simulation.parameters, simulation.trace_samples.rate(), simulation.bandwidth,
                      console);
  warn_of_poor_fits(simulation.parameters, simulation.model->facts(), simulation.bandwidth,
                    console);
  notice_lost_order(simulation, console);
  notice_layer_everywhere(simulation, console);
}

void report_outcome(const Simulation &simulation, Console &console) {
  const SolverReport &report = simulation.solver().report();
  console.line("Solved", message("in ", rounded(simulation.seconds), " s and ",
                                 rounded(peak_memory_mb(simulation.communicator)), " MB: at most ",
                                 counted(report.iterations, "iteration"), " a slab, ",
                                 counted(report.spatial_solves, "spatial solve"), ", residual ",
                                 rounded(report.residual)));
  if (report.iterations == 0)
    console.notice(
        message("nothing moves in ",
                simulation.parameters.point_sources.n_shots() > 1 ? "the first shot" : "this run",
                ": the data are zero or at rest up to Time/Final time, "
                "lie on a Dirichlet boundary, or fall between the points of the mesh"));
  report_estimate(simulation, console);
  std::string label = "Errors";
  for (const MeasuredError &norm : simulation.model->errors()) {
    const std::string relative =
        norm.exact > 0 ? "  relative " + scientific(norm.error / norm.exact) : "";
    console.line(label,
                 message(std::left, std::setw(23), norm.name, scientific(norm.error), relative));
    label.clear();
  }
  if (!simulation.estimated_error)
    notice_limits_of_errors(simulation, console);
}

void notice_lost_order(const Simulation &simulation, Console &console) {
  const SplineSpace &time = simulation.time;
  if (simulation.solver().plan().formulation == Formulation::second_order &&
      (static_cast<int>(time.degree()) - time.regularity()) % 2 == 0)
    console.notice(message("Time/Regularity: degree minus regularity is even (", time.degree(),
                           " - ", time.regularity(), "), so one order of convergence in time is ",
                           "lost; regularity ", time.regularity() + 1,
                           " keeps it with fewer unknowns"));
}

void notice_limits_of_errors(const Simulation &simulation, Console &console) {
  const double residual = simulation.solver().report().residual;
  constexpr double round_off = 1e-12;
  // Norms at the final time are left out, because the exact solution may vanish there.
  for (const MeasuredError &norm : simulation.model->errors()) {
    if (norm.name.rfind("final_", 0) == 0)
      continue;
    if (norm.error < 30 * residual * norm.exact && residual > round_off)
      console.notice("Solver/Tolerance: an error is near the solver's residual, which may be what "
                     "limits it; lower the tolerance");
    else if (norm.error < 30 * round_off * norm.exact)
      console.notice("an error is near round-off, which may be what limits it");
    else if (norm.uncertainty > 0.1 * norm.error)
      console.notice("Problem/Exact solution: its numerical derivatives are uncertain by more than "
                     "a tenth of an error, and may be what limits it; the formula is not smooth "
                     "inside the cells and time elements, or they are too coarse for it");
  }
}

double peak_memory_mb(MPI_Comm communicator) {
  return sum_over(communicator, peak_bytes() / megabyte);
}

} // namespace splinewave::internal
