# Defines splinewave::deal_ii, which carries deal.II's headers, definitions and library in the
# flavour SPLINEWAVE_DEAL_II_FLAVOUR (RELEASE or DEBUG). The build and the installed package share
# it, so that a program always links the same deal.II library as splinewave itself.
if(NOT TARGET splinewave::deal_ii)
  if(NOT TARGET "${DEAL_II_TARGET_${SPLINEWAVE_DEAL_II_FLAVOUR}}")
    include(${DEAL_II_TARGET_CONFIG})
  endif()

  # deal_ii_setup_target() could add the other flavour, and a program with both misbehaves at run
  # time. With this property, CMake refuses to generate it.
  foreach(flavour RELEASE DEBUG)
    if(TARGET "${DEAL_II_TARGET_${flavour}}")
      set_property(TARGET ${DEAL_II_TARGET_${flavour}} APPEND PROPERTY COMPATIBLE_INTERFACE_STRING
                                                                       DEAL_II_DEBUG_OR_RELEASE)
      set_property(TARGET ${DEAL_II_TARGET_${flavour}} PROPERTY INTERFACE_DEAL_II_DEBUG_OR_RELEASE
                                                                ${flavour})
    endif()
  endforeach()

  add_library(splinewave::deal_ii INTERFACE IMPORTED GLOBAL)
  target_include_directories(splinewave::deal_ii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(
    splinewave::deal_ii INTERFACE ${DEAL_II_USER_DEFINITIONS}
                                  ${DEAL_II_USER_DEFINITIONS_${SPLINEWAVE_DEAL_II_FLAVOUR}})
  target_link_libraries(splinewave::deal_ii
                        INTERFACE ${DEAL_II_TARGET_${SPLINEWAVE_DEAL_II_FLAVOUR}})
endif()
