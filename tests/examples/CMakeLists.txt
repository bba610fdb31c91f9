# Each example driver compares its result with a known answer, and fails if they differ.
foreach(example example-adaptive-mesh example-elastic-waves example-inversion example-to-accuracy)
  foreach(ranks 1 2)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/np${ranks})
    file(MAKE_DIRECTORY ${folder})
    add_test(NAME ${example}.np${ranks} WORKING_DIRECTORY ${folder}
             COMMAND ${SPLINEWAVE_MPIEXEC} -n ${ranks} $<TARGET_FILE:${example}>)
    set_tests_properties(${example}.np${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 600
                                               ENVIRONMENT "${SPLINEWAVE_MPI_ENVIRONMENT}")
  endforeach()
endforeach()
