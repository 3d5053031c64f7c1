// Joins a program's object files to the runtime, with the system's C compiler as the linker.
#ifndef IPL_CODEGEN_LINK_H
#define IPL_CODEGEN_LINK_H

#include "codegen/codegen.h"

// The runtime and the collector as one object file. The compiler carries it, so that it needs no
// other file to build a program.
Bytes link_runtime_object(void);

// The text of a file that says which symbols a library shows. With the rest hidden, each library
// has a runtime and a collector of its own, and cannot disturb another's or its host's.
const char *link_symbol_list(const IrModule *module, OutputKind kind, const Interface *interface);

typedef struct {
    OutputKind kind;
    VEC(const char *) object_paths; // Of the program's parts, and then of the runtime.
    const char *symbols_path;       // Not for an executable.
    const char *output_path;
    const char *shared_name; // What a program that is linked to the library will look for.
    const char *root;        // Any function that the program defines for others.
    bool needs_maths;
} LinkJob;

// Returns a description of the problem, or NULL.
const char *link_run(Arena *arena, const LinkJob *job);

#endif
