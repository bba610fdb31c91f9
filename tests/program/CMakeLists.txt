# These tests start the program as a user does, so they do not run inside MPI themselves.
find_package(ZLIB REQUIRED)
add_executable(test-program harness.cc main.cc accuracy.cc failures.cc output.cc ranks.cc
                            restart.cc
                            rooms.cc wanted_accuracy.cc)
splinewave_set_up(test-program)
target_link_libraries(test-program PRIVATE Boost::unit_test_framework ZLIB::ZLIB)
target_compile_definitions(
  test-program
  PRIVATE PROGRAM="$<TARGET_FILE:splinewave-program>" MPIEXEC="${SPLINEWAVE_MPIEXEC}"
          STORED_FILES="${CMAKE_CURRENT_SOURCE_DIR}"
          EXAMPLES="${PROJECT_SOURCE_DIR}/applications/examples")
target_precompile_headers(test-program PRIVATE harness.h)
set_target_properties(test-program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(test-program splinewave-program)

foreach(suite accuracy failures output ranks restart rooms wanted_accuracy)
  add_test(NAME program.${suite} COMMAND test-program --run_test=${suite})
  set_tests_properties(program.${suite} PROPERTIES PROCESSORS 2 TIMEOUT 1800 ENVIRONMENT
                                                   "${SPLINEWAVE_MPI_ENVIRONMENT}")
endforeach()
