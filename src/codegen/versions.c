// All that depends on the version of LLVM. The functions of its C API that are used are the same in
// 19 and 22.
#include <llvm/Config/llvm-config.h>

#include "codegen/emitter.h"

// It has two bits for each kind of memory, and LLVM 22 knows of six kinds where 19 knew of three.
uint64_t emit_only_reads_memory(void) {
    return LLVM_VERSION_MAJOR >= 22 ? 0x555 : 0x15;
}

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
