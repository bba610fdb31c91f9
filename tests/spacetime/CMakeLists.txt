splinewave_test(analysis DEAL_II RANKS 1 2 SOURCES elliptic_projection.cc norms.cc theorems.cc
                                                   $<TARGET_OBJECTS:splinewave_sample_mesh>)
