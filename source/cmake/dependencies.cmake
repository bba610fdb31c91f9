# A deal.II that the user names is never replaced by the system's.
set(named_deal_ii ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(named_deal_ii)
  find_package(deal.II 9.4 QUIET HINTS ${named_deal_ii} NO_DEFAULT_PATH)
else()
  find_package(deal.II 9.4 QUIET)
endif()
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found (DEAL_II_DIR is '${named_deal_ii}'). "
                      "Install it, or set DEAL_II_DIR to its prefix.")
endif()
foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}.")
  endif()
endforeach()
find_path(SPLINEWAVE_ZOLTAN_DIRECTORY zoltan.h HINTS ${DEAL_II_INCLUDE_DIRS} PATH_SUFFIXES trilinos)
if(NOT SPLINEWAVE_ZOLTAN_DIRECTORY)
  message(FATAL_ERROR "The Trilinos of the deal.II in ${DEAL_II_PATH} was built without Zoltan.")
endif()
message(STATUS "Using deal.II ${DEAL_II_PACKAGE_VERSION} in ${DEAL_II_PATH}")

if(NOT DEAL_II_BUILD_TYPE MATCHES "Release" OR (CMAKE_BUILD_TYPE STREQUAL "Debug"
                                                AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
  set(SPLINEWAVE_DEAL_II_FLAVOUR DEBUG)
else()
  set(SPLINEWAVE_DEAL_II_FLAVOUR RELEASE)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/deal_ii_target.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(nlohmann_json 3 REQUIRED)
find_package(LAPACK REQUIRED)

# What only the library's own sources need.
add_library(splinewave_dependencies INTERFACE)
target_link_libraries(splinewave_dependencies INTERFACE Eigen3::Eigen nlohmann_json::nlohmann_json
                                                        LAPACK::LAPACK)
foreach(library dmumps zmumps mumps_common lapacke muparser pugixml z lz4 lzma segyio sndfile)
  find_library(SPLINEWAVE_${library}_LIBRARY ${library} REQUIRED)
  target_link_libraries(splinewave_dependencies INTERFACE ${SPLINEWAVE_${library}_LIBRARY})
endforeach()
foreach(header zmumps_c lapacke muParser pugixml zlib lz4 lzma segyio/segy sndfile)
  string(MAKE_C_IDENTIFIER ${header} name)
  find_path(SPLINEWAVE_${name}_DIRECTORY NAMES ${header}.h ${header}.hpp REQUIRED)
  target_include_directories(splinewave_dependencies SYSTEM
                             INTERFACE ${SPLINEWAVE_${name}_DIRECTORY})
endforeach()
