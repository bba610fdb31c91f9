add_subdirectory(plot)
add_subdirectory(paper)
add_subdirectory(splinewave)
add_subdirectory(benchmark)
