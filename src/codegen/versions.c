// All that depends on the version of LLVM. The functions of its C API that are used are the same in
// 19 and 22.
#include <llvm/Config/llvm-config.h>

#include "codegen/emitter.h"

int codegen_llvm_version(void) {
    return LLVM_VERSION_MAJOR;
}

// The attribute has two bits for each kind of memory. LLVM 22 has six kinds, and LLVM 19 three.
uint64_t emit_only_reads_memory(void) {
    return LLVM_VERSION_MAJOR >= 22 ? 0x555 : 0x15;
}

// Both versions miscompile a `musttail` call that has arguments on the stack. LLVM 22 drops those
// arguments, and LLVM 19 may unbalance the stack at the function's other tail calls. The tail
// convention makes a plain `tail` call a jump too, but only `musttail` keeps the optimiser from
// moving the call, so the marker is weakened after optimisation. A call in C's convention has no
// such arguments, and keeps its marker.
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
        if (LLVMGetFunctionCallConv(function) == EMIT_TAIL_CONVENTION)
            weaken_tail_calls(function);
}
