# `cpack` in the build folder makes one package with the programs, the library and its headers.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The splinewave project" CACHE STRING "The maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves the acoustic wave equation in 1D to 3D with splines in time and no CFL
limit, from a parameter file or from a deal.II program, also under MPI.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# dpkg-shlibdeps finds the libraries. The rest serves the headers, MPI's start-up and the plots.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libdeal.ii-dev, libopenblas0-serial, openmpi-bin, python3, python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, gmsh, paraview")

include(CPack)
