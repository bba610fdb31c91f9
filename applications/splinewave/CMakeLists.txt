splinewave_executable(splinewave-program DEAL_II main.cc)
target_link_libraries(splinewave-program PRIVATE splinewave_program_plain
                                                 splinewave_program_deal_ii)
set_target_properties(splinewave-program PROPERTIES OUTPUT_NAME splinewave)
