cmake_minimum_required(VERSION 3.21)
file(STRINGS include/ipl.h version REGEX "define IPL_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(ipl VERSION ${version} LANGUAGES C)

option(IPL_TESTS "Build the tests, which need Criterion" ON)
option(IPL_STRICT "Treat the compiler's warnings on src/ as errors" OFF)
option(IPL_SANITIZE "Build with AddressSanitizer, UBSan and libFuzzer, which needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE -O2)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -ffunction-sections -fdata-sections)
include_directories(src include)

add_library(ipl_strict INTERFACE)
target_compile_options(ipl_strict INTERFACE
  -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Wundef
  -Wwrite-strings -Wvla -Werror=incompatible-pointer-types -Werror=int-conversion
  $<$<BOOL:${IPL_STRICT}>:-Werror>)

add_library(ipl_sanitizers INTERFACE)
if(IPL_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # The evaluator calls every runtime function through one type, whose parameters are words.
  list(APPEND sanitizers -fno-sanitize=function)
  # Tracing each comparison would halve the speed, and the fuzzer is given the words instead.
  target_compile_options(ipl_sanitizers INTERFACE
    ${sanitizers} -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  target_compile_definitions(ipl_sanitizers INTERFACE IPL_SANITIZED)
  target_link_options(ipl_sanitizers INTERFACE ${sanitizers})
endif()

function(sources_in variable)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()
sources_in(runtime_sources src/support src/runtime src/hosts)
list(FILTER runtime_sources EXCLUDE REGEX /heap/shareable.c$) # See cmake/Collector.cmake.
sources_in(compiler_sources src/base src/ir src/frontend src/evaluator src/prover)
sources_in(driver_sources src/codegen src/driver src/tools)
list(FILTER driver_sources EXCLUDE REGEX /tools/cli/main.c$)

# What a built program links to: the runtime and its libraries as one object file. It is never
# sanitized, since programs are linked without the sanitizers' libraries. Each file's code keeps
# its own sections, even where two functions have one name, so that a program leaves out what it does not use.
set(runtime_object ${CMAKE_BINARY_DIR}/ipl-runtime.o)
add_library(ipl_program_runtime OBJECT ${runtime_sources} ${collector_sources})
set_target_properties(ipl_program_runtime PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(ipl_program_runtime PRIVATE -fvisibility=hidden -g0)
target_link_libraries(ipl_program_runtime PRIVATE ipl_strict ipl_runtime_libraries)
add_custom_command(OUTPUT ${runtime_object}
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -Wl,--unique=.text,--unique=.text.* ${collector_link_options}
          -o ${runtime_object} $<TARGET_OBJECTS:ipl_program_runtime> ${runtime_archives}
  DEPENDS ipl_program_runtime $<TARGET_OBJECTS:ipl_program_runtime>
  COMMAND_EXPAND_LISTS VERBATIM)

# All that needs no LLVM, with the runtime that the JIT calls.
add_library(ipl_core STATIC ${compiler_sources} ${runtime_sources})
target_link_libraries(ipl_core PRIVATE ipl_strict ipl_expat PUBLIC ipl_sanitizers ipl_runtime_libraries m)
target_link_options(ipl_core INTERFACE ${collector_environment_option})

# The rest but for `main`, which the fuzzer replaces.
add_library(ipl_driver STATIC ${driver_sources} ${runtime_object})
set_source_files_properties(${runtime_object} PROPERTIES HEADER_FILE_ONLY ON)
set_source_files_properties(src/codegen/link.c PROPERTIES
  OBJECT_DEPENDS ${runtime_object}
  COMPILE_DEFINITIONS IPL_RUNTIME_OBJECT="${runtime_object}")
file(GLOB library_files CONFIGURE_DEPENDS lib/*)
set_source_files_properties(src/driver/bundled.c src/frontend/ipl/builtins/library.c PROPERTIES
  OBJECT_DEPENDS "${library_files}"
  COMPILE_DEFINITIONS IPL_LIBRARY_FOLDER="${PROJECT_SOURCE_DIR}/lib")
set_source_files_properties(src/frontend/ipl/query/manual.c PROPERTIES
  OBJECT_DEPENDS ${PROJECT_SOURCE_DIR}/docs/builtins.md
  COMPILE_DEFINITIONS IPL_BUILTINS_PAGE="${PROJECT_SOURCE_DIR}/docs/builtins.md")
# The page's style and script, and the printers for gdb, are in files beside the C that embeds them.
foreach(folder src/tools/page src/codegen)
  file(GLOB embedded CONFIGURE_DEPENDS ${folder}/*.css ${folder}/*.html ${folder}/*.js ${folder}/*.py)
  set_source_files_properties(${folder}/embedded.c PROPERTIES
    OBJECT_DEPENDS "${embedded}" COMPILE_DEFINITIONS IPL_OWN_FOLDER="${PROJECT_SOURCE_DIR}/${folder}")
endforeach()
target_link_libraries(ipl_driver PRIVATE ipl_strict ipl_llvm ipl_edit ipl_json ipl_zlib PUBLIC ipl_core)

# Static LLVM, no PIE and no unused sections leave the loader little to do at each start.
add_executable(ipl src/tools/cli/main.c)
target_link_libraries(ipl PRIVATE ipl_strict ipl_driver)
target_link_options(ipl PRIVATE -no-pie -static-libgcc LINKER:--gc-sections,--as-needed)
# LLVM's constructors wait for its first use, if the linker can take the script: see src/codegen/start.c.
set(constructors_script ${PROJECT_SOURCE_DIR}/cmake/constructors.ld)
include(CheckLinkerFlag)
check_linker_flag(C "-T;${constructors_script}" LINKER_DEFERS_CONSTRUCTORS)
if(LINKER_DEFERS_CONSTRUCTORS)
  target_link_options(ipl PRIVATE -T ${constructors_script})
  set_target_properties(ipl PROPERTIES LINK_DEPENDS ${constructors_script})
endif()
# A debugger finds the JIT's code and a run-time error by these names, even in a stripped compiler.
foreach(symbol __jit_debug_register_code __jit_debug_descriptor ipl_raise)
  target_link_options(ipl PRIVATE LINKER:--export-dynamic-symbol=${symbol})
endforeach()

include(cmake/Packaging.cmake)

if(IPL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
