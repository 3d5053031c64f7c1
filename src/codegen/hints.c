// Attributes and metadata: what LLVM is told about the code, beyond what the code says.
#include <string.h>

#include "codegen/emitter.h"

enum {
    LIKELY_ODDS = 200
};

LLVMAttributeRef emit_attribute(Emitter *emitter, const char *name, uint64_t value) {
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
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

void emit_forbid_inlining(Emitter *emitter, LLVMValueRef call) {
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             emit_attribute(emitter, "noinline", 0));
}

void emit_note(Emitter *emitter, LLVMValueRef instruction, const char *kind, LLVMMetadataRef *parts,
               size_t count) {
    LLVMContextRef context = emitter->context;
    LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context, kind, (unsigned)strlen(kind)),
                    LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, parts, count)));
}

// To LLVM a compartment is a type, for its type-based alias analysis.
void emit_compartment(Emitter *emitter, LLVMValueRef access, const char *name) {
    static const char family[] = "compartments";
    if (!emitter->is_optimised)
        return;
    LLVMContextRef context = emitter->context;
    LLVMMetadataRef offset = LLVMValueAsMetadata(emit_word(emitter, 0));
    LLVMMetadataRef root = LLVMMDStringInContext2(context, family, strlen(family));
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(context, name, strlen(name)),
                               LLVMMDNodeInContext2(context, &root, 1), offset};
    LLVMMetadataRef type = LLVMMDNodeInContext2(context, parts, COUNT_OF(parts));
    emit_note(emitter, access, "tbaa", (LLVMMetadataRef[]){type, type, offset}, 3);
}

void emit_likely_branch(Emitter *emitter, LLVMValueRef test, LLVMBasicBlockRef likely,
                        LLVMBasicBlockRef unlikely) {
    static const char name[] = "branch_weights";
    LLVMTypeRef weight = LLVMInt32TypeInContext(emitter->context);
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(emitter->context, name, strlen(name)),
                               LLVMValueAsMetadata(LLVMConstInt(weight, LIKELY_ODDS, false)),
                               LLVMValueAsMetadata(LLVMConstInt(weight, 1, false))};
    emit_note(emitter, LLVMBuildCondBr(emitter->builder, test, likely, unlikely), "prof", parts,
              COUNT_OF(parts));
}
