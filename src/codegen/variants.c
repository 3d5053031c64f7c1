// Variants. A boxed one has the layout of ir/cases.h. An unboxed one is a structure
// of its case and then slots for the data, which the cases share where their types agree.
#include <assert.h>

#include "codegen/emitter.h"
#include "ir/cases.h"
#include "runtime/values/variant.h"

typedef VEC(LLVMTypeRef) Slots;

// Returns the slot for the field at `index` of a case's data. It is added if there is none yet.
static unsigned find_slot(Emitter *emitter, Slots *slots, const IrType *data, size_t index) {
    LLVMTypeRef wanted = emit_type(emitter, data->parts[index]);
    size_t taken = 0;
    for (size_t i = 0; i < index; i++)
        taken += emit_type(emitter, data->parts[i]) == wanted;
    for (unsigned slot = 1; slot < slots->count; slot++)
        if (slots->items[slot] == wanted && taken-- == 0)
            return slot;
    VEC_PUSH(emitter->arena, slots, wanted);
    return (unsigned)slots->count - 1;
}

static Slots slots_of(Emitter *emitter, const IrType *type) {
    Slots slots = {0};
    VEC_PUSH(emitter->arena, &slots, emitter->word);
    for (size_t i = 0; i < type->part_count; i++)
        for (size_t j = 0; j < type->parts[i]->part_count; j++)
            find_slot(emitter, &slots, type->parts[i], j);
    return slots;
}

LLVMTypeRef emit_unboxed_variant_type(Emitter *emitter, const IrType *type) {
    Slots slots = slots_of(emitter, type);
    return LLVMStructTypeInContext(emitter->context, slots.items, (unsigned)slots.count, false);
}

// A slot that the case does not use is zero, since a stale pointer there could keep garbage alive.
static LLVMValueRef unboxed_operation(Emitter *emitter, const IrNode *node, const IrType *type,
                                      const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    if (node->op == IR_CASE_OF)
        return LLVMBuildExtractValue(builder, operands[0], 0, "case");
    Slots slots = slots_of(emitter, type);
    const IrType *data = type->parts[node->case_index];
    if (node->op == IR_CASE_FIELD)
        return LLVMBuildExtractValue(builder, operands[0],
                                     find_slot(emitter, &slots, data, node->index), "");
    LLVMValueRef whole = LLVMBuildInsertValue(builder, LLVMConstNull(emit_type(emitter, type)),
                                              emit_word(emitter, (int64_t)node->case_index), 0, "");
    for (size_t i = 0; i < node->count; i++)
        whole = LLVMBuildInsertValue(builder, whole, operands[i],
                                     find_slot(emitter, &slots, data, i), "");
    return whole;
}

static LLVMValueRef move_by(Emitter *emitter, LLVMValueRef address, LLVMValueRef bytes) {
    LLVMTypeRef byte = LLVMInt8TypeInContext(emitter->context);
    return LLVMIsNull(bytes)
               ? address
               : LLVMBuildInBoundsGEP2(emitter->builder, byte, address, &bytes, 1, "");
}

static LLVMValueRef low_bits(Emitter *emitter, unsigned count) {
    return emit_word(emitter, (INT64_C(1) << count) - 1);
}

// Adds the fields that are stowed in the variant's own word to `tag`.
static LLVMValueRef stow(Emitter *emitter, const IrNode *node, const LLVMValueRef *data,
                         int64_t tag) {
    LLVMValueRef word = emit_word(emitter, tag);
    for (size_t i = 0; i < node->count; i++) {
        IrFieldLayout layout = ir_field_layout(node->type, node->case_index, i);
        if (layout.bits == 0)
            continue;
        // The mask changes nothing, but tells LLVM that the case's bits are untouched.
        LLVMValueRef field = LLVMBuildAnd(emitter->builder, emit_to_word(emitter, data[i]),
                                          low_bits(emitter, layout.bits), "");
        field = LLVMBuildShl(emitter->builder, field, emit_word(emitter, layout.shift), "");
        word = LLVMBuildOr(emitter->builder, word, field, "");
    }
    return word;
}

LLVMValueRef emit_case_at(Emitter *emitter, const IrNode *node, LLVMValueRef object,
                          const LLVMValueRef *data) {
    size_t tag = ipl_case_tag(node->type->member_count, node->case_index);
    return move_by(emitter, object, stow(emitter, node, data, (int64_t)tag));
}

