// Mutable arrays, vectors and objects, and the stack trace, in the runtime's layouts. Each kind of
// place has an alias class of its own, so that a store to one does not make LLVM forget what it
// knows about the others.
#include <assert.h>

#include "codegen/emitter.h"
#include "runtime/values/vector.h"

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

// Once LLVM knows that a vector can be read at any time, it may hoist the reads out of a loop, past
// the checks that come before them.
void emit_hint_at_load(Emitter *emitter, LLVMValueRef load, const IrType *type,
                       const char *holder) {
    if (emitter->ir->types->has_vectors)
        emit_alias_class(emitter, load, holder);
    if (type->kind != TYPE_VECTOR || !emitter->is_optimised)
        return;
    LLVMMetadataRef size = LLVMValueAsMetadata(emit_word(emitter, sizeof(IplVector)));
    LLVMMetadataRef alignment = LLVMValueAsMetadata(emit_word(emitter, sizeof(IplValue)));
    emit_metadata(emitter, load, "dereferenceable", &size, 1);
    emit_metadata(emitter, load, "align", &alignment, 1);
}

void emit_hint_at_call(Emitter *emitter, LLVMValueRef value, LLVMAttributeIndex index,
                       const IrType *type) {
    if (type->kind != TYPE_VECTOR || !emitter->is_optimised)
        return;
    void (*add)(LLVMValueRef, LLVMAttributeIndex, LLVMAttributeRef) =
        LLVMIsAFunction(value) ? LLVMAddAttributeAtIndex : LLVMAddCallSiteAttribute;
    add(value, index, emit_attribute(emitter, "dereferenceable", sizeof(IplVector)));
    add(value, index, emit_attribute(emitter, "align", sizeof(IplValue)));
}

static LLVMValueRef load(Emitter *emitter, Place place) {
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, stored_type(emitter, place.type), place.address, "");
    emit_alias_class(emitter, value, place.alias_class);
    emit_hint_at_load(emitter, value, place.type, place.alias_class);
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
    return (Place){emit_field_address(emitter, object, type, index), type->parts[index],
                   arena_format(emitter->arena, "field %s", type->members[index])};
}

// The words of a flat item, which are read or written in order.
typedef struct {
    LLVMValueRef address;
    const IrType *record; // NULL if it has another within it, so that its words are not its fields.
    size_t passed;
} FlatItem;

static FlatItem flat_item(Place place) {
    assert(place.type->kind == TYPE_RECORD);
    return (FlatItem){place.address, emit_content_of(place.type) == IPL_BYTES ? place.type : NULL,
                      0};
}

static Place next_word(Emitter *emitter, FlatItem *item, const IrType *type) {
    size_t index = item->passed++;
    return (Place){item->record ? emit_field_address(emitter, item->address, item->record, index)
                                : emit_word_address(emitter, item->address, index),
                   type == &ir_float64_type ? type : &ir_int_type,
                   arena_format(emitter->arena, "word %zu of an item", index)};
}

// An inner record is made afresh, which LLVM undoes unless it is kept.
static LLVMValueRef read_flat(Emitter *emitter, FlatItem *item, const IrType *type, Span span) {
    if (ir_type_is_scalar(type))
        return emit_from_word(emitter, load(emitter, next_word(emitter, item, type)), type);
    LLVMValueRef fields[IPL_MAX_FLAT_FIELDS];
    for (size_t i = 0; i < type->part_count; i++) {
        fields[i] = read_flat(emitter, item, type->parts[i], span);
        emit_offer_name(emitter, fields[i], ir_field_name(type, i));
    }
    return emit_record(emitter, type, fields, span);
}

static void write_flat(Emitter *emitter, FlatItem *item, const IrType *type, LLVMValueRef value) {
    if (ir_type_is_scalar(type)) {
        store(emitter, next_word(emitter, item, type), value);
        return;
    }
    for (size_t i = 0; i < type->part_count; i++)
        write_flat(emitter, item, type->parts[i], emit_field(emitter, value, type, i));
}

static LLVMValueRef read_place(Emitter *emitter, const IrNode *node, Place place) {
    if (!ir_copies_flat_item(node))
        return load(emitter, place);
    FlatItem item = flat_item(place);
    return read_flat(emitter, &item, node->type, node->span);
}

static void write_place(Emitter *emitter, const IrNode *node, Place place, LLVMValueRef value) {
    if (ir_copies_flat_item(node)) {
        FlatItem item = flat_item(place);
        write_flat(emitter, &item, ir_last(node)->type, value);
        return;
    }
    store(emitter, place, value);
    if (!ir_type_is_scalar(place.type) && !node->is_unnoted && !LLVMIsConstant(value))
        emit_write_barrier(emitter, place.address, value);
}

static bool takes_vector(const IrNode *node) {
    return node->operands[0]->type->kind == TYPE_VECTOR;
}

static Place vector_count(Emitter *emitter, LLVMValueRef vector, size_t word) {
    return (Place){emit_word_address(emitter, vector, word), &ir_int_type, "count of a vector"};
}

static LLVMValueRef with_range(Emitter *emitter, LLVMValueRef length, uint64_t most) {
    LLVMTypeRef type = LLVMTypeOf(length);
    LLVMMetadataRef range[] = {LLVMValueAsMetadata(LLVMConstNull(type)),
                               LLVMValueAsMetadata(LLVMConstInt(type, most + 1, false))};
    emit_metadata(emitter, length, "range", range, COUNT_OF(range));
    return length;
}

