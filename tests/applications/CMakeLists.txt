# The system's Python comes first, since matplotlib is installed for that one.
find_program(SPLINEWAVE_PYTHON python3 HINTS /usr/bin REQUIRED)

foreach(program accuracy files paper plot surveys)
  add_test(NAME ${program} COMMAND ${SPLINEWAVE_PYTHON} -B
                                   ${CMAKE_CURRENT_SOURCE_DIR}/test_${program}.py)
  set(environment ${SPLINEWAVE_MPI_ENVIRONMENT} SPLINEWAVE_MPIEXEC=${SPLINEWAVE_MPIEXEC}
                  SPLINEWAVE_PROGRAMS=${PROJECT_BINARY_DIR}/bin
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/applications/plot)
  set_tests_properties(${program} PROPERTIES TIMEOUT 1800 ENVIRONMENT "${environment}")
endforeach()
