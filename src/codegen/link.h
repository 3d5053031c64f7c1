// Joins an object file to the runtime, with the system's C compiler as the linker.
#ifndef IPL_CODEGEN_LINK_H
#define IPL_CODEGEN_LINK_H

#include "codegen/codegen.h"

// The runtime and the collector as one object file. The compiler carries it, so that it needs no
// other file to build a program.
Bytes link_runtime_object(void);

// Links the two files into an executable. Returns a description of the problem, or NULL.
const char *link_executable(Arena *arena, const char *program_path, const char *runtime_path,
                            const char *output_path, bool needs_maths);

#endif
