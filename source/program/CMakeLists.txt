# This folder and io/output serve the splinewave program alone, so the library leaves them out.
add_library(
  splinewave_program_plain OBJECT
  command_line.cc
  console.cc
  convergence.cc
  failure.cc
  program.cc
  run.cc
  stop_signals.cc
  wall_time.cc
  ../io/output/checkpoint.cc
  ../io/output/file.cc
  ../io/output/grid_sum.cc
  ../io/output/output_folder.cc
  ../io/output/shot_table.cc
  ../io/output/trace_files.cc
  ../io/output/vtk_lists.cc
  ../io/output/vtu_file.cc
  results/recorder.cc
  results/report.cc
  results/results.cc
  results/summary.cc
  setup/advice.cc
  setup/attempts.cc
  setup/bandwidth.cc
  setup/choices.cc
  setup/even_box.cc
  setup/simulation.cc
  setup/spectrum.cc
  shots/gradient_files.cc
  shots/group.cc
  shots/observed.cc
  shots/shots.cc)
add_library(
  splinewave_program_deal_ii OBJECT
  ../io/output/snapshot.cc
  setup/model.cc
  setup/problem.cc
  setup/survey.cc
  setup/wave_mesh.cc)
splinewave_set_up(splinewave_program_plain)
target_precompile_headers(splinewave_program_plain REUSE_FROM splinewave_plain_headers)
splinewave_set_up(splinewave_program_deal_ii)
target_precompile_headers(splinewave_program_deal_ii REUSE_FROM splinewave_deal_ii_headers)
