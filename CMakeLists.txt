cmake_minimum_required(VERSION 3.21)
project(
  splinewave
  VERSION 1.0.0
  DESCRIPTION "Space-time spline solver for the acoustic wave equation on deal.II"
  LANGUAGES C CXX)

option(SPLINEWAVE_APPLICATIONS "Build the programs" ${PROJECT_IS_TOP_LEVEL})
option(SPLINEWAVE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SPLINEWAVE_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
# An enclosing project without a build type must not get an unoptimised solver.
add_compile_options($<$<CONFIG:>:-O2>)

include(GNUInstallDirs)
include(source/cmake/dependencies.cmake)
include(source/cmake/targets.cmake)

add_subdirectory(source)
if(SPLINEWAVE_APPLICATIONS)
  add_subdirectory(applications)
endif()
if(SPLINEWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(source/cmake/install.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(source/cmake/debian_package.cmake)
  include(source/cmake/api_reference.cmake)
endif()
