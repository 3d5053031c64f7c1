// The names of the files that a build writes.
#ifndef IPL_TOOLS_CLI_OUTPUTS_H
#define IPL_TOOLS_CLI_OUTPUTS_H

#include "tools/cli/pipeline.h"

typedef struct {
    const char *path;
    const char *header_path; // NULL unless it is a library, and goes to a file.
    const char *prefix;      // Of a library's names in C.
} Outputs;

static inline bool outputs_have_header(const Options *options) {
    return options->codegen.output == OUTPUT_OBJECT || options->codegen.output == OUTPUT_SHARED;
}

// Both report the problem if there is one.
IplStatus outputs_choose(const Options *options, Outputs *outputs);
// None may take the place of a file that the build has read, or that a person wrote.
IplStatus outputs_check(const Compilation *compilation, const Outputs *outputs);

// A rule for Make or Ninja that says what the output was built from.
const char *outputs_dependencies(const Compilation *compilation, const Outputs *outputs);

#endif
