// Finds the files that a program imports. A name, which may hold a path, is tried relative to the
// importing file, then to each search folder, and last among the libraries that the compiler
// carries. An absolute path is tried only as it is.
#ifndef IPL_DRIVER_IMPORTS_H
#define IPL_DRIVER_IMPORTS_H

#include "base/map.h"
#include "frontend/frontend.h"

typedef VEC(const char *) PathList;

// A file as an editor has it, which need not be what is on disk. Its text is UTF-8.
typedef struct {
    const char *real_path; // See files_real_path.
    Bytes text;
} OpenFile;

typedef VEC(OpenFile) OpenFiles;

// The imports of one compilation.
typedef struct {
    Arena *arena;
    PathList search_folders;
    OpenFiles open_files;
    Names identities;
    Map sources;    // By identity.
    PathList paths; // Of those that were read from disk.
    Map cites;      // From each source to the Span of the import that first asked for it.
} Imports;

Imports imports_new(Arena *arena, PathList search_folders, OpenFiles open_files);

// The open file that a path leads to, or NULL.
const OpenFile *imports_find_open(Arena *arena, OpenFiles open_files, const char *path);

// The `import` of a FrontendJob whose `import_context` is an Imports.
const Source *imports_find(const FrontendJob *job, Import import);

#endif
