// Building and reading objects on the heap. The immutable ones come first: list cells, options,
// records and closures.
#include <assert.h>

#include "codegen/emitter.h"
#include "runtime/dynamic/dynamic.h"

enum {
    // Up to this many, a record's other fields are copied one by one, where LLVM can follow them.
    MAX_FIELDS_COPIED_SINGLY = 16,
};

LLVMValueRef emit_word_address(Emitter *emitter, LLVMValueRef object, size_t index) {
    LLVMValueRef offset = emit_word(emitter, (int64_t)index);
    return index == 0
               ? object
               : LLVMBuildInBoundsGEP2(emitter->builder, emitter->word, object, &offset, 1, "");
}

LLVMValueRef emit_load(Emitter *emitter, LLVMValueRef object, size_t index, const IrType *type,
                       const char *name) {
    assert(!type->boxed);
    bool is_scalar = ir_type_is_scalar(type);
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, is_scalar ? emitter->word : emitter->pointer,
                       emit_word_address(emitter, object, index), name);
    return is_scalar ? emit_from_word(emitter, value, type) : value;
}

void emit_store(Emitter *emitter, LLVMValueRef object, size_t index, LLVMValueRef value) {
    if (LLVMTypeOf(value) != emitter->pointer)
        value = emit_to_word(emitter, value);
    LLVMBuildStore(emitter->builder, value, emit_word_address(emitter, object, index));
}

LLVMValueRef emit_make_object(Emitter *emitter, const LLVMValueRef *words, size_t count,
                              Span span) {
    LLVMValueRef object = emit_allocate(emitter, count, span);
    for (size_t i = 0; i < count; i++)
        emit_store(emitter, object, i, words[i]);
    return object;
}

static LLVMValueRef make_cell(Emitter *emitter, LLVMValueRef head, LLVMValueRef tail, Span span) {
    LLVMValueRef words[IPL_CELL_WORDS] = {[IPL_TAIL_WORD] = tail, [IPL_HEAD_WORD] = head};
    return emit_make_object(emitter, words, IPL_CELL_WORDS, span);
}

// Each item goes into its cell as soon as it is known, so a long list keeps few values waiting.
static LLVMValueRef make_list(Emitter *emitter, const IrNode *node) {
    LLVMValueRef first = NULL;
    LLVMValueRef last = NULL;
    for (size_t i = 0; i < node->count; i++) {
        LLVMValueRef item = emit_node(emitter, node->operands[i]);
        LLVMValueRef cell = make_cell(emitter, item, LLVMConstNull(emitter->pointer), node->span);
        if (last)
            emit_store(emitter, last, IPL_TAIL_WORD, cell);
        else
            first = cell;
        last = cell;
    }
    return first;
}

static LLVMValueRef update(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    size_t count = node->type->part_count;
    LLVMValueRef copy = emit_allocate(emitter, count, node->span);
    if (count > MAX_FIELDS_COPIED_SINGLY)
        LLVMBuildMemCpy(emitter->builder, copy, sizeof(IplValue), operands[0], sizeof(IplValue),
                        emit_word(emitter, (int64_t)(count * sizeof(IplValue))));
    else
        for (size_t i = 0; i < count; i++)
            if (i != node->index)
                emit_store(emitter, copy, i,
                           emit_load(emitter, operands[0], i, node->type->parts[i], ""));
    emit_store(emitter, copy, node->index, operands[1]);
    return copy;
}

static LLVMValueRef make_anchor(Emitter *emitter) {
    LLVMValueRef anchor = LLVMBuildAlloca(emitter->locals, emitter->pointer, "");
    emit_store(emitter, anchor, IPL_TAIL_WORD, LLVMConstNull(emitter->pointer));
    return anchor;
}

// Clears the anchor, or the stack frame would keep the list alive. The store is volatile because it
// looks dead to LLVM.
static LLVMValueRef detach(Emitter *emitter, LLVMValueRef anchor, const IrType *type) {
    LLVMValueRef list = emit_load(emitter, anchor, IPL_TAIL_WORD, type, "");
    LLVMSetVolatile(LLVMBuildStore(emitter->builder, LLVMConstNull(emitter->pointer), anchor),
                    true);
    return list;
}

static LLVMValueRef make_unboxed(Emitter *emitter, const IrType *type, const LLVMValueRef *parts,
                                 size_t count) {
    LLVMValueRef whole = LLVMConstNull(emit_type(emitter, type));
    for (unsigned i = 0; i < count; i++)
        whole = LLVMBuildInsertValue(emitter->builder, whole, parts[i], i, "");
    return whole;
}

static LLVMValueRef unboxed_operation(Emitter *emitter, const IrNode *node,
                                      const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef is_present = LLVMConstInt(emit_type(emitter, &ir_bool_type), true, false);
    switch (node->op) {
    case IR_IS_EMPTY:
        return LLVMBuildNot(builder, LLVMBuildExtractValue(builder, operands[0], 0, ""), "");
    case IR_UNWRAP:
        return LLVMBuildExtractValue(builder, operands[0], 1, "");
    case IR_FIELD:
        return LLVMBuildExtractValue(builder, operands[0], (unsigned)node->index,
                                     ir_field_name(node->operands[0]->type, node->index));
    case IR_UPDATE:
        return LLVMBuildInsertValue(builder, operands[0], operands[1], (unsigned)node->index, "");
    case IR_SOME:
        return make_unboxed(emitter, node->type, (LLVMValueRef[]){is_present, operands[0]}, 2);
    default:
        return make_unboxed(emitter, node->type, operands, node->count);
    }
}

