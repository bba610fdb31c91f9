add_library(splinewave_sample_mesh OBJECT sample_mesh.cc)
splinewave_set_up(splinewave_sample_mesh)
target_include_directories(splinewave_sample_mesh PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_precompile_headers(splinewave_sample_mesh REUSE_FROM splinewave_deal_ii_headers)

splinewave_test(
  space DEAL_II
  RANKS 1 2
  SOURCES discretization.cc matched_layer.cc points.cc projected_media.cc ../algebra/operators.cc
          $<TARGET_OBJECTS:splinewave_sample_mesh>)
