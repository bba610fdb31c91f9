#include "program/setup/survey.h"

#include "base/collective.h"
#include "program/setup/wave_mesh.h"

namespace splinewave::internal {
namespace {

template <int dim>
class MeshSurvey : public Survey {
public:
  MeshSurvey(const Parameters &given, MPI_Comm communicator)
      : parameters(with_pieces(given)), site(parameters, communicator) {
    const auto &[lower, upper] = site.mesh.bounding_box().get_boundary_points();
    surroundings = {position_of(lower), position_of(upper), HUGE_VAL, {}};
    surroundings.wave_speeds = [this](const Position &near, const std::vector<Position> &points) {
      const auto material = site.cell_near(near).second;
      std::vector<double> speeds;
      speeds.reserve(points.size());
      for (const Position &point : points)
        speeds.push_back(
            std::clamp(site.wave_speed(point, material), slowest_speed, fastest_speed));
      return speeds;
    };
    medium_resolution = site.medium.medium_resolution;
    take_samples();
  }

  Forecast forecast(double crossing_time) const override {
    constexpr double power = 8;
    double cells = 0;
    double volume = 0;
    double sum = 0;
    Range crossing = {HUGE_VAL, 0};
    for (const auto &cell : samples) {
      const Range speed = cell.wave_speed;
      const double pieces = std::exp2(
          std::max(0., std::ceil(std::log2(cell.longest_edge / speed.least / crossing_time))));
      const double edge = cell.longest_edge / pieces;
      cells += std::pow(pieces, dim);
      volume += std::pow(cell.longest_edge, dim);
      sum +=
          std::pow(cell.longest_edge, dim) * std::pow(edge * 2 / (speed.least + speed.most), power);
      crossing = {std::min(crossing.least, edge / speed.most),
                  std::max(crossing.most, edge / speed.least)};
    }
    const MPI_Comm all = site.communicator;
    return {sum_over(all, cells),
            std::max(std::pow(sum_over(all, sum) / sum_over(all, volume), 1 / power),
                     0.75 * max_over(all, crossing.most)),
            min_over(all, crossing.least)};
  }

  void look_closer(double crossing_time) override {
    constexpr unsigned int enough_cells = 1000;
    if (site.medium.wave_speed.constant_value() && site.medium.damping.constant_value())
      return;
    while (site.mesh.triangulation().n_global_active_cells() < enough_cells &&
           site.refine_once(crossing_time))
      ;
    take_samples();
  }

private:
  /// Probes need quadrilaterals or hexahedra, and any Accuracy splits the others.
  static Parameters with_pieces(Parameters parameters) {
    parameters.accuracy = std::max(parameters.accuracy, 1e-9);
    return parameters;
  }

  void take_samples() {
    samples.clear();
    Range speed = {HUGE_VAL, 0};
    for (const auto &cell : site.mesh.triangulation().active_cell_iterators())
      if (cell->is_locally_owned()) {
        const auto &found = samples.emplace_back(site.sample(*cell));
        speed = {std::min(speed.least, found.wave_speed.least),
                 std::max(speed.most, found.wave_speed.most)};
        strongest_damping = std::max(strongest_damping, found.damping);
      }
    slowest_speed = min_over(site.communicator, speed.least);
    fastest_speed = max_over(site.communicator, speed.most);
    strongest_damping = max_over(site.communicator, strongest_damping);
    if (!(slowest_speed <= fastest_speed))
      throw InputError("Problem/Wave speed", "it is positive and finite nowhere in the mesh");
  }

  Parameters parameters;
  WaveMesh<dim> site;
  std::vector<typename WaveMesh<dim>::Sample> samples;
  double fastest_speed = 0;
};

} // namespace

std::unique_ptr<Survey> make_survey(const Parameters &parameters, MPI_Comm communicator) {
  if (parameters.dimension == 1)
    return std::make_unique<MeshSurvey<1>>(parameters, communicator);
  if (parameters.dimension == 2)
    return std::make_unique<MeshSurvey<2>>(parameters, communicator);
  return std::make_unique<MeshSurvey<3>>(parameters, communicator);
}

} // namespace splinewave::internal
