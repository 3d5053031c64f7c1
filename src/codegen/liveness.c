// Keeps each object visible to the collector for as long as the code will access it.
//
// The collector sees an object through any pointer into it, in a register or on the stack. LLVM
// does not know that. In a loop that reads `a[3 * i - 300]`, it may compute `a - 1200` once, drop
// `a`, and so let the array be freed. Each access through a computed address is therefore preceded
// by an empty `asm` that uses the object's own address. No pass may delete that use or move it
// across a call, and a collection happens only within a call. So one use serves a whole *stretch*
// of a block that has no call. It goes at the start if it can, since the back end moves nothing
// past it.
//
// This runs after the optimiser, so it hinders no inlining or vectorising. The optimiser always
// derives an address from its object by `getelementptr`, `phi` and `select`, so the object can
// still be found. The uses then bind the back end, and whatever a user does with the emitted LLVM
// IR.
#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"

typedef struct {
    Emitter *emitter;
    Map derived;          // The `phi` and `select` instructions that can hold a computed address.
    Map objects;          // From each of those to a twin that holds the object's address.
    LLVMValueRef stretch; // The first instruction of the one in hand.
    Map last_stretch;     // From an object to the last stretch that has used it.
} Liveness;

typedef VEC(LLVMValueRef) Values;

static bool is_offset(LLVMValueRef value) {
    return LLVMIsAGetElementPtrInst(value) != NULL;
}

static bool is_merge(LLVMValueRef value) {
    return LLVMIsAPHINode(value) || LLVMIsASelectInst(value);
}

static LLVMValueRef without_offsets(LLVMValueRef address) {
    while (is_offset(address))
        address = LLVMGetOperand(address, 0);
    return address;
}

static bool may_be_on_heap(LLVMValueRef address) {
    LLVMValueRef object = without_offsets(address);
    return !LLVMIsConstant(object) && !LLVMIsAAllocaInst(object);
}

static void note_merges_of(Liveness *liveness, LLVMValueRef address) {
    Arena *arena = liveness->emitter->arena;
    Values pending = {0};
    while (address) {
        for (LLVMUseRef use = LLVMGetFirstUse(address); use; use = LLVMGetNextUse(use))
            if (is_merge(LLVMGetUser(use)) && set_add(arena, &liveness->derived, LLVMGetUser(use)))
                VEC_PUSH(arena, &pending, LLVMGetUser(use));
        address = pending.count > 0 ? VEC_POP(&pending) : NULL;
    }
}

// A constant offset that is accessed lies within its object, and so keeps it alive by itself.
static bool is_computed(const Liveness *liveness, LLVMValueRef address) {
    for (; is_offset(address); address = LLVMGetOperand(address, 0))
        for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(address); i++)
            if (!LLVMIsConstant(LLVMGetOperand(address, i)))
                return true;
    return set_has(&liveness->derived, address);
}

static LLVMValueRef object_of(Liveness *liveness, LLVMValueRef address);

// Clones a `phi` or `select` of addresses into one of their base objects. The clone is recorded
// before its operands are set, since a loop leads back to it.
static LLVMValueRef make_twin(Liveness *liveness, LLVMValueRef merge) {
    Emitter *emitter = liveness->emitter;
    LLVMPositionBuilderBefore(emitter->builder, merge);
    LLVMValueRef twin = LLVMInstructionClone(merge);
    LLVMInsertIntoBuilderWithName(emitter->builder, twin, "object");
    map_put(emitter->arena, &liveness->objects, merge, twin);
    unsigned first = LLVMIsASelectInst(merge) ? 1 : 0;
    for (unsigned i = first; i < (unsigned)LLVMGetNumOperands(merge); i++)
        LLVMSetOperand(twin, i, object_of(liveness, LLVMGetOperand(merge, i)));
    return twin;
}