LLVMValueRef emit_data_operation(Emitter *emitter, const IrNode *node) {
    assert(ir_is_data_operation(node->op));
    if (node->op == IR_LIST)
        return make_list(emitter, node);
    LLVMValueRef *operands = emit_operands(emitter, node, 0);
    if (node->type->boxed || (node->count > 0 && node->operands[0]->type->boxed))
        return unboxed_operation(emitter, node, operands);
    switch (node->op) {
    case IR_ANCHOR:
        return make_anchor(emitter);
    case IR_DETACH:
        return detach(emitter, operands[0], node->type);
    case IR_SOME:
        return ipl_option_has_box(node->operands[0]->type->kind)
                   ? emit_make_object(emitter, operands, 1, node->span)
                   : operands[0];
    case IR_CONS:
        return make_cell(emitter, operands[0], operands[1], node->span);
    case IR_IS_EMPTY:
        return LLVMBuildIsNull(emitter->builder, operands[0], "");
    case IR_HEAD:
        return emit_load(emitter, operands[0], IPL_HEAD_WORD, node->type, "");
    case IR_TAIL:
        return emit_load(emitter, operands[0], IPL_TAIL_WORD, node->type, "");
    case IR_SET_TAIL:
        emit_store(emitter, operands[0], IPL_TAIL_WORD, operands[1]);
        return NULL;
    case IR_UNWRAP:
        return ipl_option_has_box(node->type->kind)
                   ? emit_load(emitter, operands[0], 0, node->type, "")
                   : operands[0];
    case IR_FIELD:
        return emit_load(emitter, operands[0], node->index, node->type,
                         ir_field_name(node->operands[0]->type, node->index));
    case IR_UPDATE:
        return update(emitter, node, operands);
    default:
        return emit_make_object(emitter, operands, node->count, node->span);
    }
}

LLVMValueRef emit_closure(Emitter *emitter, const IrNode *node) {
    assert(node->function->closure_type);
    LLVMValueRef *words = emit_operands(emitter, node, 1);
    words[0] = emit_function(emitter, node->function);
    if (node->count > 0)
        return emit_make_object(emitter, words, node->count + 1, node->span);
    LLVMValueRef closure = map_get(&emitter->closures, node->function);
    if (!closure) {
        closure = emit_static(emitter, "closure", words, 1);
        map_put(emitter->arena, &emitter->closures, node->function, closure);
    }
    return closure;
}

// Mutable arrays and objects, and the stack trace, in the layouts of runtime/dynamic. Each kind of
// place has an alias class of its own, so that a store to one does not make LLVM forget what it
// knows about the others.

typedef struct {
    LLVMValueRef address;
    const IrType *type;
    const char *alias_class;
} Place;

// A bool takes a byte.
static LLVMTypeRef stored_type(Emitter *emitter, const IrType *type) {
    return type == &ir_bool_type ? LLVMInt8TypeInContext(emitter->context)
                                 : emit_type(emitter, type);
}

static LLVMValueRef load(Emitter *emitter, Place place) {
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, stored_type(emitter, place.type), place.address, "");
    emit_alias_class(emitter, value, place.alias_class);
    return place.type == &ir_bool_type ? LLVMBuildIsNotNull(emitter->builder, value, "") : value;
}

static void store(Emitter *emitter, Place place, LLVMValueRef value) {
    value = LLVMBuildZExtOrBitCast(emitter->builder, value, stored_type(emitter, place.type), "");
    emit_alias_class(emitter, LLVMBuildStore(emitter->builder, value, place.address),
                     place.alias_class);
}

// The alias class is the field's name, because two types that view one object agree on that.
static Place field_place(Emitter *emitter, const IrType *type, LLVMValueRef object, size_t index) {
    assert(index < type->part_count);
    return (Place){emit_word_address(emitter, object, index + 1), type->parts[index],
                   arena_format(emitter->arena, "field %s", type->members[index])};
}

// An array's length never changes, and is never negative. It is read from the low half of its word.
static LLVMValueRef length_of(Emitter *emitter, LLVMValueRef array) {
    LLVMTypeRef type = emit_type(emitter, &ir_int32_type);
    LLVMValueRef length = LLVMBuildLoad2(
        emitter->builder, type,
        emit_word_address(emitter, array, offsetof(IplArray, length) / sizeof(IplValue)), "length");
    LLVMMetadataRef range[] = {
        LLVMValueAsMetadata(LLVMConstNull(type)),
        LLVMValueAsMetadata(LLVMConstInt(type, (uint64_t)INT32_MAX + 1, false))};
    emit_metadata(emitter, length, "range", range, COUNT_OF(range));
    emit_metadata(emitter, length, "invariant.load", NULL, 0);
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

static LLVMValueRef make_mutable_object(Emitter *emitter, const IrNode *node) {
    LLVMValueRef *words = emit_operands(emitter, node, 1);
    words[0] = emit_word(emitter, ~(int64_t)node->index);
    return emit_make_object(emitter, words, node->count + 1, node->span);
}

LLVMValueRef emit_mutable_operation(Emitter *emitter, const IrNode *node) {
    if (node->op == IR_NEW)
        return make_mutable_object(emitter, node);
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
        emit_write_barrier(emitter, place.address, operands[node->count - 1]);
    return NULL;
}

void emit_call_chain(Emitter *emitter, LLVMValueRef depth, LLVMValueRef call) {
    LLVMValueRef address =
        LLVMBuildGEP2(emitter->builder, emitter->pointer,
                      emit_runtime_variable(emitter, RT_CALL_CHAIN), &depth, 1, "");
    store(emitter, (Place){address, &ir_string_type, "call_chain"},
          call ? call : LLVMConstNull(emitter->pointer));
}
