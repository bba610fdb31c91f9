splinewave_executable(example-adaptive-mesh DEAL_II adaptive_mesh.cc)
splinewave_executable(example-elastic-waves DEAL_II elastic_waves.cc)
splinewave_executable(example-inversion DEAL_II inversion.cc)
splinewave_executable(example-to-accuracy DEAL_II to_accuracy.cc)