// With the alignment stated, LLVM can tell the case of a variant that it has seen made.
LLVMValueRef emit_variant(Emitter *emitter, const IrNode *node, const LLVMValueRef *data) {
    size_t count = ir_case_words(node->type, node->case_index);
    if (count == 0) {
        int64_t bare = ipl_bare_case(node->type->member_count, node->case_index);
        return LLVMBuildIntToPtr(emitter->builder, stow(emitter, node, data, bare),
                                 emitter->pointer, "");
    }
    LLVMValueRef *words = ARENA_ARRAY(emitter->arena, LLVMValueRef, count);
    words[0] = emit_word(emitter, (int64_t)node->case_index); // The header, if there is one.
    for (size_t i = 0; i < node->count; i++) {
        IrFieldLayout layout = ir_field_layout(node->type, node->case_index, i);
        if (layout.bits == 0)
            words[layout.word] = data[i];
    }
    IplContent content = emit_content_of(node->type->parts[node->case_index]);
    LLVMValueRef object = node->is_static
                              ? emit_static(emitter, "variant", words, count)
                              : emit_make_filled(emitter, content, words, count, node->span);
    if (node->is_static)
        LLVMSetAlignment(object, IPL_GRANULE_SIZE);
    else
        LLVMAddCallSiteAttribute(object, LLVMAttributeReturnIndex,
                                 emit_attribute(emitter, "align", IPL_GRANULE_SIZE));
    return emit_case_at(emitter, node, object, data);
}

// For a type with too many cases to tag.
static LLVMValueRef read_case(Emitter *emitter, LLVMValueRef variant) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef word = emit_to_word(emitter, variant);
    LLVMValueRef cases[] = {LLVMBuildLShr(builder, word, emit_word(emitter, 1), ""), NULL};
    LLVMBasicBlockRef from[] = {LLVMGetInsertBlock(builder), emit_new_block(emitter, "has_data")};
    LLVMBasicBlockRef known = emit_new_block(emitter, "case_known");
    LLVMBuildCondBr(builder, emit_from_word(emitter, word, &ir_bool_type), known, from[1]);
    emit_start_block(emitter, from[1]);
    cases[1] = emit_load(emitter, variant, 0, &ir_int_type, "");
    LLVMBuildBr(builder, known);
    emit_start_block(emitter, known);
    LLVMValueRef index = LLVMBuildPhi(builder, emitter->word, "case");
    LLVMAddIncoming(index, cases, from, COUNT_OF(cases));
    return index;
}

static LLVMValueRef case_of(Emitter *emitter, const IrType *type, LLVMValueRef variant) {
    return ipl_cases_are_tagged(type->member_count)
               ? LLVMBuildAnd(emitter->builder, emit_to_word(emitter, variant),
                              emit_word(emitter, (int64_t)ir_case_mask(type)), "case")
               : read_case(emitter, variant);
}

LLVMValueRef emit_case_object(Emitter *emitter, LLVMValueRef variant, const IrType *type,
                              size_t case_index) {
    if (!ir_case_stows(type, case_index))
        return move_by(emitter, variant,
                       emit_word(emitter, -(int64_t)ipl_case_tag(type->member_count, case_index)));
    static const char name[] = "llvm.ptrmask";
    LLVMValueRef clear =
        LLVMGetIntrinsicDeclaration(emitter->module, LLVMLookupIntrinsicID(name, sizeof name - 1),
                                    (LLVMTypeRef[]){emitter->pointer, emitter->word}, 2);
    return emit_call_to(emitter, clear,
                        (LLVMValueRef[]){variant, emit_word(emitter, -IPL_GRANULE_SIZE)}, 2);
}

static LLVMValueRef case_field(Emitter *emitter, const IrNode *node, LLVMValueRef variant) {
    const IrType *type = ir_last(node)->type;
    IrFieldLayout layout = ir_field_layout(type, node->case_index, node->index);
    if (layout.bits == 0)
        return emit_load(emitter, emit_case_object(emitter, variant, type, node->case_index),
                         layout.word, node->type, "");
    LLVMValueRef word = LLVMBuildLShr(emitter->builder, emit_to_word(emitter, variant),
                                      emit_word(emitter, layout.shift), "");
    word = LLVMBuildAnd(emitter->builder, word, low_bits(emitter, layout.bits), "");
    return emit_from_word(emitter, word, node->type);
}

LLVMValueRef emit_case_operation(Emitter *emitter, const IrNode *node,
                                 const LLVMValueRef *operands) {
    const IrType *type = node->op == IR_VARIANT ? node->type : ir_last(node)->type;
    assert(type->kind == TYPE_VARIANT);
    if (type->boxed)
        return unboxed_operation(emitter, node, type, operands);
    if (node->op == IR_VARIANT)
        return emit_variant(emitter, node, operands);
    return node->op == IR_CASE_OF ? case_of(emitter, type, operands[0])
                                  : case_field(emitter, node, operands[0]);
}
