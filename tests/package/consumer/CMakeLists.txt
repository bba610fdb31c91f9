# A user's project, which knows splinewave only as an installed package.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

find_package(splinewave 1.0 REQUIRED)
add_executable(driver ${DRIVER})
target_link_libraries(driver PRIVATE splinewave::splinewave)

if(LINK_OTHER_DEAL_II)
  set(other RELEASE DEBUG)
  list(REMOVE_ITEM other ${SPLINEWAVE_DEAL_II_FLAVOUR})
  target_link_libraries(driver PRIVATE ${DEAL_II_TARGET_${other}})
endif()
