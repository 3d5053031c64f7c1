// The last touches to what `ipl build` writes for a person to read.
#ifndef IPL_TOOLS_CLI_READING_H
#define IPL_TOOLS_CLI_READING_H

#include "tools/options.h"

// What `--emit=runtime` writes by default.
#define READING_RUNTIME_NAME "runtime.o"

// Returns what is to be written to `path`: the page, the prover's queries, or the text with any
// header that it needs.
Bytes reading_finish(const Options *options, const Source *source, const char *path,
                     const CompileResult *compiled);

#endif
