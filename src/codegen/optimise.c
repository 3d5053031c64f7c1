// LLVM's optimiser.
#include <llvm-c/Transforms/PassBuilder.h>

#include "codegen/emitter.h"
#include "codegen/messages.h"

// The passes that pay for code of lists and checked arithmetic. They make it as fast as all of
// LLVM's standard ones do, in half the time.
static const char PAYING_PASSES[] =
    "function(sroa,early-cse,simplifycfg),ipsccp,globalopt,"
    "cgscc(inline,function-attrs,function("
    "sroa,early-cse<memssa>,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,"
    "simplifycfg,loop-mssa(licm,loop-rotate,licm,simple-loop-unswitch<nontrivial>),"
    "loop(indvars,loop-deletion),gvn,dse,instcombine<no-verify-fixpoint>,simplifycfg)),"
    "globaldce";

static const char *run(const Emitter *emitter, LLVMTargetMachineRef machine, const char *passes) {
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(emitter->module, passes, machine, options);
    LLVMDisposePassBuilderOptions(options);
    return take_error(emitter->arena, error);
}

const char *emit_optimise(Emitter *emitter, LLVMTargetMachineRef machine) {
    int level = emitter->options->optimisation;
    if (level == 0)
        return NULL;
    const char *problem = run(emitter, machine, level == 3 ? "default<O3>" : PAYING_PASSES);
    return !problem && emit_allocator(emitter) ? run(emitter, machine, "always-inline") : problem;
}
