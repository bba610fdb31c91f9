#include "program/setup/even_box.h"

#include "base/message.h"
#include "io/mesh/generator_call.h"
#include "io/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace splinewave::internal {

std::optional<EvenBox> EvenBox::of(const Parameters &parameters) {
  const ProblemSection &problem = parameters.problem;
  const MeshSection &mesh = parameters.mesh;
  for (const MaterialFormulas *medium :
       {&problem.wave_speed, &problem.density, &problem.damping, &problem.quality_factor})
    if (!medium->pieces.empty() ||
        (medium->elsewhere && medium->elsewhere->uses(Variable::material)))
      return std::nullopt;
  if (parameters.wave_speed_grid || !problem.wave_speed.elsewhere ||
      !problem.wave_speed.elsewhere->constant() || mesh.generator.empty() || mesh.refinements > 0 ||
      mesh.refine_where || parameters.fixes("Mesh/Crossing time"))
    return std::nullopt;
  const GeneratorCall call =
      parse_generator_call(mesh.generator, mesh.arguments, parameters.dimension);
  const bool is_cube = call.name == "hyper_cube" || call.name == "subdivided_hyper_cube";
  if (!is_cube && call.name != "hyper_rectangle" &&
      (call.name != "subdivided_hyper_rectangle" || call.has_step_sizes()))
    return std::nullopt;
  EvenBox box;
  box.dimension = parameters.dimension;
  box.speed = *problem.wave_speed.elsewhere->constant();
  box.colorize = call["colorize"] != 0;
  for (unsigned int d = 0; d < box.dimension; ++d) {
    const double from = is_cube ? call["left"] : call.list("p1")[d];
    const double to = is_cube ? call["right"] : call.list("p2")[d];
    box.lower[d] = std::min(from, to);
    box.upper[d] = std::max(from, to);
    box.given[d] =
        call.values.count("repetitions") > 0 ? call.list("repetitions")[is_cube ? 0 : d] : 1;
  }
  return box;
}

std::pair<Position, double> EvenBox::counts(double crossing_time) const {
  // Every rank holds all coarse cells, so they stay few.
  constexpr double most_multiple = 16;
  Position multiples = {};
  for (unsigned int d = 0; d < dimension; ++d)
    multiples[d] = (upper[d] - lower[d]) / given[d] / (speed * crossing_time);
  const double most = *std::max_element(multiples.begin(), multiples.end());
  const double pieces = std::exp2(std::max(0., std::ceil(std::log2(most / most_multiple))));
  for (unsigned int d = 0; d < dimension; ++d)
    multiples[d] = given[d] * std::ceil(multiples[d] / pieces);
  return {multiples, pieces};
}

Survey::Forecast EvenBox::forecast(double crossing_time) const {
  const auto [coarse, pieces] = counts(crossing_time);
  double cells = 1;
  double crossing = 0;
  for (unsigned int d = 0; d < dimension; ++d) {
    cells *= coarse[d] * pieces;
    crossing = std::max(crossing, (upper[d] - lower[d]) / (coarse[d] * pieces * speed));
  }
  return {cells, crossing, crossing};
}

std::vector<std::string> EvenBox::choices(double crossing_time) const {
  std::string arguments;
  for (const Position &list : {counts(crossing_time).first, lower, upper})
    for (unsigned int d = 0; d < dimension; ++d)
      arguments.append(number_text(list[d])).append(d + 1 < dimension ? ", " : " : ");
  return {"Mesh/Generator=subdivided_hyper_rectangle",
          message("Mesh/Arguments=", arguments, colorize ? "true" : "false")};
}

} // namespace splinewave::internal
