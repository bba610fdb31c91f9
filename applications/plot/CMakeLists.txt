# The launcher finds its package by a relative path: one for the build tree, one when installed.
set(package_parent ${CMAKE_INSTALL_FULL_DATADIR}/splinewave)
file(RELATIVE_PATH SPLINEWAVE_PLOT_PATH ${CMAKE_INSTALL_FULL_BINDIR} ${package_parent})
set(SPLINEWAVE_PLOT_PATHS "../share/splinewave:${SPLINEWAVE_PLOT_PATH}")
configure_file(launcher.py ${PROJECT_BINARY_DIR}/bin/splinewave-plot @ONLY
               FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                WORLD_READ WORLD_EXECUTE)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} splinewave_plot/*.py)
foreach(module ${modules})
  configure_file(${module} ${PROJECT_BINARY_DIR}/share/splinewave/${module} COPYONLY)
endforeach()

install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/splinewave-plot TYPE BIN)
install(FILES ${modules} DESTINATION ${CMAKE_INSTALL_DATADIR}/splinewave/splinewave_plot)
