splinewave_test(solvers DEAL_II RANKS 1 2 SOURCES exactness.cc first_order.cc preconditioners.cc slabs.cc
                                                  terms.cc tolerance.cc
                                                  $<TARGET_OBJECTS:splinewave_sample_mesh>)
splinewave_test(adjoint DEAL_II RANKS 1 2 SOURCES adjoint.cc $<TARGET_OBJECTS:splinewave_sample_mesh>)
