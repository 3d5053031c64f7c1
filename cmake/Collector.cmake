# Finds the Boehm collector, and defines:
#
#   collector_sources              what a built program's runtime needs besides the archive
#   collector_link_options         the options for joining the archive to that runtime
#   collector_environment_option   the one of those that every link with the archive needs
#
# The runtime calls only the collector's public interface, that of version 8.2. This file explains
# the two places where the build goes beyond calling it.
#
# The environment. The collector reads GC_* variables as it starts, and has no call to turn that off.
# They may be meant for another program, and some, such as GC_ALL_INTERIOR_POINTERS, would break the
# nursery. So `getenv` is wrapped, and runtime/heap/collector.c hides them. Clearing the environment
# for a moment instead would race with the other threads of a process that has loaded a library.
#
# Shared libraries. `ipl build --emit=shared` links the archive into a shared library. An archive
# that was compiled with -fPIC needs nothing more. Debian's is not, nor is the collector's own
# default build, and two things in those can be linked only into an executable:
#
#   - the member thread_local_alloc.o, which uses the local-exec model of thread-local storage
#   - PC-relative references to `_end`, the end of the static data
#
# The runtime needs neither: the nursery does the job of the thread-local free lists, and static data
# is never scanned. runtime/heap/shareable.c defines stand-ins for them, under the collector's private
# names. Those can change in any release, so the file is used only with an archive that needs it, in
# a version that it was written for, and only if a trial link then succeeds.

set(oldest_collector 8.2)
set(collectors_with_stand_ins 8.2 8.3)
set(collector_environment_option -Wl,--wrap=getenv)

find_path(GC_HEADERS gc/gc.h REQUIRED)
find_library(GC_ARCHIVE libgc.a REQUIRED)

set(collector_probe ${CMAKE_BINARY_DIR}/CMakeFiles/collector-probe)

function(read_collector_version variable)
  file(WRITE ${collector_probe}.c "#include <gc/gc.h>\nipl_probe GC_VERSION_MAJOR GC_VERSION_MINOR\n")
  execute_process(COMMAND ${CMAKE_C_COMPILER} -E -P -isystem ${GC_HEADERS} ${collector_probe}.c
                  OUTPUT_VARIABLE expanded COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "ipl_probe ([0-9]+) ([0-9]+)" found "${expanded}")
  set(${variable} ${CMAKE_MATCH_1}.${CMAKE_MATCH_2} PARENT_SCOPE)
endfunction()

# Links the archive into a shared library, with any further arguments before it. Sets `variable` to
# the linker's complaint, or to nothing if it succeeds.
function(try_sharing_collector variable)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -shared -fPIC -fvisibility=hidden -isystem ${GC_HEADERS}
                          ${ARGN} ${GC_ARCHIVE}
                          -Wl,--undefined=GC_init,--exclude-libs=ALL -o ${collector_probe}.so
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE complaint)
  if(status EQUAL 0)
    set(${variable} "" PARENT_SCOPE)
  else()
    set(${variable} "${complaint}(status ${status})" PARENT_SCOPE)
  endif()
endfunction()

function(reject_collector)
  message(FATAL_ERROR ${ARGV} "\nTo use another collector, pass -DGC_HEADERS=FOLDER and -DGC_ARCHIVE=PATH.")
endfunction()

read_collector_version(collector_version)
if(collector_version VERSION_LESS oldest_collector)
  reject_collector("ipl needs the Boehm collector ${oldest_collector} or later, "
                   "but ${GC_HEADERS}/gc/gc.h is ${collector_version}.")
endif()

set(stand_ins ${PROJECT_SOURCE_DIR}/src/runtime/heap/shareable.c)
set(collector_sources "")
set(collector_link_options ${collector_environment_option})
try_sharing_collector(complaint)
if(complaint)
  set(cannot_share "${GC_ARCHIVE} cannot go into a shared library, which `ipl build --emit=shared` needs. "
                   "Build the collector with -fPIC. ")
  if(NOT collector_version IN_LIST collectors_with_stand_ins)
    list(JOIN collectors_with_stand_ins " and " known)
    reject_collector(${cannot_share} "ipl can do without that only for versions ${known}, "
                     "and this is ${collector_version}.")
  endif()
  try_sharing_collector(complaint ${stand_ins} -Wl,--wrap=_end)
  if(complaint)
    reject_collector(${cannot_share} "ipl's stand-ins do not fit this build of ${collector_version}:\n"
                     "${complaint}")
  endif()
  set(collector_sources ${stand_ins})
  list(APPEND collector_link_options -Wl,--wrap=_end)
endif()
