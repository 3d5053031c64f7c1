find_path(CRITERION_HEADERS criterion/criterion.h REQUIRED)
find_library(CRITERION_LIBRARY criterion REQUIRED)

# A real FIX engine to talk to. Its headers are from before C++17.
enable_language(CXX)
find_path(QUICKFIX_HEADERS quickfix/Message.h REQUIRED)
find_library(QUICKFIX_LIBRARY quickfix REQUIRED)
foreach(source quickfix/engine.cpp quickfix/initiator.cpp
               ../bench/fix/parse.cpp ../bench/fix/acceptor.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(quickfix-${name} EXCLUDE_FROM_ALL ${source})
  set_target_properties(quickfix-${name} PROPERTIES
    CXX_STANDARD 14 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(quickfix-${name} SYSTEM PRIVATE ${QUICKFIX_HEADERS})
  target_link_libraries(quickfix-${name} PRIVATE ${QUICKFIX_LIBRARY})
endforeach()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.c)
list(FILTER test_sources EXCLUDE REGEX /embedding/host.c$) # A test builds that one itself.
list(FILTER test_sources EXCLUDE REGEX /fuzz/)
add_executable(ipl-tests ${test_sources})
add_dependencies(ipl-tests ipl quickfix-engine quickfix-initiator)
target_include_directories(ipl-tests PRIVATE .)
target_include_directories(ipl-tests SYSTEM PRIVATE ${CRITERION_HEADERS})
target_compile_definitions(ipl-tests PRIVATE
  PROJECT_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")
target_link_libraries(ipl-tests PRIVATE ipl_core ${CRITERION_LIBRARY})

add_test(NAME ipl-tests COMMAND ipl-tests)

# Without the sanitizers it is only there for the linter to find.
add_executable(ipl-fuzz EXCLUDE_FROM_ALL fuzz/fuzzer.c fuzz/mutate.c fuzz/proving.c fuzz/venue.c
  support/dialogue.c support/player.c support/sanitizer.c support/wire.c)
target_include_directories(ipl-fuzz PRIVATE .)
target_compile_definitions(ipl-fuzz PRIVATE PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")
target_link_libraries(ipl-fuzz PRIVATE ipl_driver)
target_link_options(ipl-fuzz PRIVATE -fsanitize=fuzzer -no-pie LINKER:--gc-sections,--wrap=_Exit)
if(IPL_SANITIZE)
  add_dependencies(ipl-tests ipl-fuzz)
endif()
