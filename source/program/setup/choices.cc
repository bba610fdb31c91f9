#include "program/setup/choices.h"

#include "base/message.h"
#include "program/setup/bandwidth.h"

namespace splinewave::internal {

std::vector<std::string> choose_open_entries(const Parameters &parameters, MPI_Comm communicator) {
  if (!parameters.has_quality_factor() || !parameters.problem.frequency_band.empty())
    return {};
  Parameters plain = with_choices(
      parameters, {"Space/Degree=1", "Problem/Quality factor=none", "Boundary/Layer=damping"});
  plain.output.receivers.clear();
  Console silent(false, true);
  const double found =
      data_bandwidth(plain, *make_model(plain, communicator, silent)).in_space.frequency;
  const double highest = found > 0 ? found : 3 * parameters.problem.reference_frequency;
  return {message("Problem/Frequency band=", rounded(highest / 25), ", ", rounded(1.2 * highest))};
}

} // namespace splinewave::internal
