#include "program/setup/advice.h"

#include "base/message.h"
#include "io/text/input_limits.h"
#include "io/text/numbers.h"
#include "time/time_forms.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace splinewave::internal {
namespace {

/// Errors in a wave of the highest frequency, which carries little of the signal.
constexpr double error_of_automatic_mesh = 3e-3;
constexpr double error_that_warns = 0.3;

/**
 * With n elements a period, splines of degree p miss a wave by about (n - 1)^-(p + 1), and its
 * phase drifts by about 4 pi (n - 1)^-(2p - 2) in each period. This is the n that keeps both below
 * `error`.
 */
double needed_elements_per_period(unsigned int degree, double periods, double error) {
  const double for_shape = std::pow(1 / error, 1. / (degree + 1));
  const double for_phase =
      std::pow(4 * M_PI * std::max(1., periods) / error, 1. / (2 * degree - 2));
  return 1 + std::max(for_shape, for_phase);
}

bool has_splines(const Parameters &parameters) {
  return parameters.space.element == Element::spline;
}

/// The points that a wave passes in a unit of time, where they are fewest.
double points_per_time(const Parameters &parameters, const ModelFacts &facts) {
  return (has_splines(parameters) ? 1 : facts.degree) / facts.cell_crossing_time.most;
}

double needed_points_per_wavelength(const Parameters &parameters, const ModelFacts &facts) {
  return (has_splines(parameters) ? 2.5 : 3.5) + 10. / (facts.degree * facts.degree);
}

/// Slow data still set the domain ringing, and data that show no frequency may have been missed.
double frequency_to_resolve(const Parameters &parameters, const ModelFacts &facts, double of_data) {
  double extent = 0;
  for (unsigned int d = 0; d < parameters.dimension; ++d)
    extent = std::max(extent, facts.upper[d] - facts.lower[d]);
  const double of_domain = facts.wave_speed.least / extent;
  const double of_mesh =
      points_per_time(parameters, facts) / needed_points_per_wavelength(parameters, facts);
  return std::max(of_data > 0 ? of_data : of_mesh, of_domain);
}

/// The longest first element that follows the decay. That of an absorbing layer does not matter.
double element_for_decay(const Parameters &parameters, const ModelFacts &facts, double error) {
  const MaterialFormulas &damping = parameters.problem.damping;
  if (damping.pieces.empty() && damping.elsewhere && damping.elsewhere->is_zero())
    return HUGE_VAL;
  const double rate = damping.pieces.empty() && damping.elsewhere
                          ? damping.elsewhere->constant().value_or(facts.damping.most)
                          : facts.damping.most;
  return 2 * M_PI / rate / needed_elements_per_period(parameters.time.degree, 1, error);
}

std::string at(const Bandwidth::Edge &edge) {
  return message(" at the frequency ", rounded(edge.frequency), " of ", edge.entry);
}

} // namespace

Resolution resolution(const Parameters &parameters, const ModelFacts &facts,
                      const SplineSpace &time, const Bandwidth &bandwidth) {
  return {points_per_time(parameters, facts) / bandwidth.in_space.frequency,
          1 / (longest_element(time) * bandwidth.in_time.frequency)};
}

ErrorModel error_model(const Parameters &parameters, const Bandwidth &bandwidth,
                       const Position &lower, const Position &upper, double slowest_speed,
                       double medium_resolution) {
  const double crossing =
      std::hypot(upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]) / slowest_speed;
  const double half = parameters.time.final_time / 2;
  ErrorModel model = {bandwidth.in_space.spectrum,
                      bandwidth.in_time.spectrum,
                      parameters.dimension,
                      parameters.boundary.absorbing.empty() ? half : std::min(half, crossing),
                      parameters.space.mass == MassMatrix::lumped,
                      medium_resolution / slowest_speed};
  Spectrum lowest = {};
  lowest.fill(0.5 / crossing);
  model.in_space.include(lowest);
  model.in_time.include(lowest);
  return model;
}

double ExpectedError::total() const {
  return std::min(M_SQRT2, std::hypot(in_space, in_time));
}

