# What `cmake --install` lays out, and the packages that CPack makes of it. No file holds the prefix,
# so the tree can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS ipl DESTINATION bin)
install(FILES include/ipl.h DESTINATION include)
install(FILES ${runtime_object} DESTINATION lib/ipl)
install(DIRECTORY lib editors DESTINATION share/ipl PATTERN client EXCLUDE)
# `./dev package` builds the VS Code extension first. A plain build needs no npm, and has none.
install(FILES ${PROJECT_BINARY_DIR}/ipl-${PROJECT_VERSION}.vsix DESTINATION share/ipl/editors OPTIONAL)
install(FILES share/ipl.1 DESTINATION share/man/man1)
install(FILES share/completion.bash DESTINATION share/bash-completion/completions RENAME ipl)
install(FILES README.md CHANGELOG.md LICENSE DESTINATION share/doc/ipl)
install(DIRECTORY docs examples DESTINATION share/doc/ipl)

write_basic_package_version_file(iplConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/iplConfig.cmake ${PROJECT_BINARY_DIR}/iplConfigVersion.cmake
        DESTINATION lib/cmake/ipl)

# Installs the licence text at `path`, or says that whoever ships the tree has to add it.
function(install_licence folder name path)
  if(EXISTS ${path})
    file(REAL_PATH ${path} text)
    install(FILES ${text} DESTINATION share/doc/ipl/licences/${folder} RENAME ${name})
  else()
    message(WARNING "There is no ${path}. Add the licence of ${name} before you ship this build.")
  endif()
endfunction()

# What every built program holds, and then what only the compiler does.
install_licence(programs ipl ${PROJECT_SOURCE_DIR}/LICENSE)
install_licence(programs boehm-gc /usr/share/doc/libgc-dev/copyright)
install_licence(programs picosat /usr/share/doc/picosat/copyright)
install_licence(compiler Apache-2.0 /usr/share/common-licenses/Apache-2.0)
foreach(package llvm-${llvm_version} libexpat1 libjson-c libedit libncurses libbsd libmd zlib1g libzstd)
  install_licence(compiler ${package} /usr/share/doc/${package}-dev/copyright)
endforeach()

set(CPACK_GENERATOR TGZ)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_CONTACT "The ipl authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "native compiler for IPL, List Routines, IMP, TSL and Ivy")
set(CPACK_PACKAGE_DESCRIPTION
    "ipl runs a program at once through a JIT, or builds it into a binary or a
library for C. It has a prompt for the Imandra Protocol Language.")
set(CPACK_PACKAGE_FILE_NAME ipl-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_SOURCE_GENERATOR "")

# `ipl build` links with `cc`, and an object file also goes through `objcopy`.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev | libc-dev, binutils")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS z3)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake (>= 3.21), gdb")
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
include(CPack)
