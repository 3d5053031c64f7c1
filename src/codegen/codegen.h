// From IR to machine code, through LLVM. This header is all that the rest of the compiler sees.
//
// A function here that can fail returns a description of the problem, or NULL for success.
#ifndef IPL_CODEGEN_CODEGEN_H
#define IPL_CODEGEN_CODEGEN_H

#include "base/listing.h"
#include "codegen/interface.h"
#include "ir/unit.h"

typedef enum {
    OUTPUT_JIT,
    OUTPUT_EXECUTABLE,
    OUTPUT_OBJECT,
    OUTPUT_SHARED,
    OUTPUT_ASSEMBLY,
    OUTPUT_LLVM,
    OUTPUT_LLVM_FUNCTIONS, // Just the program's own, without their data or what a host needs.
} OutputKind;

// Whether the output is the object file joined to the runtime.
static inline bool output_is_linked(OutputKind kind) {
    return kind == OUTPUT_EXECUTABLE || kind == OUTPUT_OBJECT || kind == OUTPUT_SHARED;
}

// Whether the output is text for people, which keeps every function and the names of values.
static inline bool output_is_for_reading(OutputKind kind) {
    return kind == OUTPUT_ASSEMBLY || kind == OUTPUT_LLVM || kind == OUTPUT_LLVM_FUNCTIONS;
}

static inline ListingSyntax output_syntax(OutputKind kind) {
    return kind == OUTPUT_ASSEMBLY ? (ListingSyntax){"#", ".Lfunc_end"} : (ListingSyntax){";", "}"};
}

typedef struct {
    OutputKind output;
    int optimisation; // From 0 to 3.
    const char *cpu;  // NULL for the default: the host's under the JIT, and otherwise the baseline.
    bool has_debug_info;
    // Each call and each round of a loop checks the stack: see ipl_interrupt.
    bool is_interruptible;
    bool verifies; // LLVM checks the code that it is given.
    const char *source_path;
    const char *main_name;      // NULL for none.
    const Interface *interface; // NULL unless the module has exports to go in it.
    // If the module is a unit's. `main_name` is then the name of the array of its IplEntrances.
    const IrUnit *unit;
    Selection shown; // Of the functions, if the output is for reading.
    Dumps *dumps;    // May be NULL. It gets the LLVM IR at each step, and then the assembly.
} CodegenOptions;

typedef struct {
    void (*on_fatal_error)(const char *message);
    void (*on_out_of_memory)(void);
} CodegenFailureHandlers;

// LLVM cannot go on after a fatal error or a failed allocation, and by default ends the process
// itself. A tool calls this before any compilation, to have the last word. Neither handler may
// return, and the struct must last as long as the process.
void codegen_handle_failures(CodegenFailureHandlers *handlers);

// Whether LLVM can generate code for a processor of this name. Any other is a fatal error.
bool codegen_knows_cpu(const char *name);

// The major version of the LLVM that the compiler is built on.
int codegen_llvm_version(void);

// Object files, which together make the program.
typedef struct {
    Bytes *items;
    size_t count;
} Outputs;

typedef enum {
    CODEGEN_TRANSLATE,
    CODEGEN_OPTIMISE,
    CODEGEN_EMIT,
    CODEGEN_PHASE_COUNT,
} CodegenPhase;

typedef struct {
    Outputs outputs;
    Listing listing; // It takes the place of those, if the output is for reading.
    double milliseconds[CODEGEN_PHASE_COUNT]; // Summed over the threads.
} CodegenResult;

// The module must have been through the passes, and its large functions are split in place. The
// result is in its arena. A large module is compiled on every core, to the same bytes as on one. A
// small one starts no thread.
const char *codegen_compile(IrModule *module, const CodegenOptions *options, CodegenResult *result);

#endif
