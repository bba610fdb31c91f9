#include "program/setup/model.h"

#include "base/collective.h"
#include "io/output/snapshot.h"
#include "program/setup/advice.h"
#include "program/setup/wave_mesh.h"
#include "solvers/accuracy/companion.h"
#include "space/point_search.h"
#include "space/point_weights.h"
#include "space/unknown_keys.h"

#include <splinewave/solvers/gradient.h>
#include <splinewave/spacetime/norms.h>

namespace splinewave::internal {
namespace {

const std::array<std::pair<const char *, double Norms::*>, 9> reported_norms = {
    {{"l2", &Norms::l2},
     {"time_derivative", &Norms::time_derivative},
     {"gradient", &Norms::gradient},
     {"energy", &Norms::energy},
     {"h1", &Norms::h1},
     {"final_l2", &Norms::final_l2},
     {"final_time_derivative", &Norms::final_time_derivative},
     {"final_gradient", &Norms::final_gradient},
     {"final_energy", &Norms::final_energy}}};

template <int dim>
class MeshModel : public Model {
public:
  MeshModel(const Parameters &parameters, MPI_Comm communicator, Console &console)
      : parameters(parameters), site(parameters, communicator), mesh(site.mesh),
        dof_handler(mesh.triangulation()), discretization(discretize_space(console)),
        measured(measure()) {
    for (const std::string &notice : mesh.notices())
      console.notice(notice);
    check_medium(console);
    console.progress("locating the receivers and integrating the data");
    receivers.emplace(discretization, points_at(parameters.output.receivers));
    measured.receivers_of_rank =
        std::llround(max_over(communicator, receivers->implementation().n_rows()));
    check_later_shots();
    if (const auto &formula = parameters.problem.exact_solution) {
      const Field<dim> exact = to_field<dim>(*formula);
      // A formula that cannot be evaluated is refused now, and not after the first slab.
      discretization.load(exact, 0.618 * parameters.time.final_time);
      norms.emplace(ExactSolution<dim>{exact});
    }
  }

  const ModelFacts &facts() const override { return measured; }
  SpatialOperator spatial_operator() const override { return discretization.spatial_operator(); }
  SystemData discretize_data(std::size_t shot) override {
    return discretize(discretization, wave_data<dim>(parameters, shot));
  }
  CheckpointUnknowns checkpoint_unknowns() override {
    return {unknown_keys(discretization), spatial_operator().memory_unknowns()};
  }

  double wave_speed_near(const Position &point) override {
    const auto [centre, material] = site.cell_near(point);
    return std::clamp(site.wave_speed(centre, material), measured.wave_speed.least,
                      measured.wave_speed.most);
  }

  std::shared_ptr<const PointWeights> receivers_of(std::size_t shot) override {
    const auto located = std::make_shared<const Receivers<dim>>(locate_receivers(shot));
    return {located, &located->implementation()};
  }

  std::string snapshot(const Slab &slab, double time) override {
    return snapshot_piece(Solution<dim>(discretization, {slab}), time);
  }

  double estimate_error(EstimateRequest request) override {
    return internal::estimate_error<dim>(
        {discretization, request.time, wave_data<dim>(parameters, 0), request.settings,
         points_at(request.receivers), std::move(request.times), std::move(request.traces),
         request.end.value,
         solver_error(request.settings, request.end.report.residual, request.end.report.slabs)},
        {request.doubtful.least, request.doubtful.most}, request.after_slab);
  }

  const std::vector<GriddedModel> &grids() const override { return site.grids; }

  std::vector<TimeFunction>
  add_to_gradient(Solver &run, std::size_t shot, const std::vector<double> &times,
                  const std::vector<std::vector<double>> &adjoint_source) override {
    if (!gradient)
      gradient.emplace(discretization);
    std::vector<TimeFunction> signals =
        gradient->add(run, locate_receivers(shot), times, adjoint_source);
    const WaveData<dim> data = wave_data<dim>(parameters, shot);
    signals.resize(data.point_sources.size() + data.separable_sources.size());
    signals.erase(signals.begin() + data.point_sources.size(),
                  signals.end() - (parameters.problem.source_signal ? 1 : 0));
    return signals;
  }

  void take_gradient(const std::function<void(const Position &, double, double)> &visit) override {
    if (gradient)
      gradient->for_each_sample([&](const auto &sample) {
        visit(position_of(sample.point), sample.by_wave_speed, sample.by_density);
      });
    gradient.reset();
  }

  void add_errors(const Slab &slab) override {
    if (norms)
      norms->add(Solution<dim>(discretization, {slab}));
  }

