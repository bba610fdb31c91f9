splinewave_test(benchmark SOURCES baselines.cc)
target_link_libraries(test-benchmark PRIVATE splinewave_benchmarks)
