#include "program/setup/simulation.h"

#include "base/message.h"
#include "solvers/slab_iteration.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

/// Makes the choices that `Elements = auto` leaves.
TimeMesh choose_time_mesh(const Parameters &parameters, const ModelFacts &facts, double frequency) {
  if (parameters.time.elements == TimeSection::automatic)
    return automatic_time_mesh(parameters, facts, frequency);
  return {parameters.time.elements, parameters.time.graded_elements};
}

Surroundings surroundings_of(Model &model) {
  const ModelFacts &facts = model.facts();
  return {facts.lower, facts.upper, facts.degree / facts.cell_crossing_time.least / 2,
          [&model](const Position &point) { return model.wave_speed_near(point); }};
}

/// Returns the receivers that lie on no point source, and keeps only their values. In 2D and 3D the
/// field is infinite on one, so no run can be accurate there.
std::vector<Position> drop_singular_traces(const Parameters &parameters, const ModelFacts &facts,
                                           std::vector<double> &traces) {
  const auto distance = [](const Position &a, const Position &b) {
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  };
  const double tiny = parameters.dimension > 1 ? 1e-6 * distance(facts.lower, facts.upper) : -1;
  const auto first = parameters.point_sources.locations.begin();
  const std::vector<Position> sources(first, first + parameters.point_sources.of_shot(0).second);
  std::vector<Position> receivers;
  std::vector<bool> kept;
  for (const Position &receiver : parameters.output.receivers) {
    kept.push_back(std::none_of(sources.begin(), sources.end(), [&](const Position &source) {
      return distance(source, receiver) <= tiny;
    }));
    if (kept.back())
      receivers.push_back(receiver);
  }
  if (receivers.empty() && !kept.empty())
    throw InputError("Output/Receivers", "all lie on a point source, where the field is infinite");
  std::size_t count = 0;
  for (std::size_t i = 0; i < traces.size(); ++i)
    if (kept[i % kept.size()])
      traces[count++] = traces[i];
  traces.resize(count);
  return receivers;
}

SplineSpace time_space(const TimeSection &time, const TimeMesh &mesh) {
  if (!time.breakpoints.empty())
    return {time.breakpoints, time.degree, time.regularity};
  if (mesh.graded > 0)
    return {mesh.breakpoints(time.final_time), time.degree, time.regularity};
  return SplineSpace::uniform(time.final_time, mesh.elements, time.degree, time.regularity);
}

} // namespace

Simulation::Simulation(Parameters given, MPI_Comm communicator, Console &console,
                       const Attempt &attempt, const std::optional<Bandwidth> &known)
    : parameters(std::move(given)), communicator(communicator), attempt(attempt),
      seconds(-console.seconds()), model(make_model(parameters, communicator, console)),
      bandwidth(known && parameters.accuracy > 0
                    ? *known
                    : data_bandwidth(parameters, surroundings_of(*model))),
      time_mesh(choose_time_mesh(parameters, model->facts(), bandwidth.in_time.frequency)),
      time(time_space(parameters.time, time_mesh)),
      trace_samples(trace_times(parameters, time.n_elements())), console(console),
      slab_solver(model->spatial_operator(), time, checked_data(), solver_settings()) {
  planned = true;
  seconds += console.seconds();
  set_up_seconds = seconds;
}

SolverSettings Simulation::solver_settings() {
  SolverSettings settings;
  settings.preconditioner = parameters.solver.preconditioner;
  settings.elements_per_slab = parameters.time.elements_per_slab;
  // The fastest plan may be a single slab, which would leave no place for a checkpoint.
  if (parameters.output.checkpoint_every > 0 || parameters.output.wall_time > 0)
    settings.max_elements_per_slab = (time.n_elements() + 7) / 8;
  settings.formulation = parameters.time.formulation;
  settings.weight = parameters.time.weight;
  if (parameters.solver.target_error > 0)
    settings.target_error = parameters.solver.target_error;
  else
    settings.tolerance = parameters.solver.tolerance;
  settings.time_tolerance = parameters.time.tolerance;
  settings.max_iterations = parameters.solver.maximum_iterations;
  settings.memory_limit_mb = parameters.solver.memory_limit_mb;
  settings.runs = parameters.point_sources.n_shots();
  settings.keeps_history = parameters.has_gradient();
  settings.history_mb = parameters.gradient.memory_mb;
  settings.notice = [this](const std::string &text) { console.notice(text); };
  settings.progress = [this](const std::string &text) {
    console.progress(planned ? position() + ": " + text : text);
  };
  return settings;
}

