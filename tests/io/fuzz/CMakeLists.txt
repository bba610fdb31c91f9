if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "SPLINEWAVE_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++.")
endif()

# The readers are compiled once more, with sanitizers and without deal.II.
get_target_property(readers splinewave_input_plain SOURCES)
get_target_property(mesh_readers splinewave_mesh_plain SOURCES)
list(TRANSFORM mesh_readers PREPEND mesh/)
list(APPEND readers ${mesh_readers} ../base/box_tree.cc ../base/collective.cc ../base/error.cc
     ../base/machine_memory.cc ../base/mail.cc)
list(TRANSFORM readers PREPEND ${PROJECT_SOURCE_DIR}/source/io/)
add_library(fuzzed_readers STATIC ${readers} ../reader_checks.cc preconditioners.cc)
set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_compile_options(fuzzed_readers PUBLIC ${sanitizers} -O1 -gline-tables-only)
target_link_options(fuzzed_readers PUBLIC ${sanitizers})
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS
                                                 SPLINEWAVE_VERSION="${PROJECT_VERSION}")
target_include_directories(fuzzed_readers PUBLIC ${PROJECT_SOURCE_DIR}/include
                                                 ${PROJECT_SOURCE_DIR}/source
                                                 ${PROJECT_SOURCE_DIR}/tests)
# The readers are linked to MPI and Zoltan, and call neither on one rank.
find_package(MPI REQUIRED COMPONENTS CXX)
find_library(SPLINEWAVE_ZOLTAN_LIBRARY NAMES trilinos_zoltan zoltan REQUIRED)
target_include_directories(
  fuzzed_readers SYSTEM PUBLIC $<TARGET_PROPERTY:splinewave::deal_ii,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(fuzzed_readers PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(fuzzed_readers PUBLIC splinewave_dependencies MPI::MPI_CXX
                                            ${SPLINEWAVE_ZOLTAN_LIBRARY})

add_custom_target(fuzz-input)
foreach(reader text parameters formula table wav grid segy mesh)
  add_executable(fuzz-${reader} fuzzer.cc)
  target_compile_definitions(fuzz-${reader} PRIVATE SPLINEWAVE_CHECK=check_${reader})
  target_link_libraries(fuzz-${reader} PRIVATE fuzzed_readers)
  add_dependencies(fuzz-input fuzz-${reader})
endforeach()
