splinewave_test(input SOURCES data_files/grids.cc data_files/signals.cc
                              formulas/formulas.cc
                              parameters/parameter_files.cc properties.cc reader_checks.cc
                              text/given_options.cc text/text.cc)
target_compile_definitions(test-input PRIVATE SPLINEWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

option(SPLINEWAVE_FUZZ "Build the libFuzzer targets, which need Clang" OFF)
if(SPLINEWAVE_FUZZ)
  add_subdirectory(fuzz)
endif()
add_subdirectory(mesh)