// An array's length never changes. It is read from the low half of its word.
static LLVMValueRef length_of(Emitter *emitter, const IrNode *node, LLVMValueRef whole) {
    if (takes_vector(node))
        return with_range(emitter,
                          load(emitter, vector_count(emitter, whole, WORD_OF(IplVector, length))),
                          IPL_MAX_VECTOR_LENGTH);
    LLVMValueRef length =
        LLVMBuildLoad2(emitter->builder, emit_type(emitter, &ir_int32_type),
                       emit_word_address(emitter, whole, WORD_OF(IplArray, length)), "length");
    emit_metadata(emitter, with_range(emitter, length, INT32_MAX), "invariant.load", NULL, 0);
    return length;
}

static LLVMValueRef items_of(Emitter *emitter, const IrNode *node, LLVMValueRef whole) {
    if (!takes_vector(node))
        return emit_word_address(emitter, whole, WORD_OF(IplArray, items));
    return load(emitter, (Place){emit_word_address(emitter, whole, WORD_OF(IplVector, items)),
                                 &ir_dynamic_type, "room of a vector"});
}

static Place item_at(Emitter *emitter, const IrNode *node, LLVMValueRef whole, LLVMValueRef index) {
    LLVMBuilderRef builder = emitter->builder;
    const IrType *type = node->operands[0]->type->parts[0];
    LLVMValueRef items = items_of(emitter, node, whole);
    index = LLVMBuildZExtOrBitCast(builder, index, emitter->word, "");
    LLVMTypeRef layout = ir_copies_flat_item(node)
                             ? LLVMArrayType2(emitter->word, ir_flat_word_count(type))
                             : stored_type(emitter, type);
    return (Place){LLVMBuildInBoundsGEP2(builder, layout, items, &index, 1, ""), type,
                   arena_format(emitter->arena, "item of kind %d", type->kind)};
}

static void check_index(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef length = length_of(emitter, node, operands[0]);
    emit_fail_with_if(
        emitter, LLVMBuildICmp(builder, LLVMIntUGE, operands[1], length, ""), &rt_fail_index,
        node->span,
        (LLVMValueRef[]){emit_to_word(emitter, operands[1]), emit_to_word(emitter, length)});
}

static Place item_place(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    if (!node->is_in_bounds)
        check_index(emitter, node, operands);
    return item_at(emitter, node, operands[0], operands[1]);
}

// Returns the new length.
static LLVMValueRef change_length(Emitter *emitter, LLVMValueRef vector, LLVMValueRef length,
                                  int64_t change) {
    length = LLVMBuildNSWAdd(emitter->builder, length, emit_word(emitter, change), "");
    store(emitter, vector_count(emitter, vector, WORD_OF(IplVector, length)), length);
    return length;
}

static void push(Emitter *emitter, const IrNode *node, LLVMValueRef vector, LLVMValueRef item) {
    LLVMValueRef length = length_of(emitter, node, vector);
    LLVMValueRef capacity =
        load(emitter, vector_count(emitter, vector, WORD_OF(IplVector, capacity)));
    LLVMBasicBlockRef has_room = emit_new_block(emitter, "has_room");
    LLVMBasicBlockRef is_full = emit_new_block(emitter, "grow");
    emit_likely_branch(emitter, LLVMBuildICmp(emitter->builder, LLVMIntNE, length, capacity, ""),
                       has_room, is_full);
    emit_start_block(emitter, is_full);
    emit_runtime_call(emitter, &rt_vector_grow, node->span, &vector);
    LLVMBuildBr(emitter->builder, has_room);
    emit_start_block(emitter, has_room);
    change_length(emitter, vector, length, 1);
    write_place(emitter, node, item_at(emitter, node, vector, length), item);
}

// The slot is cleared, or the vector would keep the item alive.
static LLVMValueRef pop(Emitter *emitter, const IrNode *node, LLVMValueRef vector) {
    LLVMValueRef length = length_of(emitter, node, vector);
    emit_fail_if(emitter, LLVMBuildIsNull(emitter->builder, length, ""), &rt_fail_pop, node->span);
    Place place = item_at(emitter, node, vector, change_length(emitter, vector, length, -1));
    LLVMValueRef item = read_place(emitter, node, place);
    if (!ir_type_is_scalar(place.type) && !ir_copies_flat_item(node))
        store(emitter, place, LLVMConstNull(emitter->pointer));
    return item;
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
        return length_of(emitter, node, operands[0]);
    if (node->op == IR_POP)
        return pop(emitter, node, operands[0]);
    if (node->op == IR_PUSH) {
        push(emitter, node, operands[0], operands[1]);
        return NULL;
    }
    Place place = node->op == IR_GET_ITEM || node->op == IR_SET_ITEM
                      ? item_place(emitter, node, operands)
                      : field_place(emitter, node->operands[0]->type, operands[0], node->index);
    if (node->type != &ir_unit_type)
        return read_place(emitter, node, place);
    write_place(emitter, node, place, operands[node->count - 1]);
    return NULL;
}

void emit_call_chain(Emitter *emitter, LLVMValueRef depth, LLVMValueRef call) {
    LLVMValueRef address =
        LLVMBuildGEP2(emitter->builder, emitter->pointer,
                      emit_runtime_variable(emitter, RT_CALL_CHAIN), &depth, 1, "");
    store(emitter, (Place){address, &ir_string_type, "call_chain"},
          call ? call : LLVMConstNull(emitter->pointer));
}
