find_path(CRITERION_HEADERS criterion/criterion.h REQUIRED)
find_library(CRITERION_LIBRARY criterion REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.c)
add_executable(ipl-tests ${test_sources})
add_dependencies(ipl-tests ipl)
target_include_directories(ipl-tests PRIVATE .)
target_include_directories(ipl-tests SYSTEM PRIVATE ${CRITERION_HEADERS})
target_compile_definitions(ipl-tests PRIVATE
  PROJECT_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")
target_link_libraries(ipl-tests PRIVATE ipl_core ${CRITERION_LIBRARY})

add_test(NAME ipl-tests COMMAND ipl-tests)
