set(plain_tests abaqus_files.cc gmsh_files.cc mesh_formats.cc unjoined_cells.cc)
splinewave_test(mesh-files SOURCES ${plain_tests} ../reader_checks.cc)
splinewave_test(meshes DEAL_II RANKS 1 2 SOURCES meshes.cc other_formats.cc)
splinewave_test(mesh-parts DEAL_II RANKS 1 2 5 SOURCES parts.cc)
set_source_files_properties(
  ${plain_tests} parts.cc meshes.cc other_formats.cc
  PROPERTIES COMPILE_DEFINITIONS SPLINEWAVE_MESH_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
