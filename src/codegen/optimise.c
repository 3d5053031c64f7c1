// LLVM's optimiser: the passes that are run, and the hints that they are given.
#include <assert.h>
#include <string.h>

#include <llvm-c/Transforms/PassBuilder.h>

#include "codegen/emitter.h"
#include "codegen/messages.h"

typedef struct {
    const char *name;
    const char *passes;
} Step;

// The passes that pay off for code made of lists and checked arithmetic. They make it as fast as
// LLVM's standard pipeline does, in half the time. One step simplifies each function before it is
// inlined into the next, so there is no point within it at which to show the whole module.
static const Step short_pipeline[] = {
    {"sroa", "function(sroa)"},
    {"early-cse", "function(early-cse)"},
    {"simplifycfg", "function(simplifycfg)"},
    {"ipsccp", "ipsccp"},
    {"globalopt", "globalopt"},
    {"inline and simplify",
     "cgscc(inline,function-attrs,function("
     "sroa,early-cse<memssa>,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,"
     "simplifycfg,loop-mssa(licm,loop-rotate,licm,simple-loop-unswitch<nontrivial>),"
     "loop(indvars,loop-deletion),gvn,dse,instcombine<no-verify-fixpoint>,simplifycfg))"},
    {"globaldce", "elim-avail-extern,globaldce"},
};
static const Step standard_pipeline = {"default<O3>", "default<O3>"};
static const Step allocation_step = {"inline allocation", "always-inline"};

const char *emit_run_passes(const Emitter *emitter, LLVMTargetMachineRef machine,
                            const char *passes) {
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(emitter->module, passes, machine, options);
    LLVMDisposePassBuilderOptions(options);
    return emit_take_error(emitter->arena, error);
}

// Unless each is to be dumped, the steps run as one pipeline, and so share their analyses.
static const char *run_steps(Emitter *emitter, LLVMTargetMachineRef machine, const Step *steps,
                             size_t count) {
    Text passes = {.arena = emitter->arena};
    for (size_t i = 0; i < count; i++) {
        text_format(&passes, "%s%s", passes.size > 0 ? "," : "", steps[i].passes);
        if (i + 1 < count && !emitter->options->dumps)
            continue;
        const char *problem = emit_run_passes(emitter, machine, text_string(&passes));
        if (problem)
            return problem;
        emit_dump(emitter, steps[i].name);
        passes.size = 0;
    }
    return NULL;
}

const char *emit_optimise(Emitter *emitter, LLVMTargetMachineRef machine) {
    int level = emitter->options->optimisation;
    assert(level > 0);
    const char *problem =
        level == 3 ? run_steps(emitter, machine, &standard_pipeline, 1)
                   : run_steps(emitter, machine, short_pipeline, COUNT_OF(short_pipeline));
    if (!problem && level < 3)
        problem = emit_optimise_loops(emitter, machine);
    if (!problem && emit_allocator(emitter))
        problem = run_steps(emitter, machine, &allocation_step, 1);
    return problem;
}

// The hints are attributes and metadata, which state what the instructions alone do not.

enum {
    LIKELY_ODDS = 200
};

LLVMAttributeRef emit_attribute(Emitter *emitter, const char *name, uint64_t value) {
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    assert(kind != 0);
    return LLVMCreateEnumAttribute(emitter->context, kind, value);
}

void emit_mark_with(Emitter *emitter, LLVMValueRef function, const char *attribute,
                    uint64_t value) {
    LLVMAddAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                            emit_attribute(emitter, attribute, value));
}

void emit_mark(Emitter *emitter, LLVMValueRef function, const char *attribute) {
    emit_mark_with(emitter, function, attribute, 0);
}

void emit_mark_call(Emitter *emitter, LLVMValueRef call, const char *attribute) {
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             emit_attribute(emitter, attribute, 0));
}

void emit_metadata(Emitter *emitter, LLVMValueRef instruction, const char *kind,
                   LLVMMetadataRef *parts, size_t count) {
    LLVMContextRef context = emitter->context;
    LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context, kind, (unsigned)strlen(kind)),
                    LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, parts, count)));
}

// An alias class is a type in LLVM's type-based alias analysis (TBAA).
void emit_alias_class(Emitter *emitter, LLVMValueRef access, const char *name) {
    static const char family[] = "compartments";
    if (!emitter->is_optimised)
        return;
    LLVMContextRef context = emitter->context;
    LLVMMetadataRef offset = LLVMValueAsMetadata(emit_word(emitter, 0));
    LLVMMetadataRef root = LLVMMDStringInContext2(context, family, strlen(family));
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(context, name, strlen(name)),
                               LLVMMDNodeInContext2(context, &root, 1), offset};
    LLVMMetadataRef type = LLVMMDNodeInContext2(context, parts, COUNT_OF(parts));
    emit_metadata(emitter, access, "tbaa", (LLVMMetadataRef[]){type, type, offset}, 3);
}

void emit_likely_branch(Emitter *emitter, LLVMValueRef test, LLVMBasicBlockRef likely,
                        LLVMBasicBlockRef unlikely) {
    static const char name[] = "branch_weights";
    LLVMTypeRef weight = LLVMInt32TypeInContext(emitter->context);
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(emitter->context, name, strlen(name)),
                               LLVMValueAsMetadata(LLVMConstInt(weight, LIKELY_ODDS, false)),
                               LLVMValueAsMetadata(LLVMConstInt(weight, 1, false))};
    emit_metadata(emitter, LLVMBuildCondBr(emitter->builder, test, likely, unlikely), "prof", parts,
                  COUNT_OF(parts));
}
