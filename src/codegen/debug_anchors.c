// Keeps breakpoints in their places in optimised code. gdb stops at the first instruction that has
// a line's number, but LLVM moves an instruction as early as its operands allow, perhaps above the
// stores that keep the variables' views up to date.
//
// So each line's code starts with an *anchor*. That is an empty `asm goto`, which no store may
// pass, and which ends its block, since the back end reorders instructions within a block. A
// volatile store follows it, so that every line has some code to stop at. The optimiser does move
// code between blocks, and what it has moved then loses its line.
//
// Of a line's instructions, gdb takes the one with the lowest address. So the back end may not
// reorder blocks either, or it might put a rare path of the line before the anchor.
#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"

// It may not be copied, since gdb would put a line's breakpoint in only one of the copies. Some
// passes heed `noduplicate`, and others `convergent`.
static void build_barrier(Emitter *emitter) {
    static const char constraints[] = "~{memory}";
    LLVMTypeRef signature = LLVMFunctionType(emit_type(emitter, &ir_unit_type), NULL, 0, false);
    LLVMValueRef nothing = LLVMGetInlineAsm(signature, "", 0, constraints, strlen(constraints),
                                            true, false, LLVMInlineAsmDialectATT, false);
    LLVMBasicBlockRef next = emit_new_block(emitter, "line");
    LLVMValueRef barrier =
        LLVMBuildCallBr(emitter->builder, signature, nothing, next, NULL, 0, NULL, 0, NULL, 0, "");
    LLVMInstructionSetDebugLoc(barrier, NULL);
    emit_mark_call(emitter, barrier, "noduplicate");
    emit_mark_call(emitter, barrier, "convergent");
    emit_start_block(emitter, next);
}

void emit_debug_anchor(Emitter *emitter) {
    LLVMMetadataRef here = LLVMGetCurrentDebugLocation2(emitter->builder);
    if (!emitter->debug.builder || !emitter->is_optimised || !here || emit_has_jumped(emitter))
        return;
    LLVMMetadataRef last = emitter->debug.last_anchor;
    bool is_same_line = last && LLVMDILocationGetLine(last) == LLVMDILocationGetLine(here) &&
                        LLVMDIScopeGetFile(LLVMDILocationGetScope(last)) ==
                            LLVMDIScopeGetFile(LLVMDILocationGetScope(here));
    if (is_same_line || LLVMDILocationGetLine(here) == 0)
        return;
    if (!last)
        emitter->debug.anchor_slot = LLVMBuildAlloca(emitter->locals, emitter->word, "anchor");
    emitter->debug.last_anchor = here;
    build_barrier(emitter);
    // The back end would merge two stores of the same value.
    LLVMValueRef line = emit_word(emitter, LLVMDILocationGetLine(here));
    LLVMSetVolatile(LLVMBuildStore(emitter->builder, line, emitter->debug.anchor_slot), true);
}

// Whether an anchor holds the instruction back.
static bool is_pinned(LLVMValueRef instruction) {
    return LLVMIsATerminatorInst(instruction) || LLVMIsAStoreInst(instruction) ||
           (LLVMIsACallInst(instruction) && !LLVMIsAIntrinsicInst(instruction));
}

static unsigned line_of(LLVMValueRef instruction) {
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    return location ? LLVMDILocationGetLine(location) : 0;
}

// An instruction keeps its line only if it leads up to a pinned one of the same line. One with
// no line counts as part of the code before it.
static void settle_block(LLVMBasicBlockRef block) {
    unsigned line = 0;
    for (LLVMValueRef each = LLVMGetLastInstruction(block); each;
         each = LLVMGetPreviousInstruction(each)) {
        if (is_pinned(each))
            line = line_of(each);
        else if (line_of(each) != line)
            LLVMInstructionSetDebugLoc(each, NULL);
    }
}

void emit_debug_keep_apart(Emitter *emitter, LLVMValueRef call) {
    if (emitter->debug.builder)
        emit_mark_call(emitter, call, "nomerge");
}

static void settle_function(LLVMValueRef function) {
    emit_put_failures_last(function);
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block))
        settle_block(block);
}

void emit_debug_settle(Emitter *emitter) {
    if (!emitter->debug.builder || emitter->part->is_quick)
        return;
    for (LLVMValueRef function = LLVMGetFirstFunction(emitter->module); function;
         function = LLVMGetNextFunction(function))
        if (!LLVMIsDeclaration(function))
            settle_function(function);
}
