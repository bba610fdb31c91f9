#include "io/output/ranks.h"

#include "space/collective.h"

namespace splinewave::internal {

void on_first_rank(MPI_Comm communicator, const std::function<void()> &work) {
  collectively(communicator, [&] {
    if (rank_of(communicator) == 0)
      work();
  });
}

std::string text_of_first_rank(MPI_Comm communicator, std::string text) {
  text.resize(static_cast<std::size_t>(
      sum_over(communicator, rank_of(communicator) == 0 ? static_cast<double>(text.size()) : 0)));
  MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, 0, communicator);
  return text;
}

} // namespace splinewave::internal
