splinewave_test(gmsh-files SOURCES gmsh_files.cc)
splinewave_test(meshes DEAL_II RANKS 1 2 SOURCES meshes.cc other_formats.cc)
set_source_files_properties(
  gmsh_files.cc meshes.cc other_formats.cc
  PROPERTIES COMPILE_DEFINITIONS SPLINEWAVE_MESH_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")

if(SPLINEWAVE_FUZZ)
  set(readers cell_shapes.cc checked_mesh.cc coarse_mesh.cc gmsh_reader.cc gmsh_scanner.cc labels.cc
              mesh_groups.cc)
  list(TRANSFORM readers PREPEND ${PROJECT_SOURCE_DIR}/source/io/mesh/)
  add_executable(fuzz-gmsh fuzz_gmsh.cc ${readers})
  target_link_libraries(fuzz-gmsh PRIVATE fuzzed_readers)
endif()
