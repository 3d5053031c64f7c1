// Finds the files that a program imports: beside the file that asks, then in each folder given with
// -I, and last among the libraries that the compiler carries.
#ifndef IPL_TOOLS_CLI_IMPORTS_H
#define IPL_TOOLS_CLI_IMPORTS_H

#include "base/map.h"
#include "tools/cli/options.h"

// Set `options` and leave the rest zero.
typedef struct {
    const Options *options;
    Names identities;
    Map sources;             // By identity.
    VEC(const char *) paths; // Of those that were read from disk.
} Imports;

// For a FrontendJob whose context is an Imports.
const Source *imports_find(const FrontendJob *job, Import import);

#endif