ExpectedError expected_error(const Parameters &parameters, const ModelFacts &facts,
                             const SplineSpace &time, unsigned int elements_per_slab,
                             const Bandwidth &bandwidth) {
  const ErrorModel model = error_model(parameters, bandwidth, facts.lower, facts.upper,
                                       facts.wave_speed.least, facts.medium_resolution);
  // Splines in space resolve a wave with about half the points of Lagrange elements, and a lower
  // regularity in time gains about the root of the functions that it adds.
  const double crossing =
      facts.cell_crossing_time.most * (has_splines(parameters) ? (facts.degree + 1) / 2. : 1);
  const double step =
      longest_element(time) / std::sqrt(static_cast<int>(time.degree()) - time.regularity());
  return {model.error_in_space(facts.degree, crossing),
          model.error_in_time(time.degree(), elements_per_slab, step)};
}

TimeMesh TimeMesh::with_short_start(unsigned int equal, double excess) {
  constexpr double most_graded = 50;
  const auto graded = static_cast<unsigned int>(
      excess > 1 ? std::min(std::ceil(std::log(excess) / std::log(growth)), most_graded) : 0);
  return {equal + graded, graded};
}

std::vector<double> TimeMesh::breakpoints(double final_time) const {
  std::vector<double> points = {0};
  for (unsigned int i = 0; i < elements; ++i)
    points.push_back(points.back() + std::pow(growth, std::min(0., 1. * i - graded)));
  const double length = points.back();
  for (double &point : points)
    point = final_time * (point / length);
  return points;
}

TimeMesh automatic_time_mesh(const Parameters &parameters, const ModelFacts &facts,
                             double frequency) {
  const double periods =
      frequency_to_resolve(parameters, facts, frequency) * parameters.time.final_time;
  const double elements =
      std::ceil(periods * needed_elements_per_period(parameters.time.degree, periods,
                                                     error_of_automatic_mesh));
  if (!(elements <= limits::time_elements))
    throw InputError("Time/Elements",
                     message("auto needs ", rounded(elements), " elements for ", rounded(periods),
                             " periods, and the limit is ", limits::time_elements,
                             "; raise Time/Degree, shorten the run, or give a number"));
  const unsigned int equal = std::max(8U, static_cast<unsigned int>(elements));
  const double excess = parameters.time.final_time / equal /
                        element_for_decay(parameters, facts, error_of_automatic_mesh);
  return TimeMesh::with_short_start(equal, excess);
}

void warn_of_coarse_meshes(const Parameters &parameters, const ModelFacts &facts,
                           const SplineSpace &time, const Bandwidth &bandwidth, Console &console) {
  const Resolution found = resolution(parameters, facts, time, bandwidth);
  const double points = needed_points_per_wavelength(parameters, facts);
  if (found.points_per_wavelength < points)
    console.warning(message("the mesh is too coarse: it has ", rounded(found.points_per_wavelength),
                            " points per wavelength", at(bandwidth.in_space), ", and degree ",
                            facts.degree, " needs ", rounded(points), "; raise Mesh/Refinements",
                            facts.degree < limits::space_degree ? " or Space/Degree" : ""));

  if (parameters.boundary.layer == Layer::matched && facts.cells_across_layer * facts.degree < 7.9)
    console.warning(message(
        "the matched layer is too thin: it has ", rounded(facts.cells_across_layer * facts.degree),
        " points across, and reflects less than 1% from about 8; raise Boundary/Absorbing layer"));

  // A lower regularity puts more functions on each element.
  const double functions = static_cast<int>(time.degree()) - time.regularity();
  const double periods = bandwidth.in_time.frequency * time.end();
  const double elements =
      needed_elements_per_period(time.degree(), periods, error_that_warns) / std::sqrt(functions);
  if (found.elements_per_period < elements)
    console.warning(message("the time mesh is too coarse: it has ",
                            rounded(found.elements_per_period), " elements per period",
                            at(bandwidth.in_time), ", and degree ", time.degree(), " needs ",
                            rounded(elements), "; raise Time/Elements to at least ",
                            std::llround(std::ceil(elements * periods)), ", or set it to auto"));

  const double first = time.breakpoints()[1];
  const double longest = element_for_decay(parameters, facts, error_that_warns) * functions;
  if (!parameters.problem.initial_velocity.is_zero() && first > 2 * longest)
    console.warning(
        message("the time mesh is too coarse: Problem/Damping stops the initial velocity "
                "within its first element, which should be shorter than ",
                rounded(longest), "; set Time/Elements to auto"));
}

