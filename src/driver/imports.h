// Finds the files that a program imports. A name, which may hold a path, is tried relative to the
// importing file, then to each search folder, and last among the libraries that the compiler
// carries. An absolute path is tried only as it is.
#ifndef IPL_DRIVER_IMPORTS_H
#define IPL_DRIVER_IMPORTS_H

#include "base/map.h"
#include "frontend/frontend.h"

typedef VEC(const char *) PathList;

// The imports of one compilation.
typedef struct {
    Arena *arena;
    PathList search_folders;
    Names identities;
    Map sources;    // By identity.
    PathList paths; // Of those that were read from disk.
} Imports;

Imports imports_new(Arena *arena, PathList search_folders);

// The `import` of a FrontendJob whose `import_context` is an Imports.
const Source *imports_find(const FrontendJob *job, Import import);

#endif
