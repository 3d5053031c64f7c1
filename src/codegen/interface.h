// What a library looks like from C: a name for each export, and the header that declares them.
#ifndef IPL_CODEGEN_INTERFACE_H
#define IPL_CODEGEN_INTERFACE_H

#include "ir/ir.h"

// How every header begins, and so how one can be told from a file that a person wrote.
#define INTERFACE_MARK "/* Written by ipl"

typedef struct {
    const char **functions;    // By export.
    const char *json_function; // It calls any of them by name. NULL if there are none.
    const char *header;
} Interface;

// What goes before each name, for a library that is called `name`.
const char *interface_prefix(Arena *arena, const char *name);

const Interface *interface_new(const IrModule *module, const char *prefix);

#endif
