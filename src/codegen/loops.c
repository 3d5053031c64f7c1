// LLVM's passes for loops, which run after the main pipeline and before allocation is inlined. They
// unroll short loops of known length, and vectorise those that the range pass has left with no
// checks. Only a function that indexes vectors gains from that, so no other pays for it.
// A loop with very long rounds gains from none of LLVM's passes for loops, and is hidden from all.
#include <string.h>

#include "codegen/emitter.h"

// Unrolling loops of unknown length, and vectorising straight-line code, measured as no gain.
static const char LOOP_PIPELINE[] =
    "function(loop(loop-unroll-full),correlated-propagation,instcombine<no-verify-fixpoint>,"
    "simplifycfg,loop-mssa(licm),gvn,loop(loop-idiom),loop-vectorize,"
    "instcombine<no-verify-fixpoint>,simplifycfg)";

// LLVM 19 can run passes only on a whole module, but they skip a function with this attribute.
static const char SKIPPED[] = "optnone";

static bool computes_address(LLVMValueRef instruction) {
    return LLVMIsAGetElementPtrInst(instruction) && LLVMIsInBounds(instruction) &&
           !LLVMIsConstant(LLVMGetOperand(instruction, 1));
}

// Only a function with a `phi` can have a loop that counts.
static bool may_index_in_loop(LLVMValueRef function) {
    bool indexes = false;
    bool has_phi = false;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block)) {
        LLVMValueRef each = LLVMGetFirstInstruction(block);
        has_phi |= LLVMIsAPHINode(each) != NULL;
        for (; each && !indexes; each = LLVMGetNextInstruction(each))
            indexes = computes_address(each);
    }
    return indexes && has_phi;
}

const char *emit_optimise_loops(Emitter *emitter, LLVMTargetMachineRef machine) {
    if (!emitter->ir->types->has_vectors)
        return NULL;
    LLVMAttributeIndex whole = (LLVMAttributeIndex)LLVMAttributeFunctionIndex;
    unsigned skipped = LLVMGetEnumAttributeKindForName(SKIPPED, strlen(SKIPPED));
    VEC(LLVMValueRef) others = {0};
    bool has_work = false;
    for (LLVMValueRef function = LLVMGetFirstFunction(emitter->module); function;
         function = LLVMGetNextFunction(function)) {
        if (LLVMIsDeclaration(function) || LLVMGetEnumAttributeAtIndex(function, whole, skipped))
            continue;
        if (may_index_in_loop(function))
            has_work = true;
        else
            VEC_PUSH(emitter->arena, &others, function);
    }
    if (!has_work)
        return NULL;
    for (size_t i = 0; i < others.count; i++)
        emit_mark(emitter, others.items[i], SKIPPED);
    const char *problem = emit_run_passes(emitter, machine, LOOP_PIPELINE);
    for (size_t i = 0; i < others.count; i++)
        LLVMRemoveEnumAttributeAtIndex(others.items[i], whole, skipped);
    emit_dump(emitter, "unroll and vectorise");
    return problem;
}

// Gives `true`, but LLVM cannot tell, and it may neither drop the instruction nor copy it.
static LLVMValueRef opaque_truth(Emitter *emitter) {
    static const char in_and_out[] = "=r,0";
    LLVMTypeRef signature = LLVMFunctionType(emitter->word, &emitter->word, 1, false);
    LLVMValueRef identity = LLVMGetInlineAsm(signature, "", 0, in_and_out, strlen(in_and_out), true,
                                             false, LLVMInlineAsmDialectATT, false);
    LLVMValueRef one = emit_word(emitter, 1);
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, signature, identity, &one, 1, "");
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             emit_attribute(emitter, "convergent", 0));
    return LLVMBuildIsNotNull(emitter->builder, call, "");
}

// To LLVM, a cycle with two ways in is not a loop. That spares it the analysis of the counter,
// which goes over every earlier check for each check, and the hoisting of hundreds of values that
// the register allocator would then have to put back.
LLVMBasicBlockRef emit_disguised_entry(Emitter *emitter, LLVMBasicBlockRef top) {
    LLVMBasicBlockRef again = emit_new_block(emitter, "again");
    LLVMBuildCondBr(emitter->builder, opaque_truth(emitter), top, again);
    emit_start_block(emitter, again);
    opaque_truth(emitter); // An empty block would be merged away.
    LLVMBuildBr(emitter->builder, top);
    return again;
}
