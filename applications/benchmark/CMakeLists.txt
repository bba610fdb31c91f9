# Everything but main(), so that the tests can link it.
add_library(splinewave_benchmark_deal_ii OBJECT library.cc room_mesh.cc stock.cc)
splinewave_set_up(splinewave_benchmark_deal_ii)
target_precompile_headers(splinewave_benchmark_deal_ii REUSE_FROM splinewave_deal_ii_headers)
# The baseline gets the optimisation that deal.II gives to its users' programs.
set_source_files_properties(stock.cc PROPERTIES COMPILE_OPTIONS "-funroll-loops")
# From GCC 13 on, that flag does not go with a header that was precompiled without it.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  set_source_files_properties(stock.cc PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

# The program holds the meshes of its rooms, so it runs wherever it is installed.
foreach(room plain with_detail)
  file(READ rooms/${room}.msh text)
  file(CONFIGURE OUTPUT rooms/${room}.inc CONTENT "R\"(@text@)\"" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rooms/${room}.msh)
endforeach()
target_include_directories(splinewave_benchmark_deal_ii PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_library(
  splinewave_benchmarks STATIC
  $<TARGET_OBJECTS:splinewave_benchmark_deal_ii>
  $<TARGET_OBJECTS:splinewave_program_plain>
  $<TARGET_OBJECTS:splinewave_program_deal_ii>
  against_baselines.cc
  automatic.cc
  baselines.cc
  by_accuracy.cc
  cases.cc
  command.cc
  counting_rank.cc
  explicit_schemes.cc
  gradients.cc
  large_problems.cc
  launcher.cc
  measure.cc
  message_counts.cc
  own_kernel.cc
  problem.cc
  ranks.cc
  runs.cc
  stepping.cc
  table.cc)
splinewave_set_up(splinewave_benchmarks)
target_link_libraries(splinewave_benchmarks PUBLIC splinewave::splinewave)
target_include_directories(splinewave_benchmarks INTERFACE ${PROJECT_SOURCE_DIR}/applications)

splinewave_executable(splinewave-benchmark DEAL_II main.cc)
target_link_libraries(splinewave-benchmark PRIVATE splinewave_benchmarks)
