// All that depends on the version of LLVM. The parts of its C API that are used are the same in 19
// and 22, but each has a fault of its own to be steered round.
#include "codegen/emitter.h"

// Both mistranslate a `musttail` call that has arguments on the stack. LLVM 22 drops those, and
// LLVM 19 may unbalance the stack at the function's other tail calls. The calling convention makes
// a plain `tail` call a jump too, but only `musttail` keeps the optimiser from moving it, so the
// mark is changed once that has run.
static void weaken_tail_calls(LLVMValueRef function) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block)) {
        LLVMValueRef last = LLVMGetPreviousInstruction(LLVMGetBasicBlockTerminator(block));
        if (LLVMIsACallInst(last) && LLVMGetTailCallKind(last) == LLVMTailCallKindMustTail)
            LLVMSetTailCallKind(last, LLVMTailCallKindTail);
    }
}

void emit_suit_back_end(const Emitter *emitter) {
    for (LLVMValueRef function = LLVMGetFirstFunction(emitter->module); function;
         function = LLVMGetNextFunction(function))
        weaken_tail_calls(function);
}