void warn_of_poor_fits(const Parameters &parameters, const ModelFacts &facts,
                       const Bandwidth &bandwidth, Console &console) {
  constexpr double poor = 0.05;
  const double highest = bandwidth.in_time.frequency;
  for (const Wall &wall : parameters.boundary.walls) {
    const std::string place = wall.entry + ": " + wall.label() + ": ";
    const bool by_impedance = wall.entry == "Boundary/Impedance";
    const double error = wall.impedance.fit_error();
    if (error > poor)
      console.warning(
          by_impedance
              ? message(place, "the nearest passive wall that was found misses the table by up to ",
                        rounded(100 * error), "%")
              : message(place, "the nearest passive wall that was found misses a coefficient by ",
                        rounded(error), "; none absorbs more than 0.95, or changes abruptly"));
    if (!wall.frequencies.empty() && highest > 0 &&
        (highest > (by_impedance ? 1 : 2) * wall.frequencies.back() ||
         highest < wall.frequencies[0]))
      console.warning(message(place, "it is given from the frequency ",
                              rounded(wall.frequencies[0]), " to ",
                              rounded(wall.frequencies.back()), ", and the data reach ",
                              rounded(highest), ", where it is extrapolated"));
    const double middle =
        wall.frequencies.empty() ? 1 : wall.frequencies[wall.frequencies.size() / 2];
    if (const double size = std::abs(wall.impedance(middle)); by_impedance && size > 300)
      console.notice(
          message(place, rounded(size),
                  " makes it all but rigid; an impedance in Pa s/m must be divided by rho c"));
  }
  if (facts.quality_error > 0.03)
    console.warning(message("Problem/Quality factor: it is off by up to ",
                            rounded(100 * facts.quality_error), "% in the Frequency band"));
  if (const std::vector<double> &band = parameters.problem.frequency_band;
      parameters.has_quality_factor() && !band.empty() && highest > 0 &&
      (highest > 1.5 * band[1] || highest < band[0]))
    console.warning(message("Problem/Frequency band: the data reach the frequency ",
                            rounded(highest), ", where Q is not constant"));
}

void notice_absent_materials(const Formula &formula,
                             const std::map<unsigned int, unsigned int> &numbers,
                             Console &console) {
  if (!formula.uses(Variable::material))
    return;
  std::set<double> present;
  for (const auto &[id, number] : numbers)
    present.insert(number);
  if (present.size() == 1)
    return console.notice(message(formula.entry(), ": it uses material, which is ",
                                  numbers.begin()->second, " in all cells of the mesh"));
  const std::string &text = formula.canonical_text();
  const std::string test = "material==";
  for (auto at = text.find(test); at != std::string::npos; at = text.find(test, at + 1)) {
    const std::size_t first = at + test.size();
    const std::string word = text.substr(first, text.find_first_of("?:)&|,", first) - first);
    if (const auto number = to_number(word); number && present.count(*number) == 0)
      console.notice(message(formula.entry(), ": it asks for material ", word,
                             ", which no cell of the mesh has"));
  }
}

void warn_of_few_samples(const Parameters &parameters, double sample_rate,
                         const Bandwidth &bandwidth, Console &console) {
  const double per_period = sample_rate / bandwidth.in_time.frequency;
  if (!parameters.output.receivers.empty() && per_period <= 2)
    console.warning(message("the traces have too few samples: ", rounded(per_period), " per period",
                            at(bandwidth.in_time),
                            ", so they show lower frequencies than the wave ",
                            "has; each value is right, but raise Output/",
                            parameters.output.sample_rate > 0 ? "Sample rate" : "Receiver samples",
                            " to see the wave"));
}

} // namespace splinewave::internal