static LLVMValueRef object_of(Liveness *liveness, LLVMValueRef address) {
    LLVMValueRef root = without_offsets(address);
    if (!set_has(&liveness->derived, root))
        return root;
    LLVMValueRef twin = map_get(&liveness->objects, root);
    return twin ? twin : make_twin(liveness, root);
}

static void use_before(Emitter *emitter, LLVMValueRef access, LLVMValueRef object) {
    static const char in_register[] = "r";
    LLVMTypeRef signature =
        LLVMFunctionType(emit_type(emitter, &ir_unit_type), &emitter->pointer, 1, false);
    LLVMValueRef nothing = LLVMGetInlineAsm(signature, "", 0, in_register, strlen(in_register),
                                            true, false, LLVMInlineAsmDialectATT, false);
    LLVMPositionBuilderBefore(emitter->builder, access);
    LLVMSetCurrentDebugLocation2(emitter->builder, LLVMInstructionGetDebugLoc(access));
    LLVMBuildCall2(emitter->builder, signature, nothing, &object, 1, "");
}

// A vectorised loop can have a vector of objects, but it has no call that could collect them.
static void protect(Liveness *liveness, LLVMValueRef access, LLVMValueRef address) {
    Emitter *emitter = liveness->emitter;
    if (!is_computed(liveness, address) || !may_be_on_heap(address) ||
        LLVMTypeOf(without_offsets(address)) != emitter->pointer)
        return;
    LLVMValueRef object = object_of(liveness, address);
    if (map_get(&liveness->last_stretch, object) == liveness->stretch)
        return;
    map_put(emitter->arena, &liveness->last_stretch, object, liveness->stretch);
    bool is_local = LLVMIsAInstruction(object) && !LLVMIsAPHINode(object) &&
                    LLVMGetInstructionParent(object) == LLVMGetInstructionParent(access);
    use_before(emitter, is_local ? access : liveness->stretch, object);
}

static bool ends_stretch(LLVMValueRef instruction) {
    return LLVMIsATerminatorInst(instruction) ||
           (LLVMIsACallInst(instruction) && !LLVMIsAIntrinsicInst(instruction));
}

// A call is an access too when the optimiser has made it of a loop, as with `llvm.memset`.
static void protect_accesses(Liveness *liveness, LLVMValueRef instruction) {
    if (LLVMIsALoadInst(instruction))
        protect(liveness, instruction, LLVMGetOperand(instruction, 0));
    else if (LLVMIsAStoreInst(instruction))
        protect(liveness, instruction, LLVMGetOperand(instruction, 1));
    else if (LLVMIsAIntrinsicInst(instruction))
        for (unsigned i = 0; i < LLVMGetNumArgOperands(instruction); i++)
            protect(liveness, instruction, LLVMGetOperand(instruction, i));
}

static Values instructions_of(Arena *arena, LLVMValueRef function) {
    Values all = {0};
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef each = LLVMGetFirstInstruction(block); each;
             each = LLVMGetNextInstruction(each))
            VEC_PUSH(arena, &all, each);
    return all;
}

static void protect_function(Emitter *emitter, LLVMValueRef function) {
    Liveness liveness = {.emitter = emitter};
    Values instructions = instructions_of(emitter->arena, function);
    for (size_t i = 0; i < instructions.count; i++)
        if (is_offset(instructions.items[i]) && may_be_on_heap(instructions.items[i]))
            note_merges_of(&liveness, instructions.items[i]);
    for (size_t i = 0; i < instructions.count; i++) {
        if (!liveness.stretch && !LLVMIsAPHINode(instructions.items[i]))
            liveness.stretch = instructions.items[i];
        protect_accesses(&liveness, instructions.items[i]);
        if (ends_stretch(instructions.items[i]))
            liveness.stretch = NULL;
    }
}

void emit_keep_objects_alive(Emitter *emitter) {
    for (LLVMValueRef function = LLVMGetFirstFunction(emitter->module); function;
         function = LLVMGetNextFunction(function))
        protect_function(emitter, function);
}
