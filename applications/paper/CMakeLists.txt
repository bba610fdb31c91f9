add_library(splinewave_paper_waves OBJECT wave_experiment.cc)
splinewave_set_up(splinewave_paper_waves)
target_precompile_headers(splinewave_paper_waves REUSE_FROM splinewave_deal_ii_headers)

splinewave_executable(splinewave-paper items.cc main.cc options.cc orders.cc results.cc
                      time_experiments.cc)
target_link_libraries(splinewave-paper PRIVATE splinewave_paper_waves)
