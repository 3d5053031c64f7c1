// LLVM's passes for loops, which run after the main pipeline and before allocation is inlined.
#include "codegen/emitter.h"

const char *emit_optimise_loops(Emitter *emitter, LLVMTargetMachineRef machine) {
    (void)emitter, (void)machine;
    return NULL;
}
