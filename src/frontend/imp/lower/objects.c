// Lowers access to the fields of objects, and the creation of arrays and access to their items.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"
#include "frontend/imp/program.h"

// A string field that a method appends to has an IplOwnership beside it, which is cleared when the
// string may become shared.

typedef struct {
    const Lowerer *lowerer;
    const Node *field;
} Access;

static IrNode *store_node(IrBuilder b, IrOp op, IrOperands operands, Types stored) {
    IrNode *store = ir_node(b, op, &ir_unit_type, operands);
    store->is_unnoted = imp_is_within(stored, ~(Basics)BASIC_STRING);
    return store;
}

static const void *if_object(Referent *referent, const void *context) {
    (void)context;
    return referent->layout;
}

// Gives NULL for the crowd, unless all of it that can be here has the same slot.
static const void *slot_in(Referent *referent, const void *context) {
    const Access *access = context;
    World *world = access->lowerer->world;
    if (referent->crowd)
        return imp_own_slot(world, access->lowerer->instance, access->field);
    return referent->layout ? imp_slot(world, referent->layout, access->field->name) : NULL;
}

// `offset` is 1 for the slot's ownership.
static IrNode *get(IrBuilder b, const Slot *slot, size_t offset, Value object) {
    const IrType *owner = slot->owner;
    IrNode *node = ir_node(b, IR_GET_FIELD, owner->parts[slot->index + offset],
                           IR_OPERANDS(imp_use(b, object, owner)));
    node->index = slot->index + offset;
    return node;
}

static IrNode *set(IrBuilder b, const Slot *slot, size_t offset, Value object, Value stored) {
    const IrType *owner = slot->owner;
    IrNode *node = store_node(b, IR_SET_FIELD,
                              IR_OPERANDS(imp_use(b, object, owner),
                                          imp_as(b, stored, owner->parts[slot->index + offset])),
                              stored.types);
    node->index = slot->index + offset;
    return node;
}

static IrNode *set_ownership(IrBuilder b, const Slot *slot, Value object, IrNode *ownership) {
    assert(slot->has_ownership);
    return set(b, slot, 1, object, (Value){ownership, imp_basic_types(BASIC_INT)});
}

IrNode *imp_read_slot(Lowerer *lowerer, Span span, const Slot *slot, Value object,
                      const IrType *type, bool is_borrowed) {
    Draft draft = imp_draft_at(lowerer, span);
    IrBuilder b = draft.b;
    if (slot->constant)
        return ir_convert(b, type, imp_literal(b, slot->constant->literal));
    if (slot->has_ownership && !is_borrowed)
        imp_emit(&draft, set_ownership(b, slot, object, ir_int(b, 0)));
    Value value = {get(b, slot, 0, object), slot->cell.types};
    if (!(value.types.basics & BASIC_ABSENT))
        return imp_complete(&draft, imp_as(b, value, type));
    value = imp_hold(&draft, value);
    IrNode *is_absent = imp_is_same(b, value.node, imp_default_value(b, BASIC_ABSENT, type));
    return imp_complete(&draft, ir_if(b, is_absent, imp_default_value(b, BASIC_NULL, type),
                                      imp_use(b, value, type)));
}

IrNode *imp_fail_for_constant(IrBuilder b, Name name) {
    return ir_fail(
        b, &ir_unit_type,
        arena_format(b.module->arena, "`%s` is a constant, so it cannot be assigned", name));
}

IrNode *imp_write_slot(IrBuilder b, const Slot *slot, Value object, Value stored, bool is_new) {
    if (slot->constant)
        return imp_fail_for_constant(b, slot->name);
    IrNode *store = set(b, slot, 0, object, (Value){ir_again(b, stored.node), stored.types});
    store->is_unnoted |= is_new;
    return slot->has_ownership
               ? ir_block(b, NULL, IR_OPERANDS(store, set_ownership(b, slot, object, ir_int(b, 0))))
               : store;
}

