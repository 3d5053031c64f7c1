// Loads an object file into this process with LLVM's ORC, and links it to the runtime here. The
// JIT therefore runs the very kind of code that `ipl build` would have written.
#ifndef IPL_CODEGEN_JIT_H
#define IPL_CODEGEN_JIT_H

#include "codegen/codegen.h"

typedef struct {
    struct LLVMOrcOpaqueLLJIT *engine;
    int (*main)(int argc, char **argv);
} Jit;

// Returns a description of the problem, or NULL. Either way, jit_free must follow.
const char *jit_load(Arena *arena, Bytes object, Jit *jit);
void jit_free(Jit *jit);

#endif
