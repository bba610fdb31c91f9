#pragma once

#include "io/output/shot_table.h"
#include "program/results/recorder.h"
#include "program/results/results.h"
#include "program/shots/gradient_files.h"
#include "program/shots/group.h"
#include "program/shots/observed.h"

namespace splinewave::internal {

/**
 * What follows the run of a survey's first shot: the other shots, and the gradients of all.
 *
 * They go in rounds. In each, every Group solves the next few shots, and all ranks then write the
 * traces, the gradients so far and a checkpoint. All calls are collective.
 */
class Shots {
public:
  /// The most forward runs that a shot with its gradient usually takes.
  static constexpr double gradient_cost = 5;

  /// Goes on with the files that `earlier` lists. `observed` is on rank 0, if there is a gradient.
  Shots(Simulation &simulation, Recorder &recorder, Results &results,
        const CheckpointHeader &earlier, const Observed *observed, Console &console);

  bool finished() const { return progress.shots_done == parameters.point_sources.n_shots(); }
  /// Takes over the run of the first shot, unless it has lost the history that a gradient needs.
  void take_first_shot();
  /// Splits the ranks. Returns how many times as long as the first shot a round may take.
  double prepare_rounds();
  /// A round that a signal interrupts is dropped.
  void solve_round();
  /// Writes the results into the staging folder.
  void finish();

private:
  /// What the shots of a round leave on the first rank of their group.
  struct Yield {
    std::vector<double> traces;
    std::vector<double> signals = {};
    double misfit = 0;
  };

  /// Of the next `count` shots, on the rank that `leader` names for each.
  std::vector<double> observed_traces(unsigned int count,
                                      const std::function<int(unsigned int)> &leader) const;
  /// False if a signal came.
  bool solve(Simulation &of_group, std::vector<Solver> &runs, unsigned int first,
             Yield &yield) const;
  /// Of the shot that has the place `number` in the yield.
  void add_gradient(Simulation &of_group, Solver &run, unsigned int shot, std::size_t number,
                    const std::vector<double> &wanted, Yield &yield) const;
  void commit(unsigned int shots, Model &of_group, const Yield &yield);

  Simulation &simulation;
  const Parameters &parameters;
  SurveyProgress &progress;
  Recorder &recorder;
  Results &results;
  const Observed *observed;
  Console &console;
  std::vector<double> times;
  ShotTable traces;
  ShotTable signals;
  std::optional<GradientFiles> gradients;
  std::optional<Group> group;
  /// The shots of one group in a round.
  unsigned int at_a_time = 1;
  /// When the time was last added to that of the simulation.
  double clock;
};

} // namespace splinewave::internal
