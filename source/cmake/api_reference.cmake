# The target api-reference writes api/html/index.html in the build folder.
find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/api)
  set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_EXAMPLE_PATH ${PROJECT_SOURCE_DIR}/applications/examples)
  set(DOXYGEN_EXCLUDE_SYMBOLS splinewave::internal dealii)
  set(DOXYGEN_EXTRACT_ALL YES)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_SORT_MEMBER_DOCS NO)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_QUIET YES)
  if(SPLINEWAVE_WERROR)
    set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
  endif()
  doxygen_add_docs(api-reference include doc/api.dox COMMENT "Writing api/html/index.html")
else()
  add_custom_target(
    api-reference
    COMMAND ${CMAKE_COMMAND} -E echo "Install Doxygen, and run CMake again."
    COMMAND ${CMAKE_COMMAND} -E false)
endif()
