// Objects and their fields. A field is at the same place in every class that inherits it. One that
// a method appends to has a claim beside it, which is cleared when its string may come to be
// shared.
#include "frontend/imp/lower/lowerer.h"

typedef struct {
    World *world;
    Name name;
} Access;

IrNode *imp_new_object(Draft *draft, const Referent *referent, const Method *constructor) {
    IrBuilder b = draft->b;
    const Layout *layout = referent->layout;
    IrNodes fields = {0};
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = layout->slots.items[i];
        Basics first =
            imp_first_value(draft->lowerer->world, layout->class, constructor, slot->name);
        ir_append(b, &fields, imp_blank(b, first, layout->type->parts[slot->index]));
        if (slot->has_claim)
            ir_append(b, &fields, ir_int(b, 0));
    }
    IrNode *object = ir_node(b, IR_NEW, layout->type, ir_operands_of(&fields));
    object->index = referent->shape;
    return ir_convert(b, &ir_dynamic_type, object);
}

IrNode *imp_store(IrBuilder b, IrOp op, IrOperands operands, Types stored) {
    IrNode *store = ir_node(b, op, &ir_unit_type, operands);
    store->is_unnoted = is_within(stored, ~(Basics)BASIC_STRING);
    return store;
}

static const void *slot_in(Referent *referent, const void *context) {
    const Access *access = context;
    return referent->layout ? imp_slot(access->world, referent->layout, access->name) : NULL;
}

// `offset` is 1 for the slot's claim.
static IrNode *get(IrBuilder b, const Slot *slot, size_t offset, Value object) {
    const IrType *owner = slot->owner->type;
    IrNode *node = ir_node(b, IR_GET_FIELD, owner->parts[slot->index + offset],
                           IR_OPERANDS(imp_use(b, object, owner)));
    node->index = slot->index + offset;
    return node;
}

static IrNode *set(IrBuilder b, const Slot *slot, size_t offset, Value object, Value stored) {
    const IrType *owner = slot->owner->type;
    IrNode *node = imp_store(b, IR_SET_FIELD,
                             IR_OPERANDS(imp_use(b, object, owner),
                                         imp_as(b, stored, owner->parts[slot->index + offset])),
                             stored.types);
    node->index = slot->index + offset;
    return node;
}

static IrNode *set_claim(IrBuilder b, const Slot *slot, Value object, IrNode *claim) {
    return set(b, slot, 1, object, (Value){claim, basic_types(BASIC_INT)});
}

static IrNode *read_slot(Lowerer *lowerer, const Node *node, const Slot *slot, Value object) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    const IrType *type = imp_ir_type(types_of(lowerer, node));
    if (slot->constant)
        return ir_convert(b, type, imp_literal(b, slot->constant->literal));
    if (slot->has_claim && !node->is_looked_at)
        emit(&draft, set_claim(b, slot, object, ir_int(b, 0)));
    Value value = {get(b, slot, 0, object), slot->cell.types};
    if (!(value.types.basics & BASIC_ABSENT))
        return complete(&draft, imp_as(b, value, type));
    value = imp_hold(&draft, value);
    IrNode *is_absent = imp_is_same(b, value.node, imp_blank(b, BASIC_ABSENT, type));
    return complete(&draft,
                    ir_if(b, is_absent, imp_blank(b, BASIC_NULL, type), imp_use(b, value, type)));
}

static IrNode *write_slot(Lowerer *lowerer, const Node *node, const Slot *slot, Value object,
                          Value held) {
    IrBuilder b = {lowerer->module, node->span};
    if (slot->constant)
        return ir_fail(b, &ir_unit_type,
                       arena_format(b.module->arena, "`%s` is a constant, so it cannot be assigned",
                                    slot->name));
    IrNode *store = set(b, slot, 0, object, (Value){ir_again(b, held.node), held.types});
    store->is_unnoted |= is_self(child(node, 0)) && lowerer->instance->role == ROLE_CONSTRUCTING;
    return slot->has_claim
               ? ir_block(b, NULL, IR_OPERANDS(store, set_claim(b, slot, object, ir_int(b, 0))))
               : store;
}

IrNode *imp_lower_field(Lowerer *lowerer, const Node *node, const Value *stored) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Arena *arena = b.module->arena;
    Access access = {lowerer->world, node->name};
    Value object = imp_hold_operand(&draft, child(node, 0));
    object = imp_require(&draft, object, imp_filter(arena, object.types, slot_in, &access),
                         arena_format(arena, "{} has no field `%s`", node->name));
    const IrType *type = stored ? &ir_unit_type : imp_ir_type(types_of(lowerer, node));
    Groups slots = imp_group(arena, object.types, slot_in, &access);
    Cases cases = {0};
    for (size_t i = 0; i < slots.count; i++) {
        const Slot *slot = slots.items[i].key;
        imp_add_case(b, &cases, imp_test_group(b, object, &slots, i),
                     stored ? write_slot(lowerer, node, slot, object, *stored)
                            : read_slot(lowerer, node, slot, object));
    }
    return complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}

// The pieces come first, since one that reads the field takes its claim away.
static IrNode *append(Lowerer *lowerer, const Node *chain, const Slot *slot, Value object) {
    Draft draft = draft_at(lowerer, chain->span);
    IrBuilder b = draft.b;
    IrVar **pieces = ARENA_ARRAY(b.module->arena, IrVar *, chain->children.count);
    for (size_t i = 1; i < chain->children.count; i++)
        pieces[i] = ir_bind(b, &draft.statements, "piece",
                            imp_as_text(b, imp_lower_expression(lowerer, child(chain, i))));
    IrVar *claim = ir_bind_mutable(b, &draft.statements, "claim", get(b, slot, 1, object));
    IrVar *text = ir_bind(b, &draft.statements, "text",
                          ir_convert(b, &ir_string_type, get(b, slot, 0, object)));
    for (size_t i = 1; i < chain->children.count; i++)
        text = ir_bind(b, &draft.statements, "text",
                       ir_call_runtime(
                           b, &rt_string_concat, &ir_string_type,
                           IR_OPERANDS(ir_get(b, text), ir_get(b, pieces[i]), ir_claim(b, claim))));
    emit(&draft, set(b, slot, 0, object, (Value){ir_get(b, text), basic_types(BASIC_STRING)}));
    emit(&draft, set_claim(b, slot, object, ir_get(b, claim)));
    return as_block(&draft, NULL);
}

void imp_add_appending_case(Lowerer *lowerer, Cases *cases, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Value self = {ir_get(b, lowerer->self), lowerer->instance->receiver.types};
    Groups slots = imp_group(b.module->arena, self.types, slot_in,
                             &(Access){lowerer->world, child(node, 0)->name});
    const Slot *slot = slots.count == 1 ? slots.items[0].key : NULL;
    if (!slot || !slot->has_claim)
        return;
    Value old = imp_hold(&draft, (Value){get(b, slot, 0, self), slot->cell.types});
    IrNode *is_string = imp_test(b, old, basic_types(BASIC_STRING));
    imp_add_case(b, cases, is_string->op == IR_SCALAR ? is_string : complete(&draft, is_string),
                 append(lowerer, child(node, 1), slot, self));
}
