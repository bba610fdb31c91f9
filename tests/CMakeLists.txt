find_package(Boost CONFIG REQUIRED COMPONENTS unit_test_framework)
find_program(SPLINEWAVE_MPIEXEC NAMES ${DEAL_II_MPIEXEC} mpiexec mpirun REQUIRED)

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise. The PRTE_
# variables are the names in Open MPI 5. Its TCP transport warns of some containers' interfaces.
set(SPLINEWAVE_MPI_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_btl_tcp_if_include=lo
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none)

add_library(splinewave_test_main OBJECT main.cc)
splinewave_set_up(splinewave_test_main)
target_precompile_headers(splinewave_test_main REUSE_FROM splinewave_deal_ii_headers)

# splinewave_test(<name> [DEAL_II] [RANKS counts...] SOURCES files...)
# One Boost.Test program, which CTest runs once for each number of ranks.
function(splinewave_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "DEAL_II" "" "RANKS;SOURCES")
  set(target test-${name})
  if(test_DEAL_II)
    list(PREPEND test_SOURCES DEAL_II)
  endif()
  splinewave_executable(${target} ${test_SOURCES})
  # The definitions of Boost's target would invalidate the precompiled header.
  target_link_libraries(${target} PRIVATE splinewave_test_main
                                          $<TARGET_FILE:Boost::unit_test_framework>)
  target_include_directories(${target} SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  if(NOT test_RANKS)
    set(test_RANKS 1)
  endif()
  foreach(ranks ${test_RANKS})
    add_test(NAME ${name}.np${ranks} COMMAND ${SPLINEWAVE_MPIEXEC} -n ${ranks}
                                             $<TARGET_FILE:${target}>)
    set_tests_properties(
      ${name}.np${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 1800 ENVIRONMENT
                                    "${SPLINEWAVE_MPI_ENVIRONMENT}")
  endforeach()
endfunction()

add_subdirectory(base)
add_subdirectory(time)
add_subdirectory(space)
add_subdirectory(spacetime)
add_subdirectory(solvers)
add_subdirectory(io)
add_subdirectory(acoustics)
if(SPLINEWAVE_APPLICATIONS)
  add_subdirectory(program)
  add_subdirectory(released)
  add_subdirectory(applications)
  add_subdirectory(benchmark)
  add_subdirectory(examples)
  add_subdirectory(package)
endif()
