// From IR to machine code, through LLVM. This header is all that the rest of the compiler sees.
//
// A function here that can fail returns a description of the problem, or NULL for success.
#ifndef IPL_CODEGEN_CODEGEN_H
#define IPL_CODEGEN_CODEGEN_H

#include "base/text.h"
#include "codegen/interface.h"

typedef enum {
    OUTPUT_JIT,
    OUTPUT_EXECUTABLE,
    OUTPUT_OBJECT,
    OUTPUT_SHARED,
    // These keep every declared function, even one that nothing calls, for people to read.
    OUTPUT_ASSEMBLY,
    OUTPUT_LLVM,
    OUTPUT_LLVM_FUNCTIONS, // Just the program's own, without their data or what a host needs.
} OutputKind;

// Whether the output is the object file joined to the runtime.
static inline bool output_is_linked(OutputKind kind) {
    return kind >= OUTPUT_EXECUTABLE && kind <= OUTPUT_SHARED;
}

typedef struct {
    OutputKind output;
    int optimisation; // From 0 to 3.
    const char *cpu;  // NULL for the default: the host's under the JIT, and otherwise the baseline.
    bool has_debug_info;
    bool
        is_interruptible; // Each call and each round of a loop checks the stack: see ipl_interrupt.
    const char *source_path;
    const char *main_name;      // NULL for none.
    const Interface *interface; // NULL unless the module has exports to go in it.
    // LLVM cannot return from some errors, such as an unknown processor. This must not either.
    void (*on_fatal_error)(const char *message);
} CodegenOptions;

typedef struct Codegen Codegen;

Codegen *codegen_new(Arena *arena, CodegenOptions options);
void codegen_free(Codegen *codegen);

// These three are called in turn. The module must have been through the passes.
const char *codegen_translate(Codegen *codegen, const IrModule *module);
const char *codegen_optimise(Codegen *codegen);
// Gives text for assembly and LLVM IR, and otherwise an object file.
const char *codegen_emit(Codegen *codegen, Bytes *output);

#endif
