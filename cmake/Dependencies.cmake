# Defines ipl_llvm, ipl_expat, ipl_json, ipl_zlib, ipl_edit and ipl_runtime_libraries. All are linked statically: the first
# five for a quick start, and the collector and the SAT solver so that a built program needs only the C library.

set(llvm_versions 19 22)
foreach(version IN LISTS llvm_versions)
  find_program(LLVM_CONFIG NAMES llvm-config-${version} llvm-config${version})
  find_program(LLVM_CONFIG NAMES llvm-config NO_DEFAULT_PATH
               HINTS /usr/lib/llvm-${version}/bin /usr/lib/llvm${version}/bin /usr/lib64/llvm${version}/bin)
endforeach()
find_program(LLVM_CONFIG NAMES llvm-config REQUIRED)

function(ask_llvm variable)
  execute_process(COMMAND ${LLVM_CONFIG} ${ARGN} OUTPUT_VARIABLE answer COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(answer UNIX_COMMAND "${answer}")
  set(${variable} ${answer} PARENT_SCOPE)
endfunction()

ask_llvm(found_version --version)
string(REGEX MATCH "^[0-9]+" llvm_version "${found_version}")
if(NOT llvm_version IN_LIST llvm_versions)
  list(JOIN llvm_versions " or " wanted)
  set(wrong_program ${LLVM_CONFIG})
  unset(LLVM_CONFIG CACHE)
  message(FATAL_ERROR "ipl needs LLVM ${wanted}, but ${wrong_program} is ${found_version}. "
                      "Install it, or pass -DLLVM_CONFIG=PATH.")
endif()
ask_llvm(llvm_headers --includedir)
ask_llvm(llvm_archives --link-static --libfiles core orcjit passes native analysis)
ask_llvm(llvm_system_libraries --link-static --system-libs)
# LLVM lists these for tools that ipl does not use.
list(FILTER llvm_system_libraries EXCLUDE REGEX "z3|xml2")
# Each shared library adds to the start, so these two are linked statically where they can be.
foreach(name z zstd)
  find_library(${name}_archive lib${name}.a)
  if(${name}_archive)
    list(TRANSFORM llvm_system_libraries REPLACE "^-l${name}$" ${${name}_archive})
  endif()
endforeach()

find_package(Threads REQUIRED)
add_library(ipl_llvm INTERFACE)
target_include_directories(ipl_llvm SYSTEM INTERFACE ${llvm_headers})
target_link_libraries(ipl_llvm INTERFACE ${llvm_archives} ${llvm_system_libraries} -l:libstdc++.a m)

find_path(EXPAT_HEADERS expat.h REQUIRED)
find_library(EXPAT_LIBRARY NAMES libexpat.a expat REQUIRED)
add_library(ipl_expat INTERFACE)
target_include_directories(ipl_expat SYSTEM INTERFACE ${EXPAT_HEADERS})
target_link_libraries(ipl_expat INTERFACE ${EXPAT_LIBRARY})

find_path(JSON_HEADERS json-c/json.h REQUIRED)
find_library(JSON_LIBRARY NAMES libjson-c.a json-c REQUIRED)
add_library(ipl_json INTERFACE)
target_include_directories(ipl_json SYSTEM INTERFACE ${JSON_HEADERS})
target_link_libraries(ipl_json INTERFACE ${JSON_LIBRARY})

find_library(ZLIB_LIBRARY NAMES libz.a z REQUIRED)
add_library(ipl_zlib INTERFACE)
target_link_libraries(ipl_zlib INTERFACE ${ZLIB_LIBRARY})

# libedit and what it needs. Only some systems' builds of it use the last two.
find_path(EDIT_HEADERS histedit.h REQUIRED)
find_library(EDIT_LIBRARY NAMES libedit.a edit REQUIRED)
find_library(TERMINFO_LIBRARY NAMES libtinfo.a libncursesw.a tinfo ncursesw REQUIRED)
add_library(ipl_edit INTERFACE)
target_include_directories(ipl_edit SYSTEM INTERFACE ${EDIT_HEADERS})
target_link_libraries(ipl_edit INTERFACE ${EDIT_LIBRARY} ${TERMINFO_LIBRARY})
foreach(name bsd md)
  find_library(${name}_archive lib${name}.a)
  if(${name}_archive)
    target_link_libraries(ipl_edit INTERFACE ${${name}_archive})
  endif()
endforeach()

include(${CMAKE_CURRENT_LIST_DIR}/Collector.cmake)
find_path(PICOSAT_HEADERS picosat/picosat.h REQUIRED)
find_library(PICOSAT_ARCHIVE libpicosat.a REQUIRED)
set(runtime_archives ${GC_ARCHIVE} ${PICOSAT_ARCHIVE})
add_library(ipl_runtime_libraries INTERFACE)
target_include_directories(ipl_runtime_libraries SYSTEM INTERFACE ${GC_HEADERS} ${PICOSAT_HEADERS})
target_link_libraries(ipl_runtime_libraries INTERFACE
  ${runtime_archives} Threads::Threads ${CMAKE_DL_LIBS})
