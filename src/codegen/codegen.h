// From IR to machine code, through LLVM. This header is all that the rest of the compiler sees.
//
// A function here that can fail returns a description of the problem, or NULL for success.
#ifndef IPL_CODEGEN_CODEGEN_H
#define IPL_CODEGEN_CODEGEN_H

#include "ir/ir.h"

typedef enum {
    OUTPUT_JIT,
    OUTPUT_EXECUTABLE,
    // These keep every declared function, even one that nothing calls, for people to read.
    OUTPUT_OBJECT,
    OUTPUT_ASSEMBLY,
    OUTPUT_LLVM,
} OutputKind;

typedef struct {
    OutputKind output;
    int optimisation; // From 0 to 3.
    const char *cpu;  // NULL for the default: the host's under the JIT, and otherwise the baseline.
    bool has_debug_info;
    const char *source_path;
    // LLVM cannot return from some errors, such as an unknown processor. This must not either.
    void (*on_fatal_error)(const char *message);
} CodegenOptions;

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

typedef struct Codegen Codegen;

Codegen *codegen_new(Arena *arena, CodegenOptions options);
void codegen_free(Codegen *codegen);

// These three are called in turn. The module must have been through the passes.
const char *codegen_translate(Codegen *codegen, const IrModule *module);
const char *codegen_optimise(Codegen *codegen);
// Gives text for assembly and LLVM IR, and otherwise an object file.
const char *codegen_emit(Codegen *codegen, Bytes *output);

#endif
