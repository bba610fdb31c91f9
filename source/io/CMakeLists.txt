add_subdirectory(input)
add_subdirectory(mesh)

# The folders output and program serve the splinewave program alone, so the library leaves them out.
if(SPLINEWAVE_APPLICATIONS)
  add_library(
    splinewave_program_plain OBJECT
    output/checkpoint.cc
    output/file.cc
    output/output_folder.cc
    output/vtk_lists.cc
    program/advice.cc
    program/bandwidth.cc
    program/command_line.cc
    program/console.cc
    program/convergence.cc
    program/failure.cc
    program/program.cc
    program/recorder.cc
    program/report.cc
    program/results.cc
    program/run.cc
    program/signals.cc
    program/simulation.cc
    program/spectrum.cc
    program/summary.cc)
  add_library(splinewave_program_deal_ii OBJECT output/snapshot.cc program/model.cc
                                                program/problem.cc)
  splinewave_set_up(splinewave_program_plain)
  splinewave_set_up(splinewave_program_deal_ii)
  target_precompile_headers(splinewave_program_deal_ii REUSE_FROM splinewave_deal_ii_headers)
endif()