/// The solver evaluates general sources and boundary values slab by slab. A try early and late in
/// the run refuses most formulas that fail before anything is solved.
SystemData Simulation::checked_data() const {
  SystemData data = model->discretize_data(0);
  const SpatialOperator matrices = model->spatial_operator();
  const auto try_at = [](double t, const SystemData::VectorFunction &function, std::size_t size) {
    std::vector<double> values(size);
    if (function)
      function(t, values);
  };
  for (const double share : {0.00618, 0.99382}) {
    try_at(share * time.end(), data.load, matrices.locally_owned_size());
    try_at(share * time.end(), data.fixed_values, matrices.fixed_unknowns().size());
  }
  return data;
}

Slab Simulation::advance() {
  console.progress(
      message(position(), ", t = ", rounded(time.breakpoints()[solver().state().elements])));
  console.begin_phase("solve");
  const double start = console.seconds();
  Slab slab = slab_solver.advance();
  seconds += console.seconds() - start;
  model->add_errors(slab);
  return slab;
}

ExpectedError Simulation::expected_error() const {
  return internal::expected_error(parameters, model->facts(), time,
                                  solver().plan().elements_per_slab, bandwidth);
}

void Simulation::estimate_error(std::vector<double> times, std::vector<double> traces,
                                const std::function<void()> &after_slab) {
  const double start = console.seconds();
  // An error well above what smooth data would leave may fall slowly with the degree.
  const double doubtful =
      attempt.number > 1 ? 0
                         : 4 * std::hypot(expected_error().total(), parameters.solver.target_error);
  const auto go_without = [&](const Error &failure) {
    console.warning(
        message("Accuracy: the error is unknown, since it cannot be estimated: ", failure.what()));
    estimated_error = NAN;
  };
  try {
    if (parameters.point_sources.n_shots() > 1 && solver().report().iterations == 0)
      throw InputError("Point sources/Locations", "the first shot is silent; put another first");
    std::vector<Position> receivers = drop_singular_traces(parameters, model->facts(), traces);
    if (const std::size_t dropped = parameters.output.receivers.size() - receivers.size();
        dropped > 0)
      console.warning("Accuracy: it does not hold for the " + counted(dropped, "receiver") +
                      " on a point source, where the field is infinite");
    estimated_error =
        model->estimate_error({time,
                               solver_settings(),
                               std::move(receivers),
                               std::move(times),
                               std::move(traces),
                               solver().state(),
                               {doubtful, parameters.accuracy},
                               [&](double reached) {
                                 console.progress("estimating the error, t = " + rounded(reached));
                                 after_slab();
                               }});
  } catch (const InputError &failure) {
    go_without(failure);
  } catch (const NotConverged &failure) {
    go_without(failure);
  }
  seconds += console.seconds() - start;
}

void Simulation::resume(const std::filesystem::path &checkpoint, const CheckpointHeader &header) {
  console.begin_phase("resume");
  survey = header.survey;
  if (survey.shots_done == 0)
    slab_solver.resume(
        read_checkpoint_state(communicator, checkpoint, header, model->checkpoint_unknowns()));
  else {
    SolverState end = solver().state();
    end.elements = header.elements_done;
    end.report = header.report;
    end.adaptation = header.adaptation;
    slab_solver.resume(std::move(end));
    if (parameters.accuracy > 0)
      estimated_error = survey.estimated_error >= 0 ? survey.estimated_error : NAN;
  }
  if (header.version == 1 && model->facts().projected_cells > 0)
    console.warning("the checkpoint comes from a release that sampled the gridded medium; the rest "
                    "of the run projects it, which is more accurate, so a fresh run would differ");
  model->resume_errors(header.error_sums);
  seconds += header.seconds;
}

Parameters Simulation::settled_parameters() const {
  Parameters settled = parameters;
  settled.mesh.in_parts = model->facts().mesh_in_parts;
  settled.time.elements = time.n_elements();
  settled.time.graded_elements = time_mesh.graded;
  settled.time.elements_per_slab = solver().plan().elements_per_slab;
  return settled;
}

std::string Simulation::position() const {
  if (!activity.empty())
    return activity;
  if (survey.shots_done > 0)
    return message("the end of shot ", survey.shots_done, " of ",
                   parameters.point_sources.n_shots());
  if (solver().finished())
    return "the end of the last slab";
  return message("slab ", solver().report().slabs + 1,
                 parameters.time.tolerance > 0 ? " of at most " : " of ", solver().plan().slabs);
}

} // namespace splinewave::internal