  std::vector<MeasuredError> errors() const override {
    std::vector<MeasuredError> list;
    if (norms)
      for (const auto &[name, norm] : reported_norms)
        list.push_back(
            {name, norms->error().*norm, norms->exact().*norm, norms->uncertainty().*norm});
    return list;
  }

  std::vector<double> error_sums() const override {
    if (!norms)
      return {};
    return {norms->state().begin(), norms->state().end()};
  }

  void resume_errors(const std::vector<double> &sums) override {
    if (sums.size() != error_sums().size())
      throw InputError("--resume", "the checkpoint is damaged: its error sums do not fit");
    typename ErrorNorms<dim>::State state = {};
    std::copy(sums.begin(), sums.end(), state.begin());
    if (norms)
      norms->resume(state);
  }

private:
  Discretization<dim> discretize_space(Console &console) {
    site.balance();
    console.begin_phase("operators");
    auto medium = site.medium;
    medium.notice = [this, &console](const std::string &text) {
      if (tells_of_points)
        console.notice(text);
    };
    console.progress("setting up the operators on " +
                     counted(mesh.triangulation().n_global_active_cells(), "cell"));
    dof_handler.distribute_dofs(mesh.finite_element());
    return {mesh.mapping(), dof_handler, constraints_of(dof_handler), medium};
  }

  Receivers<dim> locate_receivers(std::size_t shot) const {
    if (shot == 0 || !parameters.output.receivers_move)
      return receivers.value();
    return {discretization, points_at(parameters.receivers_of(shot))};
  }

  /// Locates the points of all shots at once, so that each refusal and each notice comes now.
  void check_later_shots() {
    const PointSourcesSection &sources = parameters.point_sources;
    if (sources.n_shots() == 1)
      return;
    locate(discretization.implementation(), points_at(sources.locations), source_role);
    if (parameters.output.receivers_move)
      locate(discretization.implementation(),
             points_at(parameters.receivers_of(1, sources.n_shots() - 1)),
             {"Output/Receivers move", "moved receiver", receiver_role.on_fixed_wall});
    tells_of_points = false;
  }

  void check_medium(Console &console) const {
    const Space<dim> &space = discretization.implementation();
    const auto find_owners = [&](const std::vector<Position> &points) {
      return owners_of(space, points);
    };
    for (const GriddedModel &grid : site.grids)
      for (const std::string &notice :
           grid.check_against_mesh(boxes_around_cells(space), find_owners))
        console.notice(notice);
    const ProblemSection &problem = parameters.problem;
    for (const MaterialFormulas *medium :
         {&problem.wave_speed, &problem.density, &problem.damping, &problem.quality_factor})
      if (medium->elsewhere)
        notice_absent_materials(*medium->elsewhere, mesh.material_numbers(), console);
  }

  static std::vector<dealii::Point<dim>> points_at(const std::vector<Position> &positions) {
    std::vector<dealii::Point<dim>> points(positions.size());
    std::transform(positions.begin(), positions.end(), points.begin(), to_point<dim>);
    return points;
  }

  ModelFacts measure() const {
    const auto &statistics = discretization.statistics();
    const auto interval = [](Range range) { return ModelFacts::Interval{range.least, range.most}; };
    return {mesh.triangulation().n_global_active_cells(),
            discretization.spatial_operator().size(),
            mesh.finite_element().degree,
            statistics.volume,
            position_of(mesh.bounding_box().get_boundary_points().first),
            position_of(mesh.bounding_box().get_boundary_points().second),
            interval(statistics.wave_speed),
            interval(statistics.density),
            interval(statistics.damping),
            interval(statistics.cell_crossing_time),
            statistics.projected_cells,
            statistics.layer_thickness,
            statistics.cells_across_layer,
            interval(statistics.quality_factor),
            statistics.quality_error,
            site.medium.medium_resolution,
            mesh.is_in_parts()};
  }

  const Parameters &parameters;
  bool tells_of_points = true;
  WaveMesh<dim> site;
  const Mesh<dim> &mesh;
  dealii::DoFHandler<dim> dof_handler;
  Discretization<dim> discretization;
  ModelFacts measured;
  /// Of the first shot.
  std::optional<Receivers<dim>> receivers;
  std::optional<Gradient<dim>> gradient;
  std::optional<ErrorNorms<dim>> norms;
};

} // namespace

std::unique_ptr<Model> make_model(const Parameters &parameters, MPI_Comm communicator,
                                  Console &console) {
  console.begin_phase("mesh");
  if (parameters.dimension == 1)
    return std::make_unique<MeshModel<1>>(parameters, communicator, console);
  if (parameters.dimension == 2)
    return std::make_unique<MeshModel<2>>(parameters, communicator, console);
  return std::make_unique<MeshModel<3>>(parameters, communicator, console);
}

} // namespace splinewave::internal