IrNode *imp_lower_field(Lowerer *lowerer, const Node *node, const Value *stored) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Arena *arena = b.module->arena;
    Value object = imp_hold_operand(&draft, imp_child(node, 0));
    object = imp_require(&draft, object, imp_filter(arena, object.types, if_object, NULL),
                         arena_format(arena, "{} has no field `%s`", node->name));
    const IrType *type = stored ? &ir_unit_type : imp_ir_type(imp_types_of(lowerer, node));
    Groups slots = imp_group(arena, object.types, slot_in, &(Access){lowerer, node});
    if (slots.count == 0 && imp_has_crowd(object.types))
        return imp_complete(&draft, stored ? imp_write_to_crowd(lowerer, node, object, *stored)
                                           : imp_read_from_crowd(lowerer, node, object));
    bool is_new = imp_is_own_field(node) && lowerer->instance->kind == INSTANCE_CONSTRUCTING;
    Cases cases = {0};
    for (size_t i = 0; i < slots.count; i++) {
        const Slot *slot = slots.items[i].key;
        imp_add_case(b, &cases, imp_test_group(b, object, &slots, i),
                     stored
                         ? imp_write_slot(b, slot, object, *stored, is_new)
                         : imp_read_slot(lowerer, b.span, slot, object, type, node->is_borrowed));
    }
    return imp_complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}

// The pieces are evaluated first, since one that reads the field clears its ownership.
static IrNode *append(Lowerer *lowerer, const Node *chain, const Slot *slot, Value object) {
    Draft draft = imp_draft_at(lowerer, chain->span);
    IrBuilder b = draft.b;
    IrVar **pieces = ARENA_ARRAY(b.module->arena, IrVar *, chain->children.count);
    for (size_t i = 1; i < chain->children.count; i++)
        pieces[i] = ir_bind(b, &draft.statements, "piece",
                            imp_as_text(b, imp_lower_expression(lowerer, imp_child(chain, i))));
    IrVar *ownership = ir_bind_mutable(b, &draft.statements, "ownership", get(b, slot, 1, object));
    IrVar *text = ir_bind(b, &draft.statements, "text",
                          ir_convert(b, &ir_string_type, get(b, slot, 0, object)));
    for (size_t i = 1; i < chain->children.count; i++)
        text = ir_bind(b, &draft.statements, "text",
                       ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                                       IR_OPERANDS(ir_get(b, text), ir_get(b, pieces[i]),
                                                   ir_ownership(b, ownership))));
    imp_emit(&draft,
             set(b, slot, 0, object, (Value){ir_get(b, text), imp_basic_types(BASIC_STRING)}));
    imp_emit(&draft, set_ownership(b, slot, object, ir_get(b, ownership)));
    return imp_as_block(&draft, NULL);
}

void imp_add_appending_case(Lowerer *lowerer, Cases *cases, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Value self = {ir_get(b, lowerer->self), lowerer->instance->receiver.types};
    Groups slots =
        imp_group(b.module->arena, self.types, slot_in, &(Access){lowerer, imp_child(node, 0)});
    const Slot *slot = slots.count == 1 ? slots.items[0].key : NULL;
    if (!slot || !slot->has_ownership)
        return;
    Value old = imp_hold(&draft, (Value){get(b, slot, 0, self), slot->cell.types});
    IrNode *is_string = imp_test(b, old, imp_basic_types(BASIC_STRING));
    imp_add_case(b, cases, is_string->op == IR_SCALAR ? is_string : imp_complete(&draft, is_string),
                 append(lowerer, imp_child(node, 1), slot, self));
}

// Arrays. Those that only ever hold ints, floats or booleans are packed, with no tags.

const IrType *imp_array_type(const Lowerer *lowerer, const Referent *array) {
    assert(!array->layout);
    const IrType *item = imp_ir_type(array->items.types);
    return ir_compound_type(lowerer->module->types, TYPE_ARRAY, &item, 1);
}

static const void *item_type(Referent *referent, const void *context) {
    (void)context;
    return referent->layout ? NULL : imp_ir_type(referent->items.types);
}

static Value require_array(Draft *draft, Value held, const char *message) {
    return imp_require(draft, held, imp_filter(draft->b.module->arena, held.types, item_type, NULL),
                       message);
}

