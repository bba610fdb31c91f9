# Installs the build, moves the prefix, and uses it from there: the programs, and the library from a
# separate project.
cmake_minimum_required(VERSION 3.21)

function(run)
  execute_process(COMMAND ${ARGV} WORKING_DIRECTORY ${SCRATCH} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

function(require_installed_library program)
  execute_process(COMMAND ldd ${program} OUTPUT_VARIABLE libraries COMMAND_ERROR_IS_FATAL ANY)
  if(NOT libraries MATCHES "libsplinewave[.so0-9]* => [^\n]*/moved prefix/")
    message(FATAL_ERROR "${program} does not load the installed library:\n${libraries}")
  endif()
endfunction()

set(prefix "${SCRATCH}/moved prefix")
set(examples ${prefix}/${DATADIR}/splinewave/examples)
file(REMOVE_RECURSE ${SCRATCH})
file(MAKE_DIRECTORY ${SCRATCH})
unset(ENV{DESTDIR})
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${SCRATCH}/prefix)
file(RENAME ${SCRATCH}/prefix ${prefix})

require_installed_library(${prefix}/${BINDIR}/splinewave)
run(${prefix}/${BINDIR}/splinewave ${examples}/pulse-2d.prm --output results --quiet)
file(READ ${SCRATCH}/results/summary.json summary)
string(JSON estimate GET "${summary}" estimated_error)
if(NOT estimate LESS_EQUAL 1e-4)
  message(FATAL_ERROR "The installed program left an error of ${estimate}.")
endif()

set(configure
    ${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/consumer -G ${GENERATOR}
    -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${prefix}
    -DDRIVER=${examples}/adaptive_mesh.cc)
run(${configure} -B consumer)
run(${CMAKE_COMMAND} --build consumer)
require_installed_library(${SCRATCH}/consumer/driver)
run(${SCRATCH}/consumer/driver)

if(DEAL_II_BUILD_TYPE STREQUAL DebugRelease)
  execute_process(COMMAND ${configure} -B ${SCRATCH}/mixed -DLINK_OTHER_DEAL_II=ON
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE errors)
  if(status EQUAL 0 OR NOT errors MATCHES DEAL_II_DEBUG_OR_RELEASE)
    message(FATAL_ERROR "A program with both flavours of deal.II was not refused:\n${errors}")
  endif()
endif()
file(REMOVE_RECURSE ${SCRATCH})
