#pragma once

#include "program/setup/choices.h"
#include "program/setup/simulation.h"

namespace splinewave::internal {

/**
 * Makes the simulations of a parameter file: one, or with an Accuracy ever finer ones.
 *
 * If an attempt's estimate is too high, the next aims lower by the factor that is missing, and by
 * more if the last two have shown that errors fall slowly. They also show how the cost grows as the
 * error falls. The attempts end if that puts the Accuracy out of reach. All calls are collective.
 */
class Attempts {
public:
  /// The arguments must outlive this object.
  Attempts(const Parameters &parameters, MPI_Comm communicator, Console &console);

  std::unique_ptr<Simulation> first();
  /// The one that wrote a checkpoint, at its start.
  std::unique_ptr<Simulation> repeat(const CheckpointHeader &header);
  /// Null, after a warning that says why, if no finer one is worth solving.
  std::unique_ptr<Simulation> finer_than(const Simulation &last, double estimate);

private:
  std::unique_ptr<Simulation> make(const Attempt &attempt);
  std::string why_it_stalls() const;
  Chooser &chooser();

  const Parameters &parameters;
  MPI_Comm communicator;
  Console &console;
  std::optional<Chooser> known_chooser;
};

} // namespace splinewave::internal
