// Objects and their fields. A field is at the same place in every class that inherits it.
#include <stdlib.h>

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic.h"

typedef struct {
    World *world;
    Name name;
} Access;

static uint32_t first_write(const World *world, const Slot *slot) {
    const Node *write = map_get(&world->program->first_writes, slot->name);
    return write ? write->span.start : 0;
}

// Fields added from outside are put in the order of the source, so that objects print alike in
// every world.
static void lay_out_class(const Lowerer *lowerer, Layout *layout) {
    Slot **slots = layout->slots.items;
    for (size_t i = layout->shared_count; i < layout->slots.count; i++) {
        Slot *slot = slots[i];
        size_t place = i;
        for (; place > layout->shared_count &&
               first_write(lowerer->world, slots[place - 1]) > first_write(lowerer->world, slot);
             place--)
            slots[place] = slots[place - 1];
        slots[place] = slot;
    }
    IrType *type = ir_named_type(&lowerer->module->types, TYPE_OBJECT, layout->class->name,
                                 layout->slots.count);
    for (size_t i = 0; i < layout->slots.count; i++) {
        slots[i]->index = i;
        type->members[i] = slots[i]->name;
        type->parts[i] = imp_ir_type(slots[i]->cell.types);
    }
    layout->type = type;
}

static int compare_ids(const void *left, const void *right) {
    size_t left_id = (*(Referent *const *)left)->id;
    size_t right_id = (*(Referent *const *)right)->id;
    return (left_id > right_id) - (left_id < right_id);
}

void imp_lay_out(Lowerer *lowerer) {
    World *world = lowerer->world;
    IrModule *module = lowerer->module;
    for (size_t i = 0; i < world->layouts.count; i++)
        lay_out_class(lowerer, world->layouts.items[i]);
    qsort((void *)world->referents.items, world->referents.count, sizeof(Referent *), compare_ids);
    for (size_t i = 0; i < world->referents.count; i++) {
        Referent *referent = world->referents.items[i];
        referent->shape =
            referent == world->read_arrays ? IPL_READ_ARRAY_SHAPE : module->shapes.count;
        if (referent != world->read_arrays)
            VEC_PUSH(module->arena, &module->shapes,
                     referent->layout ? referent->layout->type : imp_array_type(lowerer, referent));
    }
}

IrNode *imp_new_object(Draft *draft, const Referent *referent, const Method *constructor) {
    IrBuilder b = draft->b;
    const Layout *layout = referent->layout;
    IrNodes fields = {0};
    for (size_t i = 0; i < layout->slots.count; i++) {
        Basics first = imp_first_value(draft->lowerer->world, layout->class, constructor,
                                       layout->slots.items[i]->name);
        ir_append(b, &fields, imp_blank(b, first, layout->type->parts[i]));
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

static IrNode *read_slot(Draft *draft, const Slot *slot, Value object, const IrType *type) {
    IrBuilder b = draft->b;
    Value value = {NULL, slot->cell.types};
    if (slot->constant)
        return ir_convert(b, type, imp_literal(b, slot->constant->literal));
    value.node = ir_node(b, IR_GET_FIELD, imp_ir_type(value.types),
                         IR_OPERANDS(imp_use(b, object, slot->owner->type)));
    value.node->index = slot->index;
    if (!(value.types.basics & BASIC_ABSENT))
        return imp_as(b, value, type);
    Draft own = draft_at(draft->lowerer, b.span);
    value = imp_hold(&own, value);
    IrNode *is_absent = imp_is_same(b, value.node, imp_blank(b, BASIC_ABSENT, type));
    return complete(&own,
                    ir_if(b, is_absent, imp_blank(b, BASIC_NULL, type), imp_use(b, value, type)));
}

static IrNode *write_slot(Draft *draft, const Node *node, const Slot *slot, Value object,
                          Value stored) {
    IrBuilder b = draft->b;
    if (slot->constant)
        return ir_fail(b, &ir_unit_type,
                       arena_format(b.module->arena, "`%s` is a constant, so it cannot be assigned",
                                    slot->name));
    IrNode *store = imp_store(b, IR_SET_FIELD,
                              IR_OPERANDS(imp_use(b, object, slot->owner->type),
                                          imp_use(b, stored, imp_ir_type(slot->cell.types))),
                              stored.types);
    store->index = slot->index;
    store->is_unnoted |=
        is_self(child(node, 0)) && draft->lowerer->instance->role == ROLE_CONSTRUCTING;
    return store;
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
                     stored ? write_slot(&draft, node, slot, object, *stored)
                            : read_slot(&draft, slot, object, type));
    }
    return complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}
