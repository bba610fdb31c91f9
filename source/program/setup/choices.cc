#include "program/setup/choices.h"

#include "base/collective.h"
#include "base/machine_memory.h"
#include "base/message.h"
#include "io/text/numbers.h"
#include "program/setup/advice.h"

#include <splinewave/error.h>

#include <cmath>

namespace splinewave::internal {
namespace {

/// Of a run with short slabs and of its companion, for each unknown.
constexpr double bytes_of_unknown = 1200;

/// In steps of a sweep on one node: what an unknown costs for each time coefficient, and a cell to
/// set up.
constexpr double cost_of_coefficient = 14;
constexpr double cost_of_cell = 3e4;

/// Cells come in steps of two, so most are well below the limit, which may be longer by this
/// factor. In a gridded medium, the few slowest cells are also the roughest, and decide the error.
double largest_allowance(const Survey &survey) {
  return survey.medium_resolution > 0 ? 1.1 : 1.3;
}

double layer_cells(const ErrorBudget &budget, unsigned int degree) {
  return std::max(1., (3 + 3 * budget.digits()) / degree);
}

} // namespace

Chooser::Chooser(const Parameters &given, MPI_Comm communicator) : parameters(given) {
  const bool needs_band =
      parameters.has_quality_factor() && parameters.problem.frequency_band.empty();
  if (parameters.accuracy == 0 && !needs_band)
    return;
  survey = make_survey(parameters, communicator);
  bandwidth = data_bandwidth(parameters, survey->surroundings);
  if (parameters.accuracy == 0)
    return;
  box = EvenBox::of(parameters);
  memory_bytes = parameters.solver.memory_limit_mb > 0
                     ? parameters.solver.memory_limit_mb * megabyte
                     : min_over(communicator, unused_bytes(communicator)) * size_of(communicator);
  if (const ErrorBudget budget = {ErrorBudget::first_aim(parameters.accuracy)};
      !parameters.fixes("Mesh/Crossing time") && fits(budget.aim))
    survey->look_closer(largest_allowance(*survey) *
                        model().crossing_time_for(limits::space_degree, budget.of_space()));
}

ErrorModel Chooser::model() const {
  ErrorModel model =
      error_model(parameters, bandwidth.value(), survey->surroundings.lower,
                  survey->surroundings.upper, survey->slowest_speed, survey->medium_resolution);
  model.lumped = model.lumped ||
                 (!parameters.fixes("Space/Mass") && parameters.space.element == Element::lagrange);
  return model;
}

auto Chooser::cheapest_space(const ErrorBudget &budget) const -> InSpace {
  const ErrorModel errors = model();
  const bool has_degree = parameters.fixes("Space/Degree");
  const bool splines = parameters.space.element == Element::spline;
  const double final_time = parameters.time.final_time;
  const double dim = parameters.dimension;
  const double coefficients = 6 * errors.in_time[2] * final_time + 10;
  std::optional<InSpace> best;
  for (unsigned int q = has_degree ? parameters.space.degree : 2;
       q <= (has_degree ? parameters.space.degree : limits::space_degree); ++q) {
    const double wanted =
        errors.crossing_time_for(q, budget.of_space()) / (splines ? (q + 1) / 2. : 1);
    double limit = parameters.fixes("Mesh/Crossing time") ? HUGE_VAL
                   : box                                  ? wanted
                                                          : largest_allowance(*survey) * wanted;
    // Slightly smaller cells throughout cost less than halving those of the layer.
    if (const double of_layer = 0.99 * parameters.boundary.absorbing_layer /
                                layer_cells(budget, q) / survey->slowest_speed;
        box && of_layer > 0.6 * limit)
      limit = std::min(limit, of_layer);
    Survey::Forecast mesh = box ? box->forecast(limit) : survey->forecast(limit);
    while (mesh.typical_crossing > wanted && limit > wanted && std::isfinite(limit))
      mesh = survey->forecast(limit /= 1.04);
    // Those of leapfrog at its stability limit.
    const double steps = 0.33 * q * (q + 1) * std::sqrt(dim) * final_time / mesh.shortest_crossing;
    const double unknowns = mesh.cells * std::pow(q, dim);
    const InSpace here = {
        q, limit, unknowns,
        mesh.cells * (cost_of_cell + std::pow(q + 1, dim) * std::max(steps, 3 * coefficients)) +
            cost_of_coefficient * unknowns * coefficients};
    const bool suffices = mesh.typical_crossing <= 1.001 * wanted;
    if ((suffices || (!best && (has_degree || q == limits::space_degree))) &&
        (!best || here.cost < best->cost))
      best = here;
  }
  return best.value();
}

bool Chooser::fits(double aim) const {
  return parameters.accuracy == 0 || parameters.fixes("Mesh/Crossing time") ||
         bytes_of_unknown * cheapest_space({aim}).unknowns <= memory_bytes;
}

void Chooser::offer(std::vector<std::string> &choices, const std::string &entry,
                    const std::string &value) const {
  if (!parameters.fixes(entry))
    choices.push_back(entry + "=" + value);
}

void Chooser::choose_space(const ErrorBudget &budget, std::vector<std::string> &choices) const {
  const InSpace space = cheapest_space(budget);
  const bool lagrange = parameters.space.element == Element::lagrange;
  const bool may_refine = lagrange && !parameters.fixes("Mesh/Crossing time");
  offer(choices, "Space/Degree", std::to_string(space.degree));
  offer(choices, "Space/Mass", lagrange ? "lumped" : "consistent");
  offer(choices, "Mesh/Crossing time", message(space.crossing_time));
  for (const std::string &choice :
       box ? box->choices(space.crossing_time) : std::vector<std::string>())
    choices.push_back(choice);
  if (may_refine && !parameters.point_sources.locations.empty())
    offer(choices, "Mesh/Source cells", rounded(1.1 + 0.2 * budget.digits()));
  const BoundarySection &boundary = parameters.boundary;
  if (boundary.absorbing_layer == 0 ||
      (parameters.fixes("Boundary/Layer") ? boundary.layer != Layer::matched
                                          : !prefers_matched_layer))
    return;
  offer(choices, "Boundary/Layer", "matched");
  offer(choices, "Boundary/Layer strength", rounded(budget.layer_strength()));
  if (may_refine)
    offer(choices, "Mesh/Layer cells", rounded(layer_cells(budget, space.degree)));
}

void Chooser::choose_time(const ErrorBudget &budget, std::vector<std::string> &choices) const {
  const TimeSection &time = parameters.time;
  const bool is_maximal = !parameters.fixes("Time/Regularity") ||
                          !to_number(parameters.settings.entries.at("Time/Regularity").text);
  // A regularity was given for the degree that it stands beside.
  const unsigned int degree =
      parameters.fixes("Time/Degree") || !is_maximal ? time.degree : budget.time_degree();
  offer(choices, "Time/Degree", std::to_string(degree));
  offer(choices, "Time/Formulation", "first order");
  if (time.elements != TimeSection::automatic)
    return;
  const ErrorModel errors = model();
  const unsigned int elements = budget.time_elements(errors, degree, time.final_time);
  if (elements > limits::time_elements)
    throw InputError("Accuracy",
                     message("it needs ", elements, " time elements, and the limit is ",
                             limits::time_elements, "; raise Time/Degree, or shorten the run"));
  // The decay exp(-sigma t) needs the elements of a wave with that angular frequency.
  const TimeMesh mesh = TimeMesh::with_short_start(elements, survey->strongest_damping /
                                                                 (2 * M_PI * errors.in_time[2]));
  std::string points;
  for (const double point :
       mesh.graded > 0 ? mesh.breakpoints(time.final_time) : std::vector<double>())
    points.append(points.empty() ? "" : ", ").append(number_text(point));
  offer(choices, mesh.graded > 0 ? "Time/Breakpoints" : "Time/Elements",
        mesh.graded > 0 ? points : std::to_string(elements));
  if (time.regularity + 1U == time.degree)
    offer(choices, "Time/Tolerance", rounded(budget.of_joining()));
}

std::vector<std::string> Chooser::choose(double aim) const {
  std::vector<std::string> choices;
  if (parameters.has_quality_factor() && parameters.problem.frequency_band.empty()) {
    const double found = bandwidth.value().in_space.frequency;
    const double highest = found > 0 ? found : 3 * parameters.problem.reference_frequency;
    offer(choices, "Problem/Frequency band", rounded(highest / 25) + ", " + rounded(1.2 * highest));
  }
  if (parameters.accuracy == 0)
    return choices;
  choose_space({aim}, choices);
  choose_time({std::max(aim, 1e-11)}, choices);
  if (!parameters.fixes("Solver/Tolerance"))
    offer(choices, "Solver/Target error",
          rounded(ErrorBudget{std::max(aim, 1e-2 * parameters.accuracy)}.of_solver()));
  return choices;
}

} // namespace splinewave::internal
