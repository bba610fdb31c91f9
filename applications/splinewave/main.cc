// Solves the wave equation of a parameter file:
//
//     splinewave applications/examples/pulse-2d.prm
//     mpirun -n 2 splinewave applications/examples/pulse-2d.prm --set "Accuracy=1e-6"
#include "program/program.h"

#include <deal.II/base/mpi.h>

int main(int argc, char **argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  splinewave::internal::shorten_start_of_single_process();
  // PETSc, which deal.II starts along with MPI, would take some of the arguments for its own.
  int name_only = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(name_only, argv, 1);
  return splinewave::internal::run_program(arguments, MPI_COMM_WORLD);
}
