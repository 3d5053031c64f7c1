// Arrays, objects and the trail of calls. The layouts are those of runtime/dynamic.h.
//
// Each kind of place is a compartment of its own, so that a store to one does not make LLVM forget
// what it knows about the others.
#include "codegen/emitter.h"
#include "runtime/dynamic/dynamic.h"

typedef struct {
    LLVMValueRef address;
    const IrType *type;
    const char *compartment;
} Place;

// A bool takes a byte.
static LLVMTypeRef stored_type(Emitter *emitter, const IrType *type) {
    return type == &ir_bool_type ? LLVMInt8TypeInContext(emitter->context)
                                 : emit_type(emitter, type);
}

static LLVMValueRef load(Emitter *emitter, Place place) {
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, stored_type(emitter, place.type), place.address, "");
    emit_compartment(emitter, value, place.compartment);
    return place.type == &ir_bool_type ? LLVMBuildIsNotNull(emitter->builder, value, "") : value;
}

static void store(Emitter *emitter, Place place, LLVMValueRef value) {
    value = LLVMBuildZExtOrBitCast(emitter->builder, value, stored_type(emitter, place.type), "");
    emit_compartment(emitter, LLVMBuildStore(emitter->builder, value, place.address),
                     place.compartment);
}

// Two types that see the same object give a field the same name.
static Place field_place(Emitter *emitter, const IrType *type, LLVMValueRef object, size_t index) {
    return (Place){emit_word_address(emitter, object, index + 1), type->parts[index],
                   arena_format(emitter->arena, "field %s", type->members[index])};
}

// It never changes, and is never negative. An int32 has the first bytes of its word.
static LLVMValueRef length_of(Emitter *emitter, LLVMValueRef array) {
    LLVMTypeRef type = emit_type(emitter, &ir_int32_type);
    LLVMValueRef length = LLVMBuildLoad2(
        emitter->builder, type,
        emit_word_address(emitter, array, offsetof(IplArray, length) / sizeof(IplValue)), "length");
    LLVMMetadataRef range[] = {
        LLVMValueAsMetadata(LLVMConstNull(type)),
        LLVMValueAsMetadata(LLVMConstInt(type, (uint64_t)INT32_MAX + 1, false))};
    emit_note(emitter, length, "range", range, COUNT_OF(range));
    emit_note(emitter, length, "invariant.load", NULL, 0);
    return length;
}

static void check_index(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef length = length_of(emitter, operands[0]);
    emit_fail_with_if(
        emitter, LLVMBuildICmp(builder, LLVMIntUGE, operands[1], length, ""), &rt_fail_index,
        node->span,
        (LLVMValueRef[]){emit_to_word(emitter, operands[1]), emit_to_word(emitter, length)});
}

static Place item_place(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    const IrType *type = node->operands[0]->type->parts[0];
    if (!node->is_in_bounds)
        check_index(emitter, node, operands);
    LLVMValueRef items =
        emit_word_address(emitter, operands[0], sizeof(IplArray) / sizeof(IplValue));
    LLVMValueRef index = LLVMBuildZExtOrBitCast(builder, operands[1], emitter->word, "");
    return (Place){LLVMBuildInBoundsGEP2(builder, stored_type(emitter, type), items, &index, 1, ""),
                   type, arena_format(emitter->arena, "item of kind %d", type->kind)};
}

static LLVMValueRef make_object(Emitter *emitter, const IrNode *node) {
    LLVMValueRef *words = emit_operands(emitter, node, 1);
    words[0] = emit_word(emitter, ~(int64_t)node->index);
    return emit_make_object(emitter, words, node->count + 1, node->span);
}

LLVMValueRef emit_mutable_operation(Emitter *emitter, const IrNode *node) {
    if (node->op == IR_NEW)
        return make_object(emitter, node);
    LLVMValueRef *operands = emit_operands(emitter, node, 0);
    if (node->op == IR_SHAPE)
        return LLVMBuildNot(emitter->builder,
                            load(emitter, (Place){operands[0], &ir_int_type, "header"}), "shape");
    if (node->op == IR_LENGTH)
        return length_of(emitter, operands[0]);
    Place place = node->op == IR_GET_ITEM || node->op == IR_SET_ITEM
                      ? item_place(emitter, node, operands)
                      : field_place(emitter, node->operands[0]->type, operands[0], node->index);
    if (node->type != &ir_unit_type)
        return load(emitter, place);
    store(emitter, place, operands[node->count - 1]);
    if (!ir_type_is_scalar(place.type) && !node->is_unnoted)
        emit_note_slot(emitter, place.address, operands[node->count - 1]);
    return NULL;
}

void emit_trail(Emitter *emitter, LLVMValueRef depth, LLVMValueRef call) {
    LLVMValueRef address = LLVMBuildGEP2(emitter->builder, emitter->pointer,
                                         emit_runtime_variable(emitter, RT_TRAIL), &depth, 1, "");
    store(emitter, (Place){address, &ir_string_type, "trail"},
          call ? call : LLVMConstNull(emitter->pointer));
}
