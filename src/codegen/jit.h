// Loads an object file into this process with LLVM's ORC, and links it to the runtime here. The
// JIT therefore runs the very kind of code that `ipl build` would have written.
#ifndef IPL_CODEGEN_JIT_H
#define IPL_CODEGEN_JIT_H

#include "codegen/codegen.h"

// Set the first two members and leave the rest zero.
typedef struct {
    const IplHostSchema *host; // Of every object that is loaded.
    bool tells_debugger;       // Of each object that is loaded.
    struct LLVMOrcOpaqueLLJIT *engine;
    union { // What `main_name` named in the last object.
        int (*main)(int argc, char **argv);
        const IplEntrance *entrances;
    };
} Jit;

// Does ahead of time what the first jit_load would. A problem is left for that to meet again.
void jit_start(Arena *arena, Jit *jit);

// The symbol by which a module's code refers to a global that has a home.
const char *jit_home_name(Arena *arena, const char *main_name, const IrVar *global);

// Adds the module's objects to those already loaded, whose mains must have other names.
// Returns a description of the problem, or NULL. Either way, jit_free must follow in the end.
const char *jit_load(const IrModule *module, Outputs objects, const char *main_name, Jit *jit);
void jit_free(Jit *jit);

#endif