// Every array has its length in the same place, so any of their types will do.
IrNode *imp_array_length(Draft *draft, Value held) {
    Value array = require_array(draft, held, "`arraylen` needs an array, but got {}");
    if (imp_is_never(array.types))
        return imp_unreachable(draft->b, &ir_int32_type);
    return ir_node(draft->b, IR_LENGTH, &ir_int32_type,
                   IR_OPERANDS(imp_use(draft->b, array,
                                       imp_array_type(draft->lowerer, array.types.referents[0]))));
}

IrNode *imp_lower_index(Lowerer *lowerer, const Node *node, const Value *stored) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    const Value *operands = imp_hold_children(&draft, node);
    Value array =
        require_array(&draft, operands[0], "only an array can be indexed, but this is {}");
    Value index = imp_require(&draft, operands[1], imp_basic_types(BASIC_INT),
                              "an index must be an int, but is {}");
    const IrType *type = stored ? &ir_unit_type : imp_ir_type(imp_types_of(lowerer, node));
    Groups groups = imp_group(b.module->arena, array.types, item_type, NULL);
    Cases cases = {0};
    for (size_t i = 0; i < groups.count; i++) {
        const IrType *item = groups.items[i].key;
        IrNode *whole =
            imp_use(b, array, imp_array_type(lowerer, groups.items[i].types.referents[0]));
        IrNode *place = imp_use(b, index, &ir_int32_type);
        imp_add_case(
            b, &cases, imp_test_group(b, array, &groups, i),
            stored ? store_node(b, IR_SET_ITEM,
                                IR_OPERANDS(whole, place, imp_use(b, *stored, item)), stored->types)
                   : ir_convert(b, type, ir_node(b, IR_GET_ITEM, item, IR_OPERANDS(whole, place))));
    }
    return imp_complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}

static IrNode *make_array(Draft *draft, const Referent *array, const Value *lengths,
                          Basics first_item);

static void fill_with_arrays(Draft *draft, IrVar *whole, const Referent *array,
                             const Value *lengths, Basics first_item) {
    IrBuilder b = draft->b;
    IrVar *index = ir_bind_mutable(b, &draft->statements, "index", ir_scalar(b, &ir_int32_type, 0));
    IrLabel *filled = ir_label_new(b.module, "filled");
    Draft round = imp_draft_at(draft->lowerer, b.span);
    imp_emit(&round,
             ir_when(b, imp_is_same(b, ir_get(b, index), imp_use(b, *lengths, &ir_int32_type)),
                     ir_break(b, filled)));
    IrNode *inner = make_array(&round, array->inner, lengths + 1, first_item);
    IrNode *outer = ir_convert(b, imp_array_type(draft->lowerer, array), ir_get(b, whole));
    imp_emit(&round,
             ir_node(b, IR_SET_ITEM, &ir_unit_type, IR_OPERANDS(outer, ir_get(b, index), inner)));
    imp_emit(&round,
             ir_set(b, index,
                    ir_binary(b, IR_RAW_ADD, ir_get(b, index), ir_scalar(b, &ir_int32_type, 1))));
    imp_emit(draft,
             ir_block(b, filled, IR_OPERANDS(ir_loop(b, ir_operands_of(&round.statements)))));
}

static IrNode *make_array(Draft *draft, const Referent *array, const Value *lengths,
                          Basics first_item) {
    IrBuilder b = draft->b;
    IrNode *length = ir_convert(b, &ir_int_type, imp_use(b, *lengths, &ir_int32_type));
    IrNode *fill = imp_default_value(b, array->inner ? BASIC_NULL : first_item, &ir_dynamic_type);
    IrNode *made = ir_call_runtime(b, &rt_array_new, &ir_dynamic_type,
                                   IR_OPERANDS(ir_int(b, (int64_t)array->shape), length, fill));
    if (!array->inner)
        return made;
    IrVar *whole = ir_bind(b, &draft->statements, "array", made);
    fill_with_arrays(draft, whole, array, lengths, first_item);
    return ir_get(b, whole);
}

IrNode *imp_lower_new_array(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    Value *lengths = imp_hold_children(&draft, node);
    for (size_t i = 0; i < node->children.count; i++)
        lengths[i] = imp_require(&draft, lengths[i], imp_basic_types(BASIC_INT),
                                 "a length must be an int, but is {}");
    return imp_complete(&draft, make_array(&draft, imp_make_array(lowerer->world, node), lengths,
                                           imp_default_item(node->name)));
}
