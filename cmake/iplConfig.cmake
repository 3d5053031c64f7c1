# What find_package(ipl) gives another project:
#
#   ipl_add_executable(NAME SOURCE [INCLUDE_DIRECTORIES DIR...] [OPTIONS OPTION...])
#   ipl_add_library(NAME [STATIC | SHARED] SOURCE [INCLUDE_DIRECTORIES DIR...] [OPTIONS OPTION...])
#   ipl::ipl, the compiler itself
#
# Both functions make an ordinary target. Whatever links to the library can include NAME.h.
if(CMAKE_VERSION VERSION_LESS 3.21)
  set(ipl_FOUND FALSE)
  set(ipl_NOT_FOUND_MESSAGE "ipl's package needs CMake 3.21 or later")
  return()
endif()
cmake_policy(VERSION 3.21)

# A C compiler does the linking.
if(NOT CMAKE_C_COMPILER_LOADED)
  enable_language(C)
endif()

if(NOT TARGET ipl::ipl)
  file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" _ipl_folder)
  cmake_path(SET _ipl_program NORMALIZE "${_ipl_folder}/../../../bin/ipl")
  add_executable(ipl::ipl IMPORTED)
  set_target_properties(ipl::ipl PROPERTIES IMPORTED_LOCATION "${_ipl_program}")
  unset(_ipl_folder)
  unset(_ipl_program)
endif()

# The caller's own options come last, and so have the last word.
function(_ipl_options variable directories options)
  set(all "")
  if(CMAKE_BUILD_TYPE STREQUAL "Debug")
    set(all -g -O0)
  elseif(CMAKE_BUILD_TYPE STREQUAL "RelWithDebInfo")
    set(all -g)
  endif()
  foreach(directory IN LISTS directories)
    cmake_path(ABSOLUTE_PATH directory NORMALIZE)
    list(APPEND all -I "${directory}")
  endforeach()
  set(${variable} ${all} ${options} PARENT_SCOPE)
endfunction()

# Compiles the source to an object file, which becomes all that the target is made of.
function(_ipl_fill_target name is_library)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "" "INCLUDE_DIRECTORIES;OPTIONS")
  list(LENGTH given_UNPARSED_ARGUMENTS count)
  if(NOT count EQUAL 1)
    message(FATAL_ERROR "The ipl target ${name} takes one source file, which imports any others.")
  endif()
  cmake_path(ABSOLUTE_PATH given_UNPARSED_ARGUMENTS NORMALIZE OUTPUT_VARIABLE source)
  _ipl_options(options "${given_INCLUDE_DIRECTORIES}" "${given_OPTIONS}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/ipl-objects/${name}")
  set(stem "${folder}/${name}")
  if(is_library)
    list(APPEND options --no-main)
    target_include_directories(${name} INTERFACE "$<BUILD_INTERFACE:${folder}>")
    set_target_properties(${name} PROPERTIES PUBLIC_HEADER "${stem}.h")
  endif()
  add_custom_command(OUTPUT "${stem}.o" "${stem}.h"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
    COMMAND "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}" "$<TARGET_FILE:ipl::ipl>" build
            --emit=obj "${source}" -o "${stem}.o" --depfile "${stem}.d" ${options}
    DEPENDS "${source}" "$<TARGET_FILE:ipl::ipl>"
    DEPFILE "${stem}.d"
    COMMENT "Compiling ${given_UNPARSED_ARGUMENTS} with ipl"
    VERBATIM)
  target_sources(${name} PRIVATE "${stem}.o" "${stem}.h")
  target_link_libraries(${name} PRIVATE -pthread m)
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE C)
endfunction()

function(ipl_add_executable name)
  add_executable(${name})
  _ipl_fill_target(${name} FALSE ${ARGN})
endfunction()

function(ipl_add_library name)
  set(arguments ${ARGN})
  set(type "")
  if(ARGC GREATER 1 AND ARGV1 MATCHES "^(STATIC|SHARED)$")
    list(POP_FRONT arguments type)
  endif()
  add_library(${name} ${type})
  _ipl_fill_target(${name} TRUE ${arguments})
endfunction()
